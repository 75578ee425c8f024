// Where things stand along the timeline. Each move of the run has a column, and the wanted event a last one.
// Ticks are all of one width. An event is an instant, and gets at most the room for its name.

import type { Stay } from "retick";
import { firstStop, type ShownRun } from "../state/run";
import { shortened } from "../ui/words";

export const CHARACTER = 7.2;
const LONGEST_NAME = 14;
/** Room to name the states before the first step and after the last. */
const WIDEST_END = 60;
/** From this width on, a tick has room for its heading. */
export const READABLE_TICK = 46;
const WIDEST_TICK = 160;
/** However many ticks there are, the events may have this share of the width. */
const EVENTS_SHARE = 0.18;

export const headingOf = (event: string) => shortened(event, LONGEST_NAME);

export function columnsOf(run: ShownRun, room: number, zoom: number) {
  const { moves, stops, wanted } = run;
  const steps = wanted === null ? moves : [...moves, { event: wanted, times: 1 }];
  const isTick = (index: number) => moves[index]?.event === "tick";
  const named = steps.map(({ event }, index) =>
    isTick(index) ? 0 : headingOf(event).length * CHARACTER + 16,
  );
  const names = named.reduce((sum, width) => sum + width, 0);
  const ticks = stops.at(-1)?.clock ?? 0;
  const margin = Math.min(WIDEST_END, (room * zoom) / 8);
  const inner = room * zoom - 2 * margin;
  const readable = names + ticks * READABLE_TICK;
  const forEvents = Math.min(names, inner * Math.max(EVENTS_SHARE, names / (readable || 1)));
  const tick = Math.min(WIDEST_TICK * zoom, (inner - forEvents) / (ticks || 1));
  const edges = [margin];
  for (const [index, { times }] of steps.entries()) {
    const width = isTick(index) ? times * tick : ((named[index] ?? 0) * forEvents) / names;
    edges.push((edges.at(-1) ?? 0) + width);
  }

  const edge = (index: number) => edges[index] ?? 0;
  const middle = (index: number) => (edge(index) + edge(index + 1)) / 2;
  /** Where the clock comes to that time, which is the end of a tick. */
  const atClock = (clock: number) => {
    const stop = firstStop(run, (each) => each.clock >= clock);
    return edge(stop) - ((stops[stop]?.clock ?? 0) - clock) * tick;
  };
  /** The column at a point, and how far through it the point is. */
  const placeAt = (x: number) => {
    const index = Math.max(
      0,
      Math.min(
        edges.findLastIndex((each) => each <= x),
        steps.length - 1,
      ),
    );
    const share = (x - edge(index)) / (edge(index + 1) - edge(index) || 1);
    return { index, share: Math.max(0, Math.min(share, 1)) };
  };
  const countAt = (x: number, count: "position" | "clock") => {
    const { index, share } = placeAt(x);
    const from = stops[index]?.[count] ?? 0;
    return from + Math.round(share * ((stops[index + 1]?.[count] ?? from) - from));
  };

  return {
    run,
    steps,
    ticks,
    tick,
    width: edge(steps.length) + margin,
    /** The width at which every step has room for its heading. */
    readableWidth: readable + 2 * margin,
    isTick,
    edge,
    middle,
    atClock,
    placeAt,
    countAt,
    /** The middle of the step that leads into a stay, which may be a tick inside a wait. */
    entry: ({ from_step: step, from_tick: clock }: Stay) =>
      !isTick(step - 1) && stops[step]?.clock === clock ? middle(step - 1) : atClock(clock) - tick / 2,
  };
}

export type Columns = ReturnType<typeof columnsOf>;

/** The stretch of the columns that is in sight. */
export interface Sight {
  columns: Columns;
  from: number;
  to: number;
  /** Where a point of the columns is drawn. What is out of sight is held at the border. */
  x: (along: number) => number;
}
