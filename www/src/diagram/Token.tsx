// The dot that shows where the system is. It rests on a node's left edge and travels along transitions.

import { useLayoutEffect, useRef } from "preact/hooks";
import type { TokenPlace } from "../state/playback";
import { curveOf } from "./Arrow";
import type { Point } from "./sketch";
import type { Placed } from "./usePlaced";

/** A part of one arrow, from one share of its length to another. */
export interface Passage {
  from: number;
  event: string;
  shares: [number, number];
}

export interface Place extends TokenPlace {
  /** How far the token is along the folded wait that leaves its state. */
  share?: number;
  /** What its move went over, if not one whole arrow. */
  way?: Passage[];
}

const SAMPLES = 16;

const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
const translation = ([x, y]: Point) => `translate(${x}px, ${y}px)`;

interface Props {
  placed: Placed;
  place: Place;
  weight: number;
  isCentred: boolean;
}

export function Token({ placed: { drawing, layout }, place, weight, isCentred }: Props) {
  const { state, move, share } = place;
  const dot = useRef<SVGCircleElement>(null);

  const restingPoints = (id: number): Point[] => {
    const index = drawing.shapes.findIndex((shape) => shape.state.id === id);
    const centre = layout.centres[index];
    const shape = drawing.shapes[index];
    return centre && shape ? [[centre[0] - (isCentred ? 0 : shape.width / 2), centre[1]]] : [];
  };
  const pointsOf = ({ from, event, shares: [first, last] }: Passage): Point[] => {
    const route =
      layout.edges[drawing.bundles.findIndex((each) => each.from === from && each.events.includes(event))];
    if (!route) return [];
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    path.setAttribute("d", curveOf(route));
    const length = path.getTotalLength();
    return Array.from({ length: first === last ? 1 : SAMPLES + 1 }, (_, index) => {
      const { x, y } = path.getPointAtLength(length * (first + ((last - first) * index) / SAMPLES));
      return [x, y];
    });
  };

  const [rest] = share
    ? pointsOf({ from: state, event: "tick", shares: [share, share] })
    : restingPoints(state);
  useLayoutEffect(() => {
    if (!move || !rest || prefersStillness()) return;
    const way = place.way ?? [{ ...move, shares: [0, 1] }];
    const points = way.flatMap(pointsOf);
    const [first] = way;
    if (!first || points.length === 0) return;
    const all = [...(first.shares[0] ? [] : restingPoints(first.from)), ...points, rest];
    // By distance, so that the dot keeps its pace from a node to an arrow.
    let travelled = 0;
    const distances = all.map(([x, y], index) => {
      const [lastX, lastY] = all[index - 1] ?? [x, y];
      travelled += Math.hypot(x - lastX, y - lastY);
      return travelled;
    });
    const frames = all.map((point, index) => ({
      transform: translation(point),
      offset: (distances[index] ?? 0) / (travelled || 1),
    }));
    const animation = dot.current?.animate(frames, { duration: move.milliseconds, easing: "ease-in-out" });
    return () => animation?.cancel();
  }, [move?.serial]);
  return rest ? (
    <circle ref={dot} class="token" r={7 * weight ** 0.7} style={{ transform: translation(rest) }} />
  ) : null;
}
