// The part of the backtracking tree that has been fetched. The whole is exponential, so it grows when asked to.

import type { Branch, Question } from "retick";
import { stateCount } from "../../engine/counts";
import { engine } from "../../engine/session";

const FIRST_BRANCHES = 4;
const MORE_BRANCHES = 12;
/** The first proper branch opens by itself, this far down. */
const OPEN_DEPTH = 12;
/** A shorter wait is drawn tick by tick. */
const SHORTEST_FOLD = 4;
const SPELT_AT_ONCE = 5;
/** Each tick of a wait takes a pass over the supervisor, so one opening follows fewer in a larger one. */
const MOST_VISITS = 60_000_000;
const FEWEST_TICKS = 20;
const MOST_TICKS = 1000;

function allowance() {
  const ticks = MOST_VISITS / Number(stateCount.peek() ?? MOST_VISITS);
  return { ticks: Math.max(FEWEST_TICKS, Math.min(Math.floor(ticks), MOST_TICKS)) };
}

/** A node with what is known below it. */
export interface Twig {
  key: string;
  /** The trunk, whose children are the targets, has neither. */
  branch?: Branch;
  parent?: Twig;
  children: Twig[];
  /** How many children there are, once they have been asked for. */
  total?: number;
  isOpen?: boolean;
  /** It is drawn even if it lies inside a wait. */
  isSpelt?: boolean;
}

let made = 0;
export const newTwig = (branch?: Branch, parent?: Twig): Twig => ({
  key: String(made++),
  branch,
  parent,
  children: [],
});

export const isLeaf = ({ branch }: Twig) => branch?.fate === "source" || branch?.fate === "repeated";
export const isProper = ({ branch }: Twig) => branch?.fate === "source" || branch?.fate === "proper";

async function fetchChildren(question: Question, twig: Twig, most: number) {
  const above: number[] = [];
  for (let each: Twig | undefined = twig; each?.branch; each = each.parent) above.push(each.branch.state.id);
  const { total, branches } = await engine.ask("backtrack", question, above.reverse(), most);
  twig.total = total;
  twig.children = branches.map((branch, index) => twig.children[index] ?? newTwig(branch, twig));
}

export const showMore = (question: Question, twig: Twig) =>
  fetchChildren(question, twig, twig.children.length + MORE_BRANCHES);

const tickBefore = (twig: Twig) => twig.children.find(({ branch }) => branch?.event === "tick");

/** The nodes inside one wait have the same kinds of branches. That the last tick is from the source is no change. */
const patternOf = (twig: Twig) =>
  JSON.stringify([twig.total, twig.children.map((child) => [child.branch?.event, isProper(child)]).sort()]);

/** The nodes that a folded wait passes through from this one on, and the node at its far end. */
export function waitFrom(first: Twig) {
  const inner: Twig[] = [];
  let end = first;
  while (
    first.branch?.event === "tick" &&
    end.isOpen &&
    !end.isSpelt &&
    patternOf(end) === patternOf(first)
  ) {
    const next = tickBefore(end);
    if (!next) break;
    inner.push(end);
    end = next;
  }
  return inner.length + 1 >= SHORTEST_FOLD ? { inner, end } : { inner: [], end: first };
}

export function spellOut(inner: Twig[]) {
  for (const twig of inner.slice(0, SPELT_AT_ONCE)) twig.isSpelt = true;
}

/** Opens a node and, if it lies in a long wait, the rest of that. Gives the last node of the wait, or this one. */
export async function open(question: Question, twig: Twig, left = allowance()) {
  const fetched = (each: Twig) => each.total !== undefined || fetchChildren(question, each, FIRST_BRANCHES);
  await fetched(twig);
  const alike: Twig[] = [];
  let end = twig;
  while (twig.branch?.event === "tick" && !isLeaf(end) && left.ticks-- > 1) {
    await fetched(end);
    const next = tickBefore(end);
    if (!next || patternOf(end) !== patternOf(twig)) break;
    alike.push(end);
    end = next;
  }
  const isLong = alike.length + 1 >= SHORTEST_FOLD;
  for (const each of isLong ? alike : [twig]) each.isOpen = true;
  return isLong ? end : twig;
}

/** The targets, and the first proper branch down towards the source. */
export async function openFirst(question: Question, trunk: Twig) {
  const left = allowance();
  let twig: Twig | undefined = trunk;
  for (let depth = 0; twig && depth <= OPEN_DEPTH; depth++) {
    const end: Twig = await open(question, twig, left);
    twig = end === twig ? twig.children[0] : end;
    // Where all is pruned, one target opens, to show why.
    const isWorthOpening = depth === 0 || twig?.branch?.fate === "proper";
    if (!twig || isLeaf(twig) || !isWorthOpening || left.ticks <= 0) return;
  }
}
