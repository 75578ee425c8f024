// What is written on a diagram at a given scale. Text grows against the zoom while it has room, and then says less.

import { type Bundle, NODE_FONT, type Shape, widest } from "./drawing";
import type { Box, Point } from "./sketch";
import type { Placed } from "./usePlaced";

export type Detail = "full" | "short" | "number" | "dots";

/** The scales at which the font is as large as it should be, easy to read, hard to read, and of no use. */
const [WANTED, EASY, LEAST, USELESS] = [0.88, 0.84, 0.75, 0.5];
/** The margins of a node leave its full text this much room. */
const FULL_GROWTH = 1.1;
/** The lines of a short name lie closer than others. */
export const TIGHT_LINE = 12.5;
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

/** The words on as many lines as let them be largest. */
function flowed(words: string[], box: Box) {
  let best = words;
  for (let length = 4; length <= 32; length += 2) {
    const lines: string[] = [];
    for (const word of words) {
      const last = lines.at(-1);
      if (last && last.length + word.length < length) lines[lines.length - 1] = `${last} ${word}`;
      else lines.push(word);
    }
    if (lines.length < best.length && roomFor(lines, box) > roomFor(best, box)) best = lines;
  }
  return best;
}

/** The levels of detail, each with the most that it can grow. */
export function levelsOf(shapes: Shape[]): Lettering[] {
  const level = (detail: Detail, nameOf: (shape: Shape) => string[]) => {
    const names = shapes.map(nameOf);
    const growth = Math.min(...shapes.map((shape, index) => roomFor(names[index] ?? [], shape)));
    return { detail, growth, names };
  };
  return [
    { detail: "full", growth: FULL_GROWTH, names: [] },
    ...(shapes[0]?.short ?? [[]]).map((_, rank) =>
      level("short", (shape) => (shape.short ? flowed(shape.short[rank] ?? [], shape) : shape.lines)),
    ),
    ...(shapes.every(({ number }) => number) ? [level("number", ({ number = "" }) => [number])] : []),
  ];
}

/** By what factor text must grow to be read with ease. */
export const growthAt = (scale: number) => Math.max(1, WANTED / scale);

export function letteringAt(levels: Lettering[], scale: number): Lettering {
  const found = levels.find(
    ({ growth, detail }, index) =>
      growth * scale >=
      (index === levels.length - 1 ? USELESS : levels[index + 1]?.detail === detail ? EASY : LEAST),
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

/** By what factor each arrow's label grows: 0 where it would cover a node, a tag or a label that matters more. */
export function labelGrowths({ drawing, layout }: Placed, scale: number, tags: Spot[], matters: boolean[]) {
  const { shapes, bundles, isComponent } = drawing;
  const growths = bundles.map(() => 1);
  if (scale >= WANTED) return growths;
  const taken = [
    ...tags,
    ...shapes.map(
      ({ width, height }, index): Spot => ({ at: layout.centres[index] ?? [0, 0], width, height }),
    ),
  ];
  const order = [...bundles.entries()].sort(([a], [b]) => Number(matters[b]) - Number(matters[a]));
  for (const [index, bundle] of order) {
    const at = layout.edges[index]?.label ?? [0, 0];
    const isFree = (growth: number) => {
      const spot = inked(bundle, at, growth);
      return !taken.some((other) => collide(other, spot));
    };
    // A component is drawn to be edited, so none of its events may go missing.
    const growth = [growthAt(scale), Math.max(1, LEAST / scale)].find(isFree) ?? (isComponent ? 1 : 0);
    growths[index] = growth;
    if (growth) taken.push(inked(bundle, at, growth));
  }
  return growths;
}
