// Fetches the part of a stage that is drawn, with its long waits folded.

import type { Outline, SliceRequest, Stage } from "retick";
import { draw } from "../diagram/drawing";
import type { Holder } from "../engine/client";
import { localOf } from "../state/view";
import { legsOf, type Step, ticksAmong } from "./course";

/** A wait of this many ticks is one arrow. */
export const FOLD = 5;
const FEW = 10;
const MOST_NEAR = 16;
const ROOM_PER_EXPANSION = 20;
/** How many states may be added so that the waits of a run are unbroken. */
const MOST_MENDED = 60;

export interface Wish {
  /** The states to show with what follows them. */
  around: number[];
  /** Those to show alone. */
  alone: number[];
  /** Those that split waits, and change nothing else. */
  unfolded?: number[];
  expanded: number[];
  /** The part of the run that must be unbroken. */
  steps: Step[];
  /** All states, or some with their neighbours, or only those named. */
  reach: "whole" | "near" | "named";
  /** The states have no numbers, so the size of the stage is no bound on their ids. */
  byHandle?: boolean;
}

/** Whether a stage is only a few states once its waits are folded. */
export async function foldsToFew(holder: Holder, stage: Stage) {
  const { nodes } = await holder.ask("slice", { stage, fold: FOLD, whole: true, depth: 0, most: FEW + 1 });
  return nodes.length <= FEW;
}

async function sliceFor(holder: Holder, stage: Stage, total: number, wish: Wish) {
  const slice = (request: SliceRequest) => holder.ask("slice", { stage, fold: FOLD, ...request });
  const isThere = (state: number) => wish.byHandle || state < total;
  const around = [...new Set(wish.around)].filter(isThere);
  const expanded = wish.expanded.filter(isThere);
  const states = [...around, ...wish.alone.filter(isThere)];
  const { unfolded = [] } = wish;
  if (wish.reach === "whole") {
    const { nodes, arrows, ...rest } = await slice({
      states: [0, ...states, ...unfolded, ...expanded],
      whole: true,
      depth: 0,
      most: total,
    });
    // In an order of their own, so that another run gives much the same picture.
    return {
      ...rest,
      nodes: nodes.sort((a, b) => a.state.id - b.state.id),
      arrows: arrows.sort((a, b) => a.from - b.from),
    };
  }
  if (wish.reach === "near") {
    const depth = new Set(states).size > 1 ? 1 : 3;
    const near = await slice({ states: around, depth, most: Math.max(MOST_NEAR, 2 * around.length) });
    states.push(...near.nodes.map(({ state }) => state.id));
  }

  states.push(...unfolded);

  // A wait is several arrows where what can occur changes on the way, and the states between must be drawn too.
  const most = states.length + MOST_MENDED;
  for (;;) {
    const found = await slice({
      states,
      expanded,
      depth: 0,
      most: states.length + ROOM_PER_EXPANSION * expanded.length,
    });
    const ticks = ticksAmong(found.arrows);
    const before = states.length;
    for (const step of wish.steps) {
      for (;;) {
        const { to: at, end } = legsOf(step, ticks).at(-1) ?? { to: step.from, end: step.start };
        if (end === step.end || ticks.has(at) || states.length >= most) break;
        const next = ticksAmong((await slice({ states: [at, step.to], depth: 1 })).arrows).get(at);
        if (!next) break;
        ticks.set(at, next);
        if (!states.includes(next.to)) states.push(next.to);
      }
    }
    if (states.length === before) return found;
  }
}

export async function excerpt(holder: Holder, outline: Outline, stage: Stage, total: number, wish: Wish) {
  const drawing = draw(await sliceFor(holder, stage, total, wish), outline, localOf(stage) !== null);
  // A local automaton's states are named like a component's, but nobody edits it.
  return { ...drawing, isComponent: false };
}
