// Routes arrows between states that stay where they are. Each takes the least crowded of a few shapes.

import { Crowd } from "./Crowd";
import {
  type Area,
  along,
  between,
  type Curve,
  distance,
  exit,
  extent,
  gapTo,
  leftOf,
  moved,
  part,
} from "./geometry";
import type { Box, Layout, Point } from "./sketch";

type Route = Layout["edges"][number];

export interface Link {
  from: Area;
  to: Area;
  label: Box;
}

/** What it costs to cover a cell of each. */
const WEIGHTS = { state: 30, label: 14, line: 3 };
const CLEARANCE = 6;
const HEAD_LENGTH = 8;
const LABEL_GAP = 3;
const LABEL_MARGIN = -2;
const SHORTEST_ARROW = 20;
/** How far apart the middles of arrows between the same two states lie. */
const LANE = 36;
const DETOURS = [0, 18, -18, 40, -40, 65, -65, 95, -95, 135, -135, 190, -190];
const DETOUR_COST = 0.3;
const LABEL_SPOTS = [0.5, 0.38, 0.62, 0.26, 0.74];
const LOOP_SIDES: Point[] = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
];
const LOOP_SIZES = [46, 90];
/** Up to this many arrows, each is routed once more when all the others lie in place. */
const MOST_ROUTED_TWICE = 30;
/** A drag routes every arrow at each step, so a large diagram tries fewer shapes for each. */
const MOST_TRIES = 800;

interface Candidate {
  /** From within the one state to within the other. */
  curve: Curve;
  cost: number;
  /** Where its label may stand: 1 is to its left, and −1 to its right. */
  sides: number[];
  spots: number[];
}

function arcs({ from, to }: Link, lane: number, detours: number[]): Candidate[] {
  const left = leftOf(from.centre, to.centre);
  // A straight arrow would rather have its label above it, or to the right on the screen.
  const usual = left[0] / 2 - left[1] > 0 ? 1 : -1;
  return detours.map((detour) => {
    const bend = lane + detour;
    const control = (share: number) => moved(between(from.centre, to.centre, share), left, (4 * bend) / 3);
    return {
      curve: [from.centre, control(0.25), control(0.75), to.centre],
      cost: Math.abs(detour) * DETOUR_COST,
      sides: bend === 0 ? [usual, -usual] : [Math.sign(bend)],
      spots: LABEL_SPOTS,
    };
  });
}

function loops({ from }: Link): Candidate[] {
  return LOOP_SIZES.flatMap((size, rank) =>
    LOOP_SIDES.map((out, choice): Candidate => {
      const foot = moved(from.centre, out, extent(from, out) - 2);
      const left = leftOf([0, 0], out);
      const top = moved(foot, out, size);
      return {
        curve: [
          moved(foot, left, 7),
          moved(top, left, size * 0.6),
          moved(top, left, -size * 0.6),
          moved(foot, left, -7),
        ],
        cost: 30 * rank + 4 * choice,
        sides: [1],
        spots: [0.5],
      };
    }),
  );
}

function outside(curve: Curve, { from, to }: Link, margin: number) {
  const isIn = (area: Area) => (point: Point) => gapTo(area, point) < margin;
  // The gap between a large state and a small one need not hold the middle of the curve.
  const turn = from === to ? 0.5 : exit(curve, 0, 1, (point) => gapTo(from, point) < gapTo(to, point));
  return part(curve, exit(curve, 0, turn, isIn(from)), exit(curve, 1, turn, isIn(to)));
}

function cheapestLabel(visible: Curve, box: Box, { sides, spots }: Candidate, crowd: Crowd) {
  let best = { cost: Infinity, area: { ...box, centre: visible[0] } };
  for (const [rank, t] of spots.entries()) {
    for (const [choice, side] of sides.entries()) {
      const reluctance = 3 * rank + 2 * choice;
      if (reluctance >= best.cost) continue;
      const left = leftOf(along(visible, t - 0.01), along(visible, t + 0.01));
      const centre = moved(along(visible, t), left, side * (extent(box, left) + LABEL_GAP));
      const area = { width: box.width, height: box.height, centre };
      const cost = reluctance + crowd.box(area, LABEL_MARGIN);
      if (cost < best.cost) best = { cost, area };
    }
  }
  return best;
}

function judged(link: Link, candidate: Candidate, crowd: Crowd, toBeat: number) {
  // Beside its own two states, every route is as crowded as any other.
  const line = outside(candidate.curve, link, CLEARANCE + 9);
  const ofLine = candidate.cost + crowd.line(line);
  if (ofLine >= toBeat) return null;
  const visible = outside(candidate.curve, link, 1);
  const isStunted = link.from !== link.to && distance(visible[0], visible[3]) < SHORTEST_ARROW;
  const label = cheapestLabel(visible, link.label, candidate, crowd);
  const cost = ofLine + label.cost + (isStunted ? 1000 : 0);
  return cost < toBeat ? { visible, line, label: label.area, cost } : null;
}

type Choice = NonNullable<ReturnType<typeof judged>>;

function cheapest(link: Link, candidates: Candidate[], crowd: Crowd) {
  let best: Choice | null = null;
  for (const candidate of candidates) {
    const toBeat: number = best?.cost ?? Infinity;
    if (candidate.cost < toBeat) best = judged(link, candidate, crowd, toBeat) ?? best;
  }
  return best;
}

/** Arrows both ways keep to their own left. Those that go one way only share out both sides. */
function laneOf(link: Link, leaving: Map<Area, Link[]>) {
  const alike = leaving.get(link.from)?.filter(({ to }) => to === link.to) ?? [];
  const isTwoWay = leaving.get(link.to)?.some(({ to }) => to === link.from);
  return LANE * (alike.indexOf(link) + (isTwoWay ? 0.5 : (1 - alike.length) / 2));
}

function asRoute({ visible, label }: Choice): Route {
  const tip = visible[3];
  const end = exit(visible, 1, 0.4, (point) => distance(point, tip) < HEAD_LENGTH);
  return { curve: part(visible, 0, end), tip, label: label.centre };
}

/** `obstacles` are the states, and whatever else the arrows must keep clear of. */
export function route(links: Link[], obstacles: Area[]): Route[] {
  const crowd = new Crowd();
  for (const area of obstacles) crowd.box(area, CLEARANCE, WEIGHTS.state);
  const lay = (choice: Choice | null | undefined, sign: number) => {
    if (!choice) return;
    crowd.line(choice.line, sign * WEIGHTS.line);
    crowd.box(choice.label, LABEL_MARGIN, sign * WEIGHTS.label);
  };
  const leaving = new Map<Area, Link[]>();
  for (const link of links) leaving.set(link.from, [...(leaving.get(link.from) ?? []), link]);
  // Short arrows have the least freedom, and loops the most.
  const span = ({ from, to }: Link) => (from === to ? Number.MAX_VALUE : distance(from.centre, to.centre));
  const ordered = links.toSorted((a, b) => span(a) - span(b));
  const detours = DETOURS.slice(0, Math.ceil(MOST_TRIES / links.length));
  const chosen = new Map<Link, Choice | null>();
  for (const link of links.length <= MOST_ROUTED_TWICE ? [...ordered, ...ordered] : ordered) {
    const candidates = link.from === link.to ? loops(link) : arcs(link, laneOf(link, leaving), detours);
    lay(chosen.get(link), -1);
    chosen.set(link, cheapest(link, candidates, crowd));
    lay(chosen.get(link), 1);
  }
  return links.flatMap((link) => chosen.get(link) ?? []).map(asRoute);
}
