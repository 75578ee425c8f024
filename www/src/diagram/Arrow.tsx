// One transition. Its kind shows in the line and the head, not only in colour.

import { type Bundle, LINE_HEIGHT } from "./drawing";
import type { Layout, Point } from "./layout.worker";

export type Route = Layout["edges"][number];

const HEAD = "M0 0L-9 -3.6L-9 3.6Z";
const DOUBLE_HEAD = `${HEAD}M-7 0L-16 -3.6L-16 3.6Z`;

export const curveOf = ({ curve: [start, ...rest] }: Route) => `M${start}C${rest.join(" ")}`;

const placedAt = (at: Point, from: Point, to: Point) =>
  `translate(${at}) rotate(${(Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI})`;

/** The bar that marks a prohibitible event, a little way along the first piece of the curve. */
function barPlace({ curve, tip }: Route) {
  const [a = tip, b = tip, c = tip, d = tip] = curve;
  const along = (t: number): Point => {
    const blend = (axis: 0 | 1) =>
      (1 - t) ** 3 * a[axis] +
      3 * (1 - t) ** 2 * t * b[axis] +
      3 * (1 - t) * t ** 2 * c[axis] +
      t ** 3 * d[axis];
    return [blend(0), blend(1)];
  };
  const t = Math.min(0.45, 9 / (Math.hypot(d[0] - a[0], d[1] - a[1]) || 1));
  return placedAt(along(t), along(t), along(t + 0.02));
}

export function Lines({
  lines,
  at: [x, y],
  class: className,
}: {
  lines: string[];
  at: Point;
  class?: string;
}) {
  return (
    <>
      {lines.map((line, index) => (
        <text key={index} class={className} x={x} y={y + (index - (lines.length - 1) / 2) * LINE_HEIGHT}>
          {line}
        </text>
      ))}
    </>
  );
}

export function Arrow({
  bundle,
  route,
  marks = "",
}: {
  bundle: Pick<Bundle, "kind" | "forcible" | "lines">;
  route: Route;
  marks?: string;
}) {
  return (
    <g class={`edge ${bundle.kind} ${bundle.forcible ? "forcible" : ""} ${marks}`}>
      <path class="line" d={curveOf(route)} />
      <path
        class="head"
        d={bundle.forcible ? DOUBLE_HEAD : HEAD}
        transform={placedAt(route.tip, route.curve.at(-1) ?? route.tip, route.tip)}
      />
      {bundle.kind === "prohibitible" && <path class="crossbar" d="M0 -5V5" transform={barPlace(route)} />}
      <Lines lines={bundle.lines} at={route.label} />
    </g>
  );
}
