// The run that is shown, where the token is on it, and the clock that moves it.

import { batch, computed, effect, signal } from "@preact/signals";
import type { Arrow } from "retick";
import { query } from "../engine/query";
import { engine } from "../engine/session";
import { afterAnswers, answers, chosen } from "./question";
import { origin, simulation } from "./simulation";
import { sideTab } from "./view";

const STEP_MS = 1200;
/** The share of a step's time that the token spends moving. */
const TRAVEL = 0.65;

export interface ShownRun {
  /** A path's rank, or which other kind of run it is. */
  id: number | "guarantee" | "simulation" | "none";
  title: string;
  source: number;
  steps: (Arrow & { reason: string })[];
  /** The steps past those that the engine explains. */
  omitted: number;
  wanted: string | null;
}

export interface TokenPlace {
  state: number;
  /** The transition just taken, with a number that differs for each move. */
  move?: { from: number; event: string; serial: number; milliseconds: number };
}

const isSimulating = computed(() => sideTab.value === "simulate");

export const run = computed((): ShownRun | null => {
  const found = answers.answer.value;
  if (!found) return null;
  const plain = { source: found.source.id, steps: [], omitted: 0, wanted: null };
  if (isSimulating.value)
    return {
      ...plain,
      id: "simulation",
      title: "Simulation",
      source: origin.value,
      steps: simulation.value.moves,
    };
  const { question, solution, guarantee } = found;
  const rank = chosen.value === "guarantee" ? -1 : solution?.paths[chosen.value] ? chosen.value : 0;
  const path = solution?.paths[rank];
  const shown = path ?? guarantee?.worst_run ?? guarantee?.witness?.run;
  if (!shown) return { ...plain, id: "none", title: "No run" };
  const omitted = shown.events.length - shown.steps.length;
  const arrives = (path || guarantee?.worst_run) && omitted === 0 && question.to === null;
  const title = path ? `Path ${rank + 1}` : guarantee?.worst_run ? "Worst run" : "Losing play";
  return {
    ...plain,
    id: path ? rank : "guarantee",
    title,
    steps: shown.steps,
    omitted,
    wanted: arrives ? question.event : null,
  };
});

export const timing = query(() => {
  const shown = run.value;
  if (!shown) return null;
  const request = {
    source: shown.source,
    events: shown.steps.map(({ event }) => event),
    wanted: shown.wanted,
  };
  return engine.ask("timing", request).then((found) => ({ ...found, run: shown }));
}, afterAnswers);

export const length = computed(() => run.value?.steps.length ?? 0);
/** How many steps have been taken, and whether the last was just now. */
const cursor = signal({ position: 0, serial: 0, isMoving: false });
export const position = computed(() => Math.min(cursor.value.position, length.value));
export const playing = signal(false);
export const speed = signal(1);

export function goTo(target: number) {
  const { position: before, serial } = cursor.peek();
  const next = Math.max(0, Math.min(target, length.peek()));
  cursor.value = { position: next, serial: serial + 1, isMoving: next === before + 1 };
}

export function scrubTo(target: number) {
  playing.value = false;
  goTo(target);
}

export function play() {
  batch(() => {
    if (position.peek() === length.peek()) goTo(0);
    playing.value = true;
  });
}

/** Where a link wants the token, once its run has been computed. */
let awaited = 0;
export const resumeAt = (step: number) => {
  awaited = step;
};

export const token = computed((): TokenPlace | undefined => {
  const step = run.value?.steps[position.value - 1];
  const { serial, isMoving } = cursor.value;
  const move =
    step && isMoving
      ? { from: step.from, event: step.event, serial, milliseconds: (STEP_MS * TRAVEL) / speed.peek() }
      : undefined;
  return run.value ? { state: step?.to ?? run.value.source, move } : undefined;
});

export const currentState = computed(() => timing.answer.value?.states[position.value]);

const signature = computed(
  () => run.value && JSON.stringify([run.value.source, run.value.steps.map(({ event }) => event)]),
);

effect(() => {
  if (!signature.value) return;
  goTo(isSimulating.peek() ? length.peek() : awaited);
  awaited = 0;
});

effect(() => {
  if (!playing.value) return;
  if (position.value >= length.value) {
    playing.value = false;
    return;
  }
  const pause = (cursor.value.isMoving ? STEP_MS : STEP_MS / 4) / speed.value;
  const timer = setTimeout(() => goTo(position.peek() + 1), pause);
  return () => clearTimeout(timer);
});
