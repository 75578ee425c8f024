// Points, boxes and cubic curves.

import type { Box, Point } from "./sketch";

export type Curve = [Point, Point, Point, Point];

export interface Area extends Box {
  centre: Point;
}

const BISECTIONS = 10;

export const distance = (a: Point, b: Point) => Math.hypot(b[0] - a[0], b[1] - a[1]);

export const moved = (from: Point, by: Point, times = 1): Point => [
  from[0] + by[0] * times,
  from[1] + by[1] * times,
];

export const between = (a: Point, b: Point, share: number) => moved(a, moved(b, a, -1), share);

/** The unit vector to the left of the way from `a` to `b`, as it is seen on the screen. */
export function leftOf(a: Point, b: Point): Point {
  const length = distance(a, b);
  return length ? [(b[1] - a[1]) / length, (a[0] - b[0]) / length] : [0, -1];
}

/** How far a box reaches from its centre along a unit vector. */
export const extent = ({ width, height }: Box, [x, y]: Point) =>
  (Math.abs(x) * width + Math.abs(y) * height) / 2;

/** Negative inside. */
export const gapTo = ({ centre, width, height }: Area, point: Point) =>
  Math.max(Math.abs(point[0] - centre[0]) - width / 2, Math.abs(point[1] - centre[1]) - height / 2);

export function coordinate(curve: Curve, axis: 0 | 1, t: number) {
  const s = 1 - t;
  return (
    s * s * (s * curve[0][axis] + 3 * t * curve[1][axis]) +
    t * t * (3 * s * curve[2][axis] + t * curve[3][axis])
  );
}

export const along = (curve: Curve, t: number): Point => [coordinate(curve, 0, t), coordinate(curve, 1, t)];

function blossom([a, b, c, d]: Curve, u: number, v: number, w: number) {
  const middle = between(b, c, u);
  return between(between(between(a, b, u), middle, v), between(middle, between(c, d, u), v), w);
}

export const part = (curve: Curve, from: number, to: number): Curve => [
  along(curve, from),
  blossom(curve, from, from, to),
  blossom(curve, from, to, to),
  along(curve, to),
];

/** Where, on its way from `inside` to `outside`, a curve stops being within something. */
export function exit(curve: Curve, inside: number, outside: number, isWithin: (point: Point) => boolean) {
  let near = inside;
  let far = outside;
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (near + far) / 2;
    if (isWithin(along(curve, middle))) near = middle;
    else far = middle;
  }
  return far;
}

export function pointsOn(curve: Curve, count: number) {
  return Array.from({ length: count + 1 }, (_, index) => along(curve, index / count));
}

export function frameAround(areas: Area[]) {
  const span = (axis: 0 | 1, size: keyof Box) => {
    const least = areas.reduce((all, area) => Math.min(all, area.centre[axis] - area[size] / 2), Infinity);
    const most = areas.reduce((all, area) => Math.max(all, area.centre[axis] + area[size] / 2), -Infinity);
    return [least, most - least] as const;
  };
  const [left, width] = span(0, "width");
  const [top, height] = span(1, "height");
  return { origin: [left, top] as Point, width, height };
}
