// Where the shapes of a mounted picture are, in its pixels.

import { between, distance } from "../../diagram/geometry";
import type { Point } from "../../diagram/sketch";

export type { Point };
/** A step along a path: where it ends, and for a curve its two control points. */
export interface Step {
  kind: "move" | "line" | "curve" | "close";
  to: Point;
  controls: Point[];
}
export interface Box {
  centre: Point;
  width: number;
  height: number;
}

export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];

export const least = <T>(all: T[], measure: (each: T) => number) =>
  all.reduce<T | undefined>(
    (best, each) => (best && measure(best) <= measure(each) ? best : each),
    undefined,
  );

export function placed(element: SVGGraphicsElement, [x, y]: Point): Point {
  const point = new DOMPoint(x, y).matrixTransform(element.getCTM() ?? undefined);
  return [point.x, point.y];
}

/** How many of the picture's pixels one of the element's own takes. */
export const zoomOf = (element: SVGGraphicsElement) =>
  distance(placed(element, [0, 0]), placed(element, [1, 0]));

export function boxOf(element: SVGGraphicsElement): Box {
  const { x, y, width, height } = element.getBBox();
  const zoom = zoomOf(element);
  return {
    centre: placed(element, [x + width / 2, y + height / 2]),
    width: width * zoom,
    height: height * zoom,
  };
}

/** How far a point is outside a box. */
export function outside({ centre, width, height }: Box, point: Point) {
  const [x, y] = minus(point, centre);
  return Math.hypot(Math.max(0, Math.abs(x) - width / 2), Math.max(0, Math.abs(y) - height / 2));
}

/** The point at that share of a step, by de Casteljau's construction. */
export function along(from: Point, { controls, to }: Step, share: number) {
  let points = [from, ...controls, to];
  while (points.length > 1) {
    const last = points;
    points = last.slice(1).map((point, index) => between(last[index] ?? point, point, share));
  }
  return points[0] ?? to;
}

const NUMBERS_OF: Record<string, number> = { M: 2, L: 2, H: 1, V: 1, C: 6, Q: 4 };
const NUMBER = /[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/gi;
const SAMPLES = 32;

function parsed(path: string) {
  const steps: Step[] = [];
  let at: Point = [0, 0];
  let start: Point = [0, 0];
  for (const [, letter = "", rest = ""] of path.matchAll(/([MLHVCQZ])([^MLHVCQZ]*)/gi)) {
    const command = letter.toUpperCase();
    const numbers = (rest.match(NUMBER) ?? []).map(Number);
    if (command === "Z") {
      at = start;
      steps.push({ kind: "close", to: at, controls: [] });
    }
    for (let isFirst = true; numbers.length > 0; isFirst = false) {
      const own = numbers.splice(0, NUMBERS_OF[command] ?? numbers.length);
      const [left, top] = letter === command ? [0, 0] : at;
      const point = (index: number): Point => [left + (own[index] ?? 0), top + (own[index + 1] ?? 0)];
      let to = point(own.length - 2);
      if (command === "H") to = [point(0)[0], at[1]];
      if (command === "V") to = [at[0], point(-1)[1]];
      const controls = {
        C: [point(0), point(2)],
        Q: [between(at, point(0), 2 / 3), between(to, point(0), 2 / 3)],
      }[command];
      const isMove = command === "M" && isFirst;
      const stroke = controls ? "curve" : "line";
      steps.push({ kind: isMove ? "move" : stroke, to, controls: controls ?? [] });
      at = to;
      if (isMove) start = to;
    }
  }
  return steps;
}

function sampled(element: SVGGeometryElement) {
  const length = element.getTotalLength();
  return Array.from({ length: SAMPLES + 1 }, (_, index): Step => {
    const { x, y } = element.getPointAtLength((length * index) / SAMPLES);
    return { kind: index === 0 ? "move" : "line", to: [x, y], controls: [] };
  });
}

function pathOf(element: Element) {
  const get = (name: string) => element.getAttribute(name) ?? "0";
  if (element.matches("line")) return `M${get("x1")} ${get("y1")}L${get("x2")} ${get("y2")}`;
  if (element.matches("path")) return get("d");
  return `M${get("points")}${element.matches("polygon") ? "Z" : ""}`;
}

/** The steps of a path, a line, a polyline or a polygon. Arcs and smooth curves become many short lines. */
export function stepsOf(element: SVGGeometryElement) {
  const path = pathOf(element);
  return (/[AST]/i.test(path) ? sampled(element) : parsed(path)).map(
    ({ kind, to, controls }): Step => ({
      kind,
      to: placed(element, to),
      controls: controls.map((control) => placed(element, control)),
    }),
  );
}
