// What lies where on a diagram, by the cells of a grid, so that the cost of a route is quick to tell.

import { type Area, type Curve, coordinate, distance } from "./geometry";

const CELL = 8;
const MOST_SAMPLES = 150;
/** The grid wraps round. Things that far apart may seem to meet, which costs a needless detour at worst. */
const SIDE = 512;

const index = (position: number) => Math.round(position / CELL);
const cell = (column: number, row: number) => (column & (SIDE - 1)) * SIDE + (row & (SIDE - 1));

/** Each method adds `weight` to the cells that a shape covers, and gives the sum of what they held. */
export class Crowd {
  #weights = new Int16Array(SIDE * SIDE);

  #cover(at: number, weight: number) {
    const held = this.#weights[at] ?? 0;
    this.#weights[at] = held + weight;
    return held;
  }

  box({ centre, width, height }: Area, margin: number, weight = 0) {
    const left = index(centre[0] - width / 2 - margin);
    const right = index(centre[0] + width / 2 + margin);
    const top = index(centre[1] - height / 2 - margin);
    const bottom = index(centre[1] + height / 2 + margin);
    let sum = 0;
    for (let column = left; column <= right; column++)
      for (let row = top; row <= bottom; row++) sum += this.#cover(cell(column, row), weight);
    return sum;
  }

  line(curve: Curve, weight = 0) {
    const length = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
    const samples = Math.min(Math.ceil((1.5 * length) / CELL) + 1, MOST_SAMPLES);
    let sum = 0;
    for (let step = 0; step <= samples; step++) {
      const t = step / samples;
      sum += this.#cover(cell(index(coordinate(curve, 0, t)), index(coordinate(curve, 1, t))), weight);
    }
    return sum;
  }
}
