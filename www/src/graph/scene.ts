// Which states of the stage are drawn, and where each stands in the question.

import { computed, effect, signal } from "@preact/signals";
import type { SliceRequest, Stage } from "retick";
import { draw } from "../diagram/drawing";
import type { Holder } from "../engine/client";
import { query } from "../engine/query";
import { engine } from "../engine/session";
import { FIRST_HANDLE } from "../state/conditions";
import { begun, currentState, ticksLeft } from "../state/playback";
import { answeredQuestion } from "../state/question";
import { afterRun, run } from "../state/run";
import { afterPicks, expandedIds, holderOf, picks, selectedId } from "../state/stages";
import { blockOf, display, localOf, scope, stage } from "../state/view";

/** A graph this small is always drawn whole. */
const READABLE = 24;
export const MOST_WHOLE = 600;
const MOST_FIELD = 120;
const MOST_NEAR = 16;
const ROOM_PER_EXPANSION = 20;
/** A longer run is drawn a stretch at a time. */
const STRETCH = 40;
const SIMULATION_TRAIL = 4;

const stretch = computed(() => Math.floor(Math.max(0, begun.value - 1) / STRETCH));

// As text, so that the graph is fetched again only when these states change.
const runStates = computed(() => {
  const shown = stage.value === "supervisor" ? run.value : null;
  if (!shown) return "0";
  const stops =
    shown.id === "simulation"
      ? shown.stops.slice(Math.max(0, begun.value - SIMULATION_TRAIL), begun.value + 1)
      : shown.stops.slice(stretch.value * STRETCH, (stretch.value + 1) * STRETCH + 1);
  const withinWait = ticksLeft.value > 0 && currentState.value ? [currentState.value.id] : [];
  return [...withinWait, ...stops.map(({ state }) => state)].join();
});
const arrives = computed(
  () => stage.value === "supervisor" && run.value?.wanted != null && run.value.moves.length > 0,
);

/** The selected state, if it is not among those drawn anyway. */
const summoned = signal<number | null>(null);

async function requestFor(
  holder: Holder,
  within: Stage,
  total: number,
  path: number[],
  extra: number[],
  opened: number[],
  reach: typeof scope.value,
  endsAtTarget: boolean,
): Promise<SliceRequest> {
  const question = answeredQuestion.peek();
  const isThere = (state: number) => state < total || state >= FIRST_HANDLE;
  if (total <= READABLE || (reach === "whole" && total <= MOST_WHOLE))
    return { whole: true, depth: 0, most: total };
  const states = [...path, ...extra].filter(isThere);
  const room = ROOM_PER_EXPANSION * opened.length;
  if (reach === "field" && within === "supervisor" && question) {
    const field = await engine.ask("fieldStates", question, MOST_FIELD);
    return {
      states: [...states, ...field],
      expanded: opened.filter(isThere),
      depth: 0,
      most: MOST_FIELD + states.length + room,
    };
  }
  // What follows a target is beside the point, so the run's last state is shown without its successors.
  const ends = endsAtTarget ? path.slice(-1) : [];
  const depth = states.length > 1 ? 1 : 3;
  const near = await holder.ask("slice", {
    stage: within,
    states: states.filter((state) => !ends.includes(state)),
    depth,
    most: Math.max(MOST_NEAR, 2 * states.length),
  });
  const ids = near.nodes.map(({ state }) => state.id);
  return {
    states: [...states, ...ids],
    expanded: opened.filter(isThere),
    depth: 0,
    most: ids.length + 1 + room,
  };
}

const fieldQuestion = computed(() => (scope.value === "field" ? answeredQuestion.value : null));

export const scene = query(
  ({ outline }) => {
    const within = stage.value;
    if (blockOf(within) !== null || display.value !== "graph") return null;
    fieldQuestion.value;
    const holder = holderOf(within);
    const view = [
      runStates.value.split(",").map(Number),
      summoned.value === null ? [] : [summoned.value],
      expandedIds.value,
      scope.value,
      arrives.value,
    ] satisfies [unknown, ...unknown[]];
    return holder.ask("count", within).then(async ({ states: total }) => {
      const request = await requestFor(holder, within, Number(total), ...view);
      const slice = await holder.ask("slice", { stage: within, ...request });
      return { stage: within, total, drawing: draw(slice, outline, localOf(within) !== null) };
    });
  },
  () => afterPicks.value && afterRun(),
);

export const standings = query(
  () => {
    const [shown, question] = [scene.answer.value, answeredQuestion.value];
    if (shown?.stage !== "supervisor" || !question) return null;
    const asked = engine.ask(
      "standings",
      question,
      shown.drawing.shapes.map(({ state }) => state.id),
    );
    return asked.then((list) => new Map(list.map((standing) => [standing.state, standing])));
  },
  () => scene.settled.value,
);

effect(() => {
  const state = selectedId.value;
  const isDrawn = scene.answer.peek()?.drawing.shapes.some((shape) => shape.state.id === state);
  // After an edit the drawing is still the old model's, and says nothing of this one.
  summoned.value =
    state === null ? null : isDrawn && scene.about.peek() === picks.about.peek() ? summoned.peek() : state;
});
