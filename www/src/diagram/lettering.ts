// What is written on a diagram at a given scale. Text grows against the zoom while it has room, and then says less.

import { type Bundle, NODE_FONT, type Shape, widest } from "./drawing";
import type { Box, Point } from "./sketch";
import type { Placed } from "./usePlaced";

export type Detail = "full" | "short" | "number" | "dots";

/** The scales at which the font is as large as it should be, easy to read, hard to read, and of no use. */
const WANTED = 0.88;
const EASY = 0.84;
const LEAST = 0.75;
const USELESS = 0.5;
/** The margins of a node leave its full text this much room. */
const FULL_GROWTH = 1.1;
/** The lines of a short name lie closer than others. */
export const TIGHT_LINE = 12.5;
/** Below this scale nobody could tell which label is whose. */
const CROWDED = 0.33;
const INSET = 10;

export interface Lettering {
  detail: Detail;
  /** By what factor the text of the nodes grows. */
  growth: number;
  /** What each node says, if not all. */
  names: string[][];
}

/** By what factor text can grow in a box. */
const roomFor = (lines: string[], { width, height }: Box) =>
  Math.min((width - INSET) / widest(lines, NODE_FONT), (height - INSET / 2) / (lines.length * TIGHT_LINE));

/** `starts` are the places of the words that begin a line. */
const broken = (words: string[], starts: number[]) =>
  starts.map((start, line) => words.slice(start, starts[line + 1]).join(" ")).filter(Boolean);

/** Breaks all names at the same words: those that let the longest be largest. */
function flowed(names: string[][], box: Box) {
  const longest: string[] = [];
  for (const words of names) {
    for (const [place, word] of words.entries())
      if (word.length > (longest[place]?.length ?? -1)) longest[place] = word;
  }
  let best = [...longest.keys()];
  for (let most = 4; most <= 32; most++) {
    let length = Infinity;
    const starts = [...longest.entries()].flatMap(([place, word]) => {
      const fits = length + word.length < most;
      length = fits ? length + 1 + word.length : word.length;
      return fits ? [] : place;
    });
    if (roomFor(broken(longest, starts), box) > roomFor(broken(longest, best), box)) best = starts;
  }
  return names.map((words) => broken(words, best));
}

/** The levels of detail, each with the most that it can grow. */
export function levelsOf(shapes: Shape[]): Lettering[] {
  const level = (detail: Detail, names: string[][]) => {
    const growth = Math.min(...shapes.map((shape, index) => roomFor(names[index] ?? [], shape)));
    return { detail, growth, names };
  };
  const [first] = shapes;
  const shorts = first?.short?.map((_, rank) =>
    flowed(
      shapes.map(({ short }) => short?.[rank] ?? []),
      first,
    ),
  );
  return [
    { detail: "full", growth: FULL_GROWTH, names: [] },
    ...(shorts ?? [shapes.map(({ lines }) => lines)]).map((names) => level("short", names)),
    ...(shapes.every(({ number }) => number)
      ? [
          level(
            "number",
            shapes.map(({ number = "" }) => [number]),
          ),
        ]
      : []),
  ];
}

/** By what factor text must grow to be read with ease. */
export const growthAt = (scale: number) => Math.max(1, WANTED / scale);

/** The smallest scale at which the nodes still have names. */
export const namedFrom = (levels: Lettering[]) =>
  LEAST / Math.max(...levels.filter(({ detail }) => detail !== "number").map(({ growth }) => growth));

export function letteringAt(levels: Lettering[], scale: number): Lettering {
  const smallestFor = (detail: Detail, next?: Lettering) => {
    if (!next) return USELESS;
    return next.detail === detail ? EASY : LEAST;
  };
  const found = levels.find(
    ({ growth, detail }, index) => growth * scale >= smallestFor(detail, levels[index + 1]),
  );
  return found
    ? { ...found, growth: Math.min(found.growth, growthAt(scale)) }
    : { detail: "dots", growth: growthAt(scale), names: [] };
}

export type Spot = Box & { at: Point };

const collide = (a: Spot, b: Spot) =>
  2 * Math.abs(a.at[0] - b.at[0]) < a.width + b.width &&
  2 * Math.abs(a.at[1] - b.at[1]) < a.height + b.height;

/** The part of a label's box that its letters fill. */
const inked = ({ label }: Bundle, at: Point, growth: number): Spot => ({
  at,
  width: (label.width - 9) * growth,
  height: (label.height - 1) * growth,
});

export interface Label {
  at: Point;
  growth: number;
}

/** How far a label may give way, in shares of its own size. */
const NUDGES: Point[] = [
  [0, 0],
  [0, -0.4],
  [0, 0.4],
  [0.3, 0],
  [-0.3, 0],
  [0, -0.8],
  [0, 0.8],
  [0.6, 0],
  [-0.6, 0],
];

/**
 * Where each arrow's label stands, and how large. One that would cover a node, a tag or another label gives way,
 * then shrinks, and then is left out, unless it is `needed`.
 */
export function labelsOf({ drawing, layout }: Placed, scale: number, tags: Spot[], needed: boolean[]) {
  const { shapes, bundles, isComponent } = drawing;
  const bodies = shapes.map(
    ({ width, height }, index): Spot => ({ at: layout.centres[index] ?? [0, 0], width, height }),
  );
  const taken = [...tags, ...bodies];
  const labels: (Label | undefined)[] = [];
  const order = [...bundles.entries()].sort(([a], [b]) => Number(needed[b]) - Number(needed[a]));
  for (const [index, bundle] of order) {
    if (scale < CROWDED && !needed[index] && !isComponent) continue;
    const usual = layout.edges[index]?.label ?? [0, 0];
    const options = [growthAt(scale), Math.max(1, LEAST / scale)].flatMap((growth) => {
      const { width, height } = inked(bundle, usual, growth);
      return NUDGES.map(([x, y]): Label => ({ at: [usual[0] + x * width, usual[1] + y * height], growth }));
    });
    const reach = inked(bundle, usual, 3 * growthAt(scale));
    const near = taken.filter((other) => collide(other, reach));
    const isFree = ({ at, growth }: Label) =>
      !near.some((other) => collide(other, inked(bundle, at, growth)));
    // A component is drawn to be edited, so none of its events may go missing.
    const isKept = needed[index] || isComponent || scale >= WANTED;
    const label = options.find(isFree) ?? (isKept ? { at: usual, growth: 1 } : undefined);
    labels[index] = label;
    if (label) taken.push(inked(bundle, label.at, label.growth));
  }
  return labels;
}
