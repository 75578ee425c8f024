// A layout in which the states stand where the user has put them.

import type { Drawing, Shape } from "../../diagram/drawing";
import { type Area, type Curve, frameAround, gapTo, moved, pointsOn } from "../../diagram/geometry";
import { route } from "../../diagram/routing";
import type { Box, Layout, Point } from "../../diagram/sketch";
import type { Placed } from "../../diagram/usePlaced";
import type { Places } from "../../state/places";

/** Between states, there must be room for an arrow and its label. */
const ELBOW_ROOM: Point = [110, 60];
const SEARCH_STEP = 50;
const BEARINGS = [0, 2, 4, 6, 1, 3, 5, 7].map((eighths) => (eighths * Math.PI) / 4);
const ENTRY_MARK = 10;

export type Spot = Area & { shape: Shape; name: string };

export const nameOf = ({ state }: Shape) => state.locations[0]?.state ?? "";

export const spotsOf = ({ drawing, layout }: Placed): Spot[] =>
  drawing.shapes.map((shape, index) => ({
    shape,
    name: nameOf(shape),
    width: shape.width,
    height: shape.height,
    centre: layout.centres[index] ?? [0, 0],
  }));

/** The nearest state, if one is within reach of the point. */
export const spotAt = (spots: Spot[], point: Point, reach: number) =>
  spots.filter((spot) => gapTo(spot, point) <= reach).sort((a, b) => gapTo(a, point) - gapTo(b, point))[0];

export function freePlace(near: Point, { width, height }: Box, taken: Area[]): Point {
  const isFree = ([x, y]: Point) =>
    taken.every(
      (other) =>
        Math.abs(x - other.centre[0]) >= (width + other.width) / 2 + ELBOW_ROOM[0] ||
        Math.abs(y - other.centre[1]) >= (height + other.height) / 2 + ELBOW_ROOM[1],
    );
  for (let radius = 0; ; radius += SEARCH_STEP) {
    const place = BEARINGS.map((angle) => moved(near, [Math.cos(angle), Math.sin(angle)], radius)).find(
      isFree,
    );
    if (place) return place;
  }
}

/** A state that has no place yet, such as one typed into the text, goes beside a neighbour. */
function areasOf({ shapes, bundles }: Drawing, places: Places) {
  const areas = new Map<number, Area>();
  const put = ({ state, width, height }: Shape, centre: Point) =>
    areas.set(state.id, { centre, width, height });
  for (const shape of shapes) {
    const place = places.get(nameOf(shape));
    if (place) put(shape, place);
  }
  for (const shape of shapes.filter(({ state }) => !areas.has(state.id))) {
    const { id } = shape.state;
    const touching = bundles.filter(({ from, to }) => from === id || to === id);
    const neighbours = touching.map(({ from, to }) => (to === id ? from : to));
    const taken = [...areas.values()];
    const near = neighbours.map((each) => areas.get(each)).find(Boolean) ?? taken[0];
    put(shape, freePlace(near?.centre ?? [0, 0], shape, taken));
  }
  return areas;
}

export function arranged(drawing: Drawing, places: Places): Layout {
  const areas = areasOf(drawing, places);
  const links = drawing.bundles.flatMap(({ from: source, to: target, label }) => {
    const from = areas.get(source);
    const to = areas.get(target);
    return from && to ? { from, to, label } : [];
  });
  const states = drawing.shapes.flatMap(({ state }) => areas.get(state.id) ?? []);
  const entries = states
    .filter((_, index) => drawing.shapes[index]?.state.initial)
    .map(({ centre, width, height }) => ({
      centre: moved(centre, [width + ENTRY_MARK, height + ENTRY_MARK], -0.5),
      width: 0,
      height: 0,
    }));
  const edges = route(links, [...states, ...entries]);
  const arrows = edges.flatMap(({ curve, label }, index) => [
    { width: 0, height: 0, ...links[index]?.label, centre: label },
    ...pointsOn(curve as Curve, 4).map((centre) => ({ centre, width: 0, height: 0 })),
  ]);
  return { ...frameAround([...states, ...arrows]), centres: states.map(({ centre }) => centre), edges };
}
