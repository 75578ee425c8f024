// Where things stand along the timeline. Each move of the run has a column.

import type { Stay } from "retick";
import { firstStop, type ShownRun } from "../state/run";
import { grouped, shortened } from "../ui/words";

export const CHARACTER = 7.2;
const LONGEST_NAME = 14;
/** Room to name the states before the first step and after the last. */
export const END = 66;
const NARROWEST_TICK = 46;
const WIDEST_TICK = 130;

export function heading({ moves, stops }: ShownRun, index: number) {
  const [{ event = "", times = 1 } = {}, clock] = [moves[index], stops[index + 1]?.clock ?? 0];
  if (event !== "tick") return shortened(event, LONGEST_NAME);
  return times === 1 ? `tick ${grouped(clock)}` : `ticks ${grouped(clock - times + 1)}–${grouped(clock)}`;
}

export function columnsOf(run: ShownRun, left: number, room: number) {
  const { moves, stops } = run;
  const isTick = (index: number) => moves[index]?.event === "tick";
  const least = moves.map((_, index) => heading(run, index).length * CHARACTER + (isTick(index) ? -5 : 16));
  const ticks = moves.filter((_, index) => isTick(index)).length;
  const spare =
    room - left - 2 * END - least.reduce((sum, width, index) => sum + (isTick(index) ? 0 : width), 0);
  const tick = Math.min(WIDEST_TICK, Math.max(NARROWEST_TICK, spare / ticks || 0));
  const edges = [left + END];
  for (const [index, width] of least.entries())
    edges.push((edges.at(-1) ?? 0) + (isTick(index) ? Math.max(tick, width) : width));

  const edge = (index: number) => edges[index] ?? 0;
  /** That many steps before a stop, within the column that ends there. */
  const before = (stop: number, steps: number) =>
    edge(stop) - (stop > 0 ? (steps / (moves[stop - 1]?.times ?? 1)) * (edge(stop) - edge(stop - 1)) : 0);

  return {
    edge,
    before,
    end: edge(moves.length),
    /** The middle of the step that leads into a stay, which may be a tick inside a wait. */
    entry({ from_step: step, from_tick: clock }: Stay) {
      if (!isTick(step - 1) && stops[step]?.clock === clock) return before(step, 0.5);
      const stop = firstStop(run, (each) => each.clock >= clock);
      return before(stop, (stops[stop]?.clock ?? 0) - clock + 0.5);
    },
    /** The position in the run that is nearest to a point. */
    positionAt(x: number) {
      const after = edges.findIndex((each) => each >= x);
      if (after <= 0) return after === 0 ? 0 : (stops.at(-1)?.position ?? 0);
      const share = (edge(after) - x) / (edge(after) - edge(after - 1));
      return (stops[after]?.position ?? 0) - Math.round(share * (moves[after - 1]?.times ?? 1));
    },
  };
}

export type Columns = ReturnType<typeof columnsOf>;
