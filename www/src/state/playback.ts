// Where the token is on the run, and the clock that moves it.

import { batch, computed, effect, signal } from "@preact/signals";
import { query } from "../engine/query";
import { engine } from "../engine/session";
import { afterRun, firstStop, run, timing } from "./run";

const STEP_MS = 1200;
/** The share of a step's time that the token spends moving. */
const TRAVEL = 0.65;
/** How long a place inside a wait lets earlier questions finish, so that dragging does not pile them up. */
const DRAG_PATIENCE_MS = 1000;

export interface TokenPlace {
  state: number;
  /** The transition just taken, with a number that differs for each move. */
  move?: { from: number; event: string; serial: number; milliseconds: number };
}

export const length = computed(() => run.value?.stops.at(-1)?.position ?? 0);
/** How many steps have been taken, each tick of a wait being one, and whether the last was just now. */
const cursor = signal({ position: 0, serial: 0, isMoving: false });
export const position = computed(() => Math.min(cursor.value.position, length.value));
export const playing = signal(false);
export const speed = signal(1);

/** How many moves have been begun. */
export const begun = computed(() =>
  run.value ? firstStop(run.value, (stop) => stop.position >= position.value) : 0,
);
/** The ticks that are left of the wait that the token is in. */
export const ticksLeft = computed(() => (run.value?.stops[begun.value]?.position ?? 0) - position.value);
export const clock = computed(() => (run.value?.stops[begun.value]?.clock ?? 0) - ticksLeft.value);

export function goTo(target: number) {
  const { position: before, serial } = cursor.peek();
  const next = Math.max(0, Math.min(target, length.peek()));
  cursor.value = { position: next, serial: serial + 1, isMoving: next > before && next <= stopAfter(before) };
}

function stopAfter(place: number) {
  const shown = run.peek();
  return shown?.stops[firstStop(shown, (stop) => stop.position > place)]?.position ?? 0;
}

export function scrubTo(target: number) {
  playing.value = false;
  goTo(target);
}

/** A long wait is one step. */
export const stepForward = () => scrubTo(stopAfter(position.peek()));
export const stepBack = () => scrubTo(run.peek()?.stops[begun.peek() - 1]?.position ?? 0);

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

const withinWait = query(() => {
  const [shown, at] = [run.value, position.value];
  const start = shown?.stops[begun.value - 1];
  if (!start || ticksLeft.value === 0) return null;
  return engine.settles(DRAG_PATIENCE_MS).then(async () => {
    if (shown !== run.peek() || at !== position.peek() || !timing.settled.peek()) return null;
    const events = [`tick×${at - start.position}`];
    const { states } = await engine.ask("timing", { source: start.state, events });
    return { shown, state: states.at(-1) };
  });
}, afterRun);

export const previousState = computed(() => timing.answer.value?.states[begun.value - 1]);

export const currentState = computed(() => {
  if (ticksLeft.value === 0) return timing.answer.value?.states[begun.value];
  const found = withinWait.answer.value;
  return found?.shown === run.value ? found.state : previousState.value;
});

export const token = computed((): TokenPlace | undefined => {
  const [state, from, taken] = [currentState.value, previousState.value, run.value?.moves[begun.value - 1]];
  const { serial, isMoving } = cursor.value;
  const move =
    from && taken?.times === 1 && isMoving
      ? { from: from.id, event: taken.event, serial, milliseconds: (STEP_MS * TRAVEL) / speed.peek() }
      : undefined;
  return state && { state: state.id, move };
});

const signature = computed(() => {
  const shown = run.value;
  const moves = shown?.moves.map(({ event, times }) => [event, times]);
  return shown && JSON.stringify([timing.answer.value?.states[0]?.condition, moves]);
});

effect(() => {
  if (!signature.value) return;
  goTo(run.peek()?.id === "simulation" ? length.peek() : awaited);
  awaited = 0;
});

effect(() => {
  if (!playing.value || !timing.settled.value) return;
  if (position.value >= length.value) {
    playing.value = false;
    return;
  }
  const pause = (cursor.value.isMoving ? STEP_MS : STEP_MS / 4) / speed.value;
  const timer = setTimeout(() => goTo(stopAfter(position.peek())), pause);
  return () => clearTimeout(timer);
});
