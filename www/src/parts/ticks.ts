// Ticks as the command line words them: with the real time too, where the model gives the length of a tick.

import { checked } from "../engine/session";
import { counted } from "../ui/words";

/** Each unit in microseconds, and what a duration must be a multiple of to be given in it. */
const UNITS = [
  ["h", 3_600_000_000, 900_000_000],
  ["min", 60_000_000, 30_000_000],
  ["s", 1_000_000, 1],
] as const;

const microseconds = (ticks: number) => ticks * (checked.value?.outline.tick_microseconds ?? 0);

export const hasRealTime = () => microseconds(1) > 0;

/** `7.9 s`. The marks of a ruler share one unit, which suits their `step` and the `last` of them. */
export function duration(ticks: number, step = ticks, last = ticks) {
  const [unit, size] = UNITS.find(
    ([, least, grain]) => microseconds(last) >= least && microseconds(step) % grain === 0,
  ) ?? ["ms", 1000];
  return `${Number((microseconds(ticks) / size).toFixed(6))} ${unit}`;
}

/** ` (7.9 s)`, or nothing. */
export const realTime = (ticks: number) => (microseconds(ticks) > 0 ? ` (${duration(ticks)})` : "");

/** `79 ticks (7.9 s)` */
export const inTicks = (ticks: number) => counted(ticks, "tick") + realTime(ticks);
