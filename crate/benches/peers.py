"""peers.py TOOL FOLDER SECONDS: times one peer's synthesis call, and prints it with the size as JSON.

The folder holds what Retick exported: the timed graph as plant.gen, and each spec under specs/. No peer can
build a timed graph. Building the input is not timed.
"""

import json
import signal
import sys
import time
from pathlib import Path

import faudes


def timed(call):
    # With no handler, the alarm ends the process even inside the peer's native code.
    signal.alarm(int(sys.argv[3]))
    start = time.perf_counter()
    call()
    seconds = time.perf_counter() - start
    signal.alarm(0)
    return seconds


def load(folder):
    """The plant, and the product of the specs over the plant's whole alphabet."""
    # The plant comes first because SupTcon needs tick to be the first event that the process declares.
    plant = faudes.System(str(folder / "plant.gen"))
    spec = faudes.Generator()
    state = spec.InsInitState()
    spec.SetMarkedState(state)
    for path in sorted((folder / "specs").glob("*.gen")):
        spec = faudes.Parallel(spec, faudes.Generator(str(path)))
    faudes.InvProject(spec, plant.Alphabet())
    for automaton in (plant, spec):
        automaton.StateNamesEnabled(False)
    return plant, spec


def with_faudes(plant, spec, _folder):
    synthesize = faudes.SupTcon if plant.ExistsEvent("tick") else faudes.SupCon
    supervisor = faudes.Generator()
    supervisor.StateNamesEnabled(False)
    seconds = timed(lambda: synthesize(plant, spec, supervisor))
    return seconds, supervisor.Size(), supervisor.TransRelSize()


def with_pitct(plant, spec, folder):
    """PiTCT's calls read and write files, so its time includes that."""
    import pitct

    def number(event):
        return 2 * plant.EventIndex(event) + plant.Controllable(event)

    pitct.init(str(folder / "pitct"), overwrite=True)
    for name, automaton in (("PLANT", plant), ("SPEC", spec)):
        states, *_, steps, initial, marked = automaton.ToLists()
        ids = {state: id for id, state in enumerate(sorted(states, key=lambda state: state not in initial))}
        steps = [(ids[source], number(event), ids[target]) for source, event, target in steps]
        pitct.create(name, len(ids), steps, [ids[state] for state in marked])
    seconds = timed(lambda: pitct.supcon("SUP", "PLANT", "SPEC"))
    return seconds, pitct.statenum("SUP"), pitct.transnum("SUP")


tool, folder = {"faudes": with_faudes, "pitct": with_pitct}[sys.argv[1]], Path(sys.argv[2])
print(json.dumps(dict(zip(("seconds", "states", "transitions"), tool(*load(folder), folder), strict=True))))
