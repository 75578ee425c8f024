import type { Storage } from "retick";
import { stateCount } from "../engine/counts";
import { maxStates, session } from "../engine/session";
import { EngineForm } from "../parts/EngineForm";
import { countFailure, transitionCount } from "../state/counts";
import { closeDialog, Dialog } from "../ui/Dialog";
import { counted, inFull } from "../ui/words";

function finding({ engine, sets }: Storage) {
  const states = stateCount.value;
  const transitions = transitionCount.value;
  const failure = countFailure.value;
  const found = `The ${engine} engine${sets ? `, on ${sets},` : ""} found`;
  const exactly = states && `exactly ${counted(states, "state", inFull)}`;
  if (exactly && transitions) return `${found} ${exactly} and ${counted(transitions, "transition", inFull)}.`;

  const rest = `Its ${exactly ? "transitions" : "states"} are`;
  const fate = failure ? `not counted (${failure.message}), which no answer depends on` : "being counted";
  return `${found} ${exactly ?? "the supervisor"}. ${rest} ${fate}.`;
}

export function EngineDialog() {
  const storage = session.value?.storage;
  return (
    <Dialog title="Engine and state limit">
      {storage && <p class="callout">{finding(storage)}</p>}
      <p>
        The <b>explicit</b> engine lists and numbers every state, up to the state limit. The table, the tree,
        the projection, local automata and exported graphs need those numbers. The <b>symbolic</b> engine
        works on sets of states: <b>zones</b> suit long waits, and <b>diagrams</b> many components.{" "}
        <b>Auto</b> keeps the explicit engine for a small model, and otherwise takes what needs the least
        work.
      </p>
      <EngineForm limit={maxStates.value} action="Run" onRun={closeDialog} />
    </Dialog>
  );
}
