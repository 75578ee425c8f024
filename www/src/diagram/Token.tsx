// The dot that shows where the system is. It rests on a node's left edge and travels along transitions.

import { useLayoutEffect, useRef } from "preact/hooks";
import type { TokenPlace } from "../state/playback";
import { curveOf } from "./Arrow";
import type { Point } from "./layout.worker";
import type { Placed } from "./usePlaced";

const SAMPLES = 16;

const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

function restingPoint({ drawing, layout }: Placed, state: number): Point | undefined {
  const index = drawing.shapes.findIndex((shape) => shape.state.id === state);
  const [centre, shape] = [layout.centres[index], drawing.shapes[index]];
  return centre && shape && [centre[0] - shape.width / 2, centre[1]];
}

function sampled(curve: string): Point[] {
  const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
  path.setAttribute("d", curve);
  return Array.from({ length: SAMPLES + 1 }, (_, index) => {
    const { x, y } = path.getPointAtLength((path.getTotalLength() * index) / SAMPLES);
    return [x, y];
  });
}

const translation = ([x, y]: Point) => `translate(${x}px, ${y}px)`;

export function Token({ placed, place: { state, move } }: { placed: Placed; place: TokenPlace }) {
  const dot = useRef<SVGCircleElement>(null);
  const rest = restingPoint(placed, state);
  useLayoutEffect(() => {
    if (!move || !rest || prefersStillness()) return;
    const taken = placed.drawing.bundles.findIndex(
      ({ from, events }) => from === move.from && events.includes(move.event),
    );
    const [route, start] = [placed.layout.edges[taken], restingPoint(placed, move.from)];
    if (!route || !start) return;
    const frames = [start, ...sampled(curveOf(route)), rest].map((point, index, all) => ({
      transform: translation(point),
      offset: index === 0 ? 0 : index === all.length - 1 ? 1 : 0.2 + (0.6 * (index - 1)) / SAMPLES,
    }));
    const animation = dot.current?.animate(frames, { duration: move.milliseconds, easing: "ease-in-out" });
    return () => animation?.cancel();
  }, [move?.serial]);
  return rest ? <circle ref={dot} class="token" r={7} style={{ transform: translation(rest) }} /> : null;
}
