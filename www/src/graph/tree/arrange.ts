// Places the open part of the tree: the targets at the top, and each parent above its first child.
// Proper branches come first, so a path to the source is a straight line.

import type { Branch, State } from "retick";
import { EDGE_FONT, LINE_HEIGHT, NODE_FONT, widest } from "../../diagram/drawing";
import { partsOf } from "../../state/conditions";
import { counted, grouped, shortened } from "../../ui/words";
import { isProper, type Twig, waitFrom } from "./twigs";

const GAP = 14;
const LEVEL_GAP = 50;
/** A label stands this far to the right of its arrow. */
export const LABEL_GAP = 8;
const MOST_LINES = 2;
const LINE_LENGTH = 20;
/** Room for the tag of a target. */
const TOP = 16;

export interface Spot {
  key: string;
  /** Its node or, if it stands for the children that are not shown yet, their parent. */
  twig: Twig;
  branch?: Branch;
  /** The nodes folded into the arrow to its parent. */
  inner: Twig[];
  parent?: Spot;
  children: Spot[];
  level: number;
  lines: string[];
  /** On the arrow to its parent. */
  label: string[];
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Arranged {
  /** Each parent before its children. */
  spots: Spot[];
  width: number;
  height: number;
}

/** The parts in which a state differs from another. */
function differences(state: State, other: State) {
  const others = partsOf(other);
  const parts = partsOf(state)
    .filter(({ value }, index) => value !== others[index]?.value)
    .map(({ name, sign, value }) => shortened(name + sign + value, LINE_LENGTH));
  return parts.length > MOST_LINES
    ? [...parts.slice(0, MOST_LINES - 1), `${parts[MOST_LINES - 1]} …`]
    : parts;
}

function labelOf({ event }: Branch, inner: Twig[]) {
  if (inner.length === 0) return event === null ? [] : [shortened(event, LINE_LENGTH)];
  const hidden = inner.reduce((sum, { total = 1 }) => sum + total - 1, 0);
  return [`tick×${grouped(inner.length + 1)}`, ...(hidden > 0 ? [`+${counted(hidden, "fork")}`] : [])];
}

function spotsBelow(above: Twig, parent: Spot | undefined, source: State, isPruned: boolean): Spot[] {
  if (!above.isOpen) return [];
  const spot = (key: string, twig: Twig, lines: string[]): Spot => ({
    key,
    twig,
    lines,
    parent,
    level: (parent?.level ?? -1) + 1,
    width: Math.max(44, widest(lines, NODE_FONT) + 18),
    height: lines.length * LINE_HEIGHT + 12,
    inner: [],
    children: [],
    label: [],
    x: 0,
    y: 0,
  });
  const shown = above.children.filter((child) => !isPruned || isProper(child));
  const spots = shown.flatMap((first) => {
    const { inner, end } = waitFrom(first);
    if (!end.branch) return [];
    const { state } = end.branch;
    const lines = [...differences(state, above.branch?.state ?? source), String(state.id)];
    const made = {
      ...spot(first.key, end, lines),
      branch: end.branch,
      inner,
      label: labelOf(end.branch, inner),
    };
    made.children = spotsBelow(end, made, source, isPruned);
    return made;
  });
  // Proper branches come first, so once one is left out, all the rest would be.
  const rest = shown.length < above.children.length ? 0 : (above.total ?? 0) - shown.length;
  return rest > 0 ? [...spots, spot(`${above.key}+`, above, [`${grouped(rest)} more`])] : spots;
}

const withAllBelow = (spot: Spot): Spot[] => [spot, ...spot.children.flatMap(withAllBelow)];

export function arrange(trunk: Twig, source: State, isPruned: boolean): Arranged {
  const roots = spotsBelow(trunk, undefined, source, isPruned);
  /** On each level, where the free room starts. */
  const free: number[] = [];
  const toRight = ({ width, label }: Spot) =>
    Math.max(width / 2, widest(label, EDGE_FONT) + LABEL_GAP) + GAP / 2;
  const place = (spot: Spot) => {
    for (const child of spot.children) place(child);
    const least = (free[spot.level] ?? 0) + (spot.width + GAP) / 2;
    spot.x = spot.children[0]?.x ?? least;
    const shift = least - spot.x;
    for (const each of shift > 0 ? withAllBelow(spot) : [spot]) {
      each.x += Math.max(0, shift);
      free[each.level] = Math.max(free[each.level] ?? 0, each.x + toRight(each));
    }
  };
  for (const root of roots) place(root);

  const spots = roots.flatMap(withAllBelow);
  let top = TOP;
  for (const level of free.keys()) {
    const row = spots.filter((spot) => spot.level === level);
    if (level > 0) top += LEVEL_GAP + (row.some(({ label }) => label.length > 1) ? LINE_HEIGHT : 0);
    for (const spot of row) spot.y = top + spot.height / 2;
    top += Math.max(...row.map(({ height }) => height));
  }
  return { spots, width: Math.max(0, ...free), height: top + TOP };
}
