// The run on show as one stage sees it, and where it lies on that stage's drawing.

import type { Arrow, Stage } from "retick";
import type { Bundle } from "../diagram/drawing";
import type { Passage, Place } from "../diagram/Token";
import { begun, ticksLeft, token } from "../state/playback";
import { run, type ShownRun } from "../state/run";

/** An event or a whole wait, between two positions of the player. */
export interface Step {
  from: number;
  to: number;
  event: string;
  start: number;
  end: number;
}

export interface Course {
  stage: Stage;
  source: number;
  /** Those that the stage hears of. */
  steps: Step[];
  /** Where the stage cannot be asked about each state. */
  targets?: number[];
}

/** A wait that goes round a cycle is followed over this many arrows. */
const MOST_LEGS = 2000;
const SIMULATION_TRAIL = 4;

export function stepsOf({ moves, stops }: ShownRun) {
  const steps: Step[] = [];
  for (const [index, { event }] of moves.entries()) {
    const before = stops[index];
    const after = stops[index + 1];
    const last = steps.at(-1);
    if (!before || !after) break;
    const arrival = { to: after.state, end: after.position };
    if (event === "tick" && last?.event === "tick") Object.assign(last, arrival);
    else steps.push({ event, from: before.state, start: before.position, ...arrival });
  }
  return steps;
}

export const ticksAmong = (arrows: Arrow[]) =>
  new Map(arrows.filter(({ event }) => event === "tick").map((arrow) => [arrow.from, arrow]));

/** A step, arrow by arrow, as far as `ticks` has them. */
export function legsOf(step: Step, ticks: Map<number, Arrow>) {
  if (step.event !== "tick") return [step];
  const legs: Step[] = [];
  let { from, start } = step;
  while (start < step.end && legs.length < MOST_LEGS) {
    const arrow = ticks.get(from);
    if (!arrow) break;
    const end = arrow.to === from && arrow.times === 1 ? step.end : start + arrow.times;
    if (end > step.end) break;
    legs.push({ from, to: arrow.to, event: "tick", start, end });
    from = arrow.to;
    start = end;
  }
  return legs;
}

const playerPosition = () => (run.value?.stops[begun.value]?.position ?? 0) - ticksLeft.value;

/** The steps around the token. */
export function stretchOf(steps: Step[], length: number) {
  const position = playerPosition();
  const index = Math.max(
    0,
    steps.findLastIndex(({ start }) => start < position),
  );
  if (run.value?.id === "simulation")
    return steps.slice(Math.max(0, index + 1 - SIMULATION_TRAIL), index + 1);
  const first = index - (index % length);
  return steps.slice(first, first + length);
}

/** The course on a drawing. */
export function trailOf({ source, steps }: Course, bundles: Bundle[]) {
  const ticks = ticksAmong(bundles.flatMap(({ arrows }) => arrows));
  const legs = steps.flatMap((step) => legsOf(step, ticks));
  const taken = new Set(legs.map(({ from, event }) => `${from} ${event}`));
  const shareOf = ({ start, end }: Step, position: number) =>
    Math.min(1, Math.max(0, (position - start) / (end - start)));

  /** Follows the player. */
  const place = (): Place => {
    const position = playerPosition();
    const move = token.value?.move;
    const since = run.value?.stops[begun.value - 1]?.position ?? 0;
    const way = (move ? legs : [])
      .filter(({ start, end }) => start < position && end > since)
      .map((leg): Passage => ({ ...leg, shares: [shareOf(leg, since), shareOf(leg, position)] }));
    const leg = legs.find(({ start, end }) => start <= position && position < end);
    if (leg)
      return {
        state: leg.from,
        share: ticks.get(leg.from)?.times === 1 ? 0 : shareOf(leg, position),
        move,
        way,
      };
    return { state: steps.findLast(({ end }) => end <= position)?.to ?? source, move, way };
  };
  return {
    states: new Set([...steps, ...legs].flatMap(({ from, to }) => [from, to])),
    takes: ({ from, events }: Bundle) => events.some((event) => taken.has(`${from} ${event}`)),
    place,
  };
}
