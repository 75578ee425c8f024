// Where the token is on the run, and the clock that moves it.

import { batch, computed, effect, signal } from "@preact/signals";
import type { State } from "retick";
import { type Query, query } from "../engine/query";
import { engine } from "../engine/session";
import { paceOf, STEP_MS } from "./pace";
import { afterRun, firstStop, run, type ShownRun, timing } from "./run";
import { spelt } from "./trace";

const FRAME_MS = 50;
/** A page that stalls for longer does not skip steps to catch up. */
const LONGEST_FRAME_MS = 1000;
/** While playing, the explicit engine, which takes each tick, is not asked further into a wait than this. */
const LONGEST_LOOK = 20_000;
/** The share of a step's time that the token spends moving. */
const TRAVEL = 0.65;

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
export const pace = computed(() => run.value && paceOf(run.value));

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
  const isMoving = next > before && next === stopAfter(before) && ticksLeft.peek() === 0;
  cursor.value = { position: next, serial: serial + 1, isMoving };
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

interface InWait {
  shown: ShownRun;
  /** The stop that ends the wait. */
  stop: number;
  at: number;
  state?: State;
}

/** Follows the position, but one question at a time, so that playing and dragging do not pile them up. */
const sought = signal(0);

const withinWait: Query<InWait> = query(() => {
  const shown = run.value;
  const at = sought.value;
  if (!shown) return null;
  const stop = firstStop(shown, (each) => each.position >= at);
  const start = shown.stops[stop - 1];
  const end = shown.stops[stop];
  if (!start || !end || end.position <= at) return null;
  // Going on from the last answer, a whole wait is walked only once.
  const last = withinWait.answer.peek();
  const isBehind = last?.shown === shown && last.stop === stop && last.at < at;
  const [source, from] = isBehind && last.state ? [last.state.id, last.at] : [start.state, start.position];
  const isExplicit = !timing.answer.peek()?.states[0]?.unnumbered;
  if (isExplicit && at - from > LONGEST_LOOK && playing.value) return null;
  return engine
    .ask("timing", { source, events: [spelt({ event: "tick", times: at - from })] })
    .then(({ states }) => ({ shown, stop, at, state: states.at(-1) }));
}, afterRun);

effect(() => {
  if (withinWait.settled.value) sought.value = position.value;
});

export const previousState = computed(() => timing.answer.value?.states[begun.value - 1]);

export const currentState = computed(() => {
  if (ticksLeft.value === 0) return timing.answer.value?.states[begun.value];
  const found = withinWait.answer.value;
  return found?.shown === run.value && found.stop === begun.value ? found.state : previousState.value;
});

export const token = computed((): TokenPlace | undefined => {
  const state = currentState.value;
  const from = previousState.value;
  const taken = run.value?.moves[begun.value - 1];
  const { serial, isMoving } = cursor.value;
  const time = (playing.peek() && pace.value?.lengthOf(begun.value - 1)) || STEP_MS;
  const move =
    from && taken && isMoving
      ? { from: from.id, event: taken.event, serial, milliseconds: (time * TRAVEL) / speed.peek() }
      : undefined;
  return state && { state: state.id, move };
});

/** Differs for another run, and stays through an edit that leaves the run as it was. */
export const signature = computed(() => {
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
  if (playing.value && timing.settled.value && position.value >= length.value) playing.value = false;
});

effect(() => {
  const schedule = pace.value;
  if (!playing.value || !timing.settled.value || !schedule) return;
  let time = 0;
  let then = performance.now();
  let reached = -1;
  const advance = () => {
    const now = performance.now();
    // At first, and if something else has moved the token.
    if (reached !== position.peek()) time = schedule.timeAfter(position.peek()) - STEP_MS / 4;
    time += Math.min(now - then, LONGEST_FRAME_MS) * speed.peek();
    then = now;
    reached = Math.max(position.peek(), schedule.positionAt(time));
    if (reached !== position.peek()) goTo(reached);
  };
  const timer = setInterval(advance, FRAME_MS);
  return () => clearInterval(timer);
});
