// Puts the nodes on a grid of the frame's shape, for graphs whose layers would be too long to be read.

import type { Box, Point, Sketch } from "./sketch";

/** Cells for each node. The spare ones let arrows pass. */
const SLACK = 1.15;
const ROW_GAP = 52;
const MOST_STRETCH = 1.5;
/** What an arrow pays, beside its length, to cross another and to pass over a node. */
const CROSSING = 1.5;
const COVERING = 4;
/** About how many pairs of things the search may compare. */
const EFFORT = 6e7;

interface Link {
  ends: [Point, Point];
  weight: number;
}

function gridFor({ nodes, edges, frame }: Sketch) {
  const labels = edges.map(({ label }) => label.width).sort((a, b) => a - b);
  const usualLabel = labels[Math.floor(labels.length * 0.75)] ?? 0;
  // Many arrows to a node need more room between the nodes.
  const density = Math.min(Math.max(1, Math.sqrt(edges.length / nodes.length / 2.5)), 2);
  const gap: Box = {
    width: density * Math.min(Math.max(1.6 * usualLabel, 56), 130),
    height: density * ROW_GAP,
  };
  const options = nodes.map((_, index) => {
    const columns = index + 1;
    const rows = Math.ceil(Math.floor(nodes.length * SLACK) / (index + 1));
    const along = (side: keyof Box, cells: number) => {
      const pitch = Math.max(...nodes.map((node) => node[side])) + gap[side];
      return { pitch, scale: frame[side] / (cells * pitch - gap[side]) };
    };
    const across = along("width", columns);
    const down = along("height", rows);
    const scale = Math.min(across.scale, down.scale);
    const stretched = (side: typeof across) => side.pitch * Math.min(side.scale / scale, MOST_STRETCH);
    return { columns, rows, scale, pitch: [stretched(across), stretched(down)] as Point };
  });
  return options.reduce((best, option) => (option.scale > best.scale ? option : best));
}

/** Deals the points into columns, with their longest axis along the grid's. */
function dealt(points: Point[], columns: number, rows: number): Point[] {
  const mean = (of: (point: Point) => number) =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const midX = mean(([x]) => x);
  const midY = mean(([, y]) => y);
  const axis = Math.atan2(
    2 * mean(([x, y]) => (x - midX) * (y - midY)),
    mean(([x, y]) => (x - midX) ** 2 - (y - midY) ** 2),
  );
  const angle = axis / 2 + (rows > columns ? Math.PI / 2 : 0);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const turned = points.map(([x, y], node) => ({ node, x: x * cos + y * sin, y: y * cos - x * sin }));
  turned.sort((a, b) => a.x - b.x);
  const cells: Point[] = [];
  const startOf = (column: number) => Math.floor((column * points.length) / columns);
  for (let column = 0; column < columns; column++) {
    const members = turned.slice(startOf(column), startOf(column + 1)).sort((a, b) => a.y - b.y);
    for (const [row, { node }] of members.entries()) cells[node] = [column, row];
  }
  return cells;
}

const turn = (a: Point, b: Point, c: Point) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

const cross = ({ ends: one }: Link, { ends: other }: Link) =>
  turn(one[0], one[1], other[0]) * turn(one[0], one[1], other[1]) < 0 &&
  turn(other[0], other[1], one[0]) * turn(other[0], other[1], one[1]) < 0;

function covers({ ends }: Link, cell: Point) {
  const [a, b] = ends;
  const isBetween = (cell[0] - a[0]) * (cell[0] - b[0]) + (cell[1] - a[1]) * (cell[1] - b[1]) < 0;
  return isBetween && turn(a, b, cell) ** 2 < 0.16 * ((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2);
}

/** Simulated annealing: moves and swaps cells in place. Its dice are fixed, so a sketch always looks the same. */
function anneal(cells: Point[], links: Link[], columns: number, rows: number) {
  const linksAt = new Map(cells.map((cell) => [cell, links.filter(({ ends }) => ends.includes(cell))]));
  const costAt = (cell?: Point) => {
    if (!cell) return 0;
    let cost = 0;
    for (const link of linksAt.get(cell) ?? []) {
      const [a, b] = link.ends;
      cost += link.weight * ((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2) ** 0.8;
      for (const other of links) if (cross(link, other)) cost += CROSSING;
      for (const other of cells) if (covers(link, other)) cost += COVERING;
    }
    for (const link of links) if (covers(link, cell)) cost += COVERING;
    return cost;
  };
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const near = (place: number, count: number) =>
    Math.min(count - 1, Math.max(0, place + Math.round((random() - 0.5) * 4)));
  const perTry = 8 * (links.length / cells.length + 1) * (links.length + cells.length);
  const tries = Math.min(EFFORT / perTry, 600 * cells.length);
  for (let done = 0; done < tries; done++) {
    const cell = cells[done % cells.length] ?? [0, 0];
    const here: Point = [...cell];
    const there: Point = [near(cell[0], columns), near(cell[1], rows)];
    const other = cells.find(([x, y]) => x === there[0] && y === there[1]);
    if (other === cell) continue;
    const put = (mine: Point, theirs: Point) => {
      [cell[0], cell[1]] = mine;
      if (other) [other[0], other[1]] = theirs;
    };
    const before = costAt(cell) + costAt(other);
    put(there, here);
    const heat = 2.5 * (1 - done / tries) ** 1.5;
    if (costAt(cell) + costAt(other) - before > -heat * Math.log(random())) put(here, there);
  }
}

/** The centres of the nodes. `rough` is any layout that keeps neighbours together. */
export function onGrid(sketch: Sketch, rough: Point[]): Point[] {
  const { columns, rows, pitch } = gridFor(sketch);
  const cells = dealt(rough, columns, rows);
  const links = sketch.edges.flatMap(({ from, to, emphasis }): Link[] => {
    const a = cells[from];
    const b = cells[to];
    return a && b && a !== b ? [{ ends: [a, b], weight: emphasis ? 3 : 1 }] : [];
  });
  anneal(cells, links, columns, rows);
  // Mirrored so that the first node, where reading starts, is towards the top left.
  const [firstX, firstY] = cells[0] ?? [0, 0];
  const signX = 2 * firstX < columns ? 1 : -1;
  const signY = 2 * firstY < rows ? 1 : -1;
  return cells.map(([x, y]) => [signX * x * pitch[0], signY * y * pitch[1]]);
}
