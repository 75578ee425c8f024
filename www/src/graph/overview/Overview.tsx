// The whole supervisor at a glance: its states in groups, coloured by their worst case.

import { batch } from "@preact/signals";
import { useMemo, useState } from "preact/hooks";
import type { Group } from "retick";
import { Canvas } from "../../diagram/Canvas";
import type { Bundle, Shape } from "../../diagram/drawing";
import { Swatch } from "../../diagram/Legend";
import { Stale } from "../../parts/Results";
import { Trouble } from "../../parts/Trouble";
import { inTicks } from "../../parts/ticks";
import { currentState, previousState, token } from "../../state/playback";
import { answeredQuestion, askFrom, chosen, isEmpty } from "../../state/question";
import { timing } from "../../state/run";
import { display, inspect, within } from "../../state/view";
import { Button } from "../../ui/controls";
import { counted, grouped } from "../../ui/words";
import { HOTTEST, heatClass } from "../heat";
import { conditionsOf, type Found, goDown, openParts, overview, whereOf } from "./groups";
import { Matrix } from "./Matrix";
import { drawGroups, groupFinder, handleOf, worstOf } from "./picture";
import "./overview.css";

/** With more groups, a diagram of all their arrows cannot be read. */
const MOST_IN_DIAGRAM = 6;

const canSplit = (group: Group, by: string[]) =>
  group.exact.states !== "1" && openParts.value.some(({ name }) => !by.includes(name));

function showWorst({ worst_state }: Group) {
  batch(() => {
    display.value = "graph";
    inspect(worst_state, "supervisor");
  });
}

const open = (group: Group, by: string[]) =>
  canSplit(group, by) ? goDown(conditionsOf(group)) : showWorst(group);

function askFromGroup(group: Group) {
  batch(() => {
    askFrom({ where: whereOf(conditionsOf(group)) });
    chosen.value = "guarantee";
  });
}

function Card({ group, by }: { group?: Group; by: string[] }) {
  if (!group)
    return (
      <p class="tools group-card quiet">
        Each box is a group of states, with its worst case in ticks. Choose one to see where it leads, or to
        look inside.
      </p>
    );
  const { labels, exact, worst_ticks } = group;
  return (
    <section class="tools group-card" aria-label="Chosen group">
      <p>
        <b>{labels.join(" · ") || "All states"}</b>: {counted(exact.states, "state")},{" "}
        {worst_ticks === null
          ? `${exact.winning === "0" ? "none" : `only ${grouped(exact.winning)}`} with a guarantee.`
          : `at most ${inTicks(worst_ticks)}.`}
      </p>
      {canSplit(group, by) && <Button onClick={() => open(group, by)}>Look inside</Button>}
      <Button onClick={() => showWorst(group)}>Show its worst state</Button>
      <Button onClick={() => askFromGroup(group)}>Start there</Button>
    </section>
  );
}

function Groups({ found }: { found: Found }) {
  const { groups, by } = found;
  const drawing = useMemo(() => drawGroups(found, found.outline), [found]);
  const [picked, pick] = useState("");
  const shown = timing.answer.value;
  const groupOf = useMemo(() => groupFinder(found), [found]);
  const visited = useMemo(() => shown?.states.map(groupOf) ?? [], [shown, groupOf]);
  const taken = useMemo(
    () =>
      new Set(shown?.run.moves.map(({ event }, step) => `${visited[step]} ${visited[step + 1]} ${event}`)),
    [visited],
  );
  const isOnRun = ({ from, to, events }: Bundle) =>
    events.some((event) => taken.has(`${from} ${to} ${event}`));
  const isSwitch = ({ from, events }: Bundle) =>
    from === visited.at(-1) && events.some((event) => event === shown?.run.wanted);
  const groupAt = ({ state }: Shape) => groups[state.id - handleOf(0)];
  const keyOf = (group?: Group) => (group ? whereOf(conditionsOf(group)) : "");

  const isMatrix = by.length > 1 && groups.length > MOST_IN_DIAGRAM;
  const Picture = isMatrix ? Matrix : Canvas;
  const chosenPlace = groups.findIndex((group) => keyOf(group) === picked);

  const known = groups.flatMap(({ worst_ticks }) => worst_ticks ?? []);
  const least = Math.min(...known);
  const most = Math.max(...known);
  const heat = (ticks: number) =>
    heatClass(1 + Math.round(((ticks - least) / (most - least || 1)) * (HOTTEST - 1)));
  const nodeLook = (shape: Shape) => {
    const group = groupAt(shape);
    if (!group) return {};
    const marks = [
      group.worst_ticks === null ? "losing" : heat(group.worst_ticks),
      visited.includes(shape.state.id) && "on-run",
      group.has_target && "target",
      keyOf(group) === picked && "selected",
    ];
    const tag = visited[0] === shape.state.id ? "source" : undefined;
    return { marks: marks.filter(Boolean).join(" "), note: isMatrix ? undefined : worstOf(group), tag };
  };

  const here = groupOf(currentState.value);
  const before = groupOf(previousState.value);
  const move =
    token.value?.move && before && before !== here ? { ...token.value.move, from: before } : undefined;
  const states = groups.reduce((sum, { exact }) => sum + BigInt(exact.states), 0n);
  return (
    <>
      <Picture
        groups={groups}
        shows={(bundle) => isOnRun(bundle) || isSwitch(bundle) || bundle.from === handleOf(chosenPlace)}
        drawing={drawing}
        label="Overview"
        overview
        token={here === undefined ? undefined : { state: here, move }}
        isEmphasised={isOnRun}
        nodeLook={nodeLook}
        edgeMarks={(bundle) => (isOnRun(bundle) ? "on-run" : "")}
        onSelect={(shape) => pick(keyOf(groupAt(shape)))}
        onExpand={(shape) => {
          const group = groupAt(shape);
          if (group) open(group, by);
        }}
      >
        <Stale when={overview.stale.value} />
        <p class="corner quiet">
          {counted(String(states), "state")} in {counted(groups.length, "group")}
        </p>
      </Picture>
      <Card group={groups[chosenPlace]} by={by} />
      <ul class="legend" aria-label="Legend">
        {[...new Set(known.length > 0 ? [least, most] : [])].map((ticks) => (
          <Swatch key={ticks} marks={heat(ticks)}>
            ≤ {counted(ticks, "tick")}
          </Swatch>
        ))}
        {known.length < groups.length && <Swatch marks="losing">no guarantee</Swatch>}
        <Swatch marks="target">has a target</Swatch>
      </ul>
    </>
  );
}

function note() {
  if (isEmpty.value) return "The supervisor is empty. The Answer panel says why.";
  if (overview.stale.value) return "Working on it…";
  if (!answeredQuestion.value)
    return "The overview shows worst cases, so it needs a question. Ask one under Answer.";
  return within.value.length > 0 ? "The supervisor has no such state. Choose All states." : "";
}

export function Overview() {
  const found = overview.answer.value;
  const failure = overview.failure.value;
  if (found && found.groups.length > 0) return <Groups found={found} />;
  return (
    <div class="canvas panel">
      {failure ? <Trouble failure={failure} /> : <p class="canvas-note delayed">{note()}</p>}
    </div>
  );
}
