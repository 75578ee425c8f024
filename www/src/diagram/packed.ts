// A layout on a grid, with room for the labels as large as they are when the whole is fitted.

import { type Area, type Curve, frameAround, pointsOn } from "./geometry";
import { onGrid } from "./grid";
import { route } from "./routing";
import type { Layout, Point, Sketch } from "./sketch";

const MOST_GROWTH = 2;

export function packed(sketch: Sketch, rough: Point[]): Layout {
  const centres = onGrid(sketch, rough);
  const states = sketch.nodes.map((box, index): Area => ({ ...box, centre: centres[index] ?? [0, 0] }));
  const { width, height } = frameAround(states);
  const growth = Math.min(Math.max(1, width / sketch.frame.width, height / sketch.frame.height), MOST_GROWTH);
  const links = sketch.edges.flatMap(({ from: source, to: target, label }) => {
    const from = states[source];
    const to = states[target];
    return from && to
      ? { from, to, label: { width: (label.width - 8) * growth, height: label.height * growth } }
      : [];
  });
  const edges = route(links, states);
  const arrows = edges.flatMap(({ curve, label }, index) => [
    { width: 0, height: 0, ...links[index]?.label, centre: label },
    ...pointsOn(curve as Curve, 4).map((centre) => ({ centre, width: 0, height: 0 })),
  ]);
  return { ...frameAround([...states, ...arrows]), centres, edges };
}
