// When each step of a run is played, in milliseconds at the usual speed.

import { firstStop, type ShownRun } from "./run";

export const STEP_MS = 1200;
/** A run that would take longer is hurried. */
const LONGEST_MS = 16_000;
/** The share of a hurried run that its events may take. Its ticks get the rest, evenly. */
const EVENTS_SHARE = 0.55;
/** The clock runs through a folded wait in this share of its time, and then rests. */
const SWEEP = 0.85;

export function paceOf(run: ShownRun) {
  const { moves, stops } = run;
  const isHurried = moves.length * STEP_MS > LONGEST_MS;
  const events = moves.filter(({ event }) => event !== "tick").length;
  const ticks = stops.at(-1)?.clock ?? 0;
  const share = ticks === 0 ? 1 : Math.max(EVENTS_SHARE, events / (events + ticks));
  const perEvent = Math.min(STEP_MS, (share * LONGEST_MS) / (events || 1));
  const perTick = Math.min(STEP_MS, (LONGEST_MS - events * perEvent) / (ticks || 1));
  const lengths = moves.map(({ event, times }) => {
    if (!isHurried) return STEP_MS;
    return event === "tick" ? times * perTick : perEvent;
  });
  const starts = [0];
  for (const length of lengths) starts.push((starts.at(-1) ?? 0) + length);

  /** From one step of a move to its next. */
  const stride = (move: number) => (SWEEP * (lengths[move] ?? 0)) / (moves[move]?.times ?? 1);

  return {
    isHurried,
    lengthOf: (move: number) => lengths[move] ?? 0,
    /** When the step after that position is taken. */
    timeAfter(position: number) {
      const move = firstStop(run, (stop) => stop.position > position) - 1;
      return (starts[move] ?? 0) + (position - (stops[move]?.position ?? 0)) * stride(move);
    },
    positionAt(time: number) {
      const move = starts.findLastIndex((start) => start <= time);
      const taken = Math.floor((time - (starts[move] ?? 0)) / (stride(move) || 1)) + 1;
      return (stops[move]?.position ?? 0) + Math.min(taken, moves[move]?.times ?? 0);
    },
  };
}
