// Ticks as the command line words them: with the real time too, where the model gives the length of a tick.

import { checked } from "../engine/session";
import { counted } from "../ui/words";

const microseconds = (ticks: number) => ticks * (checked.value?.outline.tick_microseconds ?? 0);

export const hasRealTime = () => microseconds(1) > 0;

/** `7.9 s`. The marks of a ruler share one unit, which suits their `step` and the `last` of them. */
export function duration(ticks: number, step = ticks, last = ticks) {
  const units = checked.value?.outline.time_units ?? [];
  const unit = units.find(
    ({ least, grain }) => microseconds(last) >= least && microseconds(step) % grain === 0,
  );
  if (!unit) return "";
  const amount = microseconds(ticks) / unit.microseconds;
  return `${Number(amount.toFixed(6))} ${unit.name}`;
}

/** ` (7.9 s)`, or nothing. */
export const realTime = (ticks: number) => (microseconds(ticks) > 0 ? ` (${duration(ticks)})` : "");

/** `79 ticks (7.9 s)` */
export const inTicks = (ticks: number) => counted(ticks, "tick") + realTime(ticks);
