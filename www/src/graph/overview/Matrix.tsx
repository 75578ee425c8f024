// Many groups as a table: some components down the side and the others along the top. Only arrows that matter
// are drawn, since all of them would hide it.

import { useMemo, useRef } from "preact/hooks";
import type { Group } from "retick";
import { Lines } from "../../diagram/Arrow";
import { Diagram, type DiagramProps } from "../../diagram/Diagram";
import { type Bundle, type Drawing, LINE_HEIGHT, NODE_FONT, type Shape, widest } from "../../diagram/drawing";
import { type Area, frameAround } from "../../diagram/geometry";
import { growthAt } from "../../diagram/lettering";
import { route } from "../../diagram/routing";
import type { Box, Point } from "../../diagram/sketch";
import { Viewport, type ViewportProps } from "../../diagram/Viewport";
import { useSize } from "../../ui/useSize";
import { counted, shortened } from "../../ui/words";
import { worstOf } from "./picture";

const CELL_HEIGHT = 40;
const GAP: Box = { width: 26, height: 34 };
const LONGEST_HEADING = 20;
/** Spare width goes between the columns, for the arrows, up to this much. */
const MOST_SPREAD = 90;
/** Headings grow against the zoom, as far as the gaps let them. */
const HEADING_GROWTH = 1.2;

const inWords = ({ worst_ticks: ticks }: Group) => (ticks === null ? "loses" : `≤ ${counted(ticks, "tick")}`);

interface Heading extends Area {
  lines: string[];
}

/** The first `split` labels of a group give its row, and the others its column. */
function arranged(groups: Group[], cell: Box, split: number, spread = 0) {
  const keys = groups.map(({ labels }) =>
    [labels.slice(0, split), labels.slice(split)].map((each) => JSON.stringify(each)),
  );
  const distinct = (side: 0 | 1) => [...new Set(keys.map((key) => key[side] ?? ""))];
  const rows = distinct(0);
  const columns = distinct(1);
  const heading = (key: string) => {
    const lines = (JSON.parse(key) as string[]).map((label) => shortened(label, LONGEST_HEADING));
    return { lines, width: widest(lines, NODE_FONT) * HEADING_GROWTH, height: lines.length * LINE_HEIGHT };
  };
  const sides = rows.map(heading);
  const tops = columns.map(heading);
  const across = spread + Math.max(cell.width + GAP.width, ...tops.map(({ width }) => width + GAP.width / 2));
  const down = Math.max(cell.height + GAP.height, ...sides.map(({ height }) => height + GAP.height / 3));
  const left = (cell.width + GAP.width + Math.max(...sides.map(({ width }) => width))) / 2;
  const headings: Heading[] = [
    ...sides.map((side, row): Heading => ({ ...side, centre: [-left, row * down] })),
    ...tops.map(
      (top, column): Heading => ({
        ...top,
        centre: [column * across, -(cell.height + GAP.height + top.height) / 2],
      }),
    ),
  ];
  const cells = keys.map(([row = "", column = ""]): Area => {
    const centre: Point = [columns.indexOf(column) * across, rows.indexOf(row) * down];
    return { ...cell, centre };
  });
  return { split, columns: columns.length, headings, cells, extent: frameAround([...headings, ...cells]) };
}

/** Of all ways to share the components between rows and columns, the one that fills the frame best. */
function bestFor(groups: Group[], cell: Box, frame: Box) {
  const scale = ({ extent }: { extent: Box }) =>
    Math.min(frame.width / extent.width, frame.height / extent.height);
  const options = (groups[0]?.labels ?? []).slice(1).map((_, place) => arranged(groups, cell, place + 1));
  const best = options.reduce((one, other) => (scale(other) > scale(one) ? other : one));
  const spare = (frame.width / scale(best) - best.extent.width) / best.columns;
  return arranged(groups, cell, best.split, Math.min(spare, MOST_SPREAD));
}

interface Props extends DiagramProps, ViewportProps {
  groups: Group[];
  drawing: Drawing;
  shows: (bundle: Bundle) => boolean;
}

export function Matrix(props: Props) {
  const { groups, drawing, shows } = props;
  const svg = useRef<SVGSVGElement>(null);
  const { width, height } = useSize(svg);
  const table = useMemo(() => {
    const captions = [...drawing.shapes.map(({ caption }) => caption), ...groups.map(inWords)];
    const cell = { width: widest(captions, NODE_FONT) + 16, height: CELL_HEIGHT };
    const shapes = drawing.shapes.map((shape, place): Shape => {
      const own = groups.slice(place, place + 1);
      const lines = own.map(inWords);
      const state = { ...shape.state, label: `${shape.state.label}, ${lines}` };
      return { ...shape, ...cell, state, lines, under: [], short: [own.map(worstOf)] };
    });
    return { shapes, ...bestFor(groups, cell, { width: width || 1, height: height || 1 }) };
  }, [drawing, width, height]);
  const bundles = drawing.bundles.filter(shows);
  const placed = useMemo(() => {
    const { shapes, cells, headings, extent } = table;
    const areas = new Map(shapes.map(({ state }, place) => [state.id, cells[place]]));
    const links = bundles.flatMap(({ from: source, to: target, label }) => {
      const from = areas.get(source);
      const to = areas.get(target);
      return from && to ? { from, to, label } : [];
    });
    // An arrow that went round the headings would leave the picture.
    const [left, top] = extent.origin;
    const roof: Area = {
      centre: [left + extent.width / 2, top],
      width: extent.width,
      height: -2 * top - CELL_HEIGHT - GAP.height,
    };
    const edges = route(links, [...cells, ...headings, roof]);
    return {
      drawing: { shapes, bundles },
      layout: { ...extent, centres: cells.map(({ centre }) => centre), edges },
    };
  }, [table, bundles.map(({ from, to }) => `${from} ${to}`).join()]);
  const headings = (scale: number) =>
    table.headings.map(({ lines, centre }) => (
      <Lines
        key={centre.join()}
        class="heading"
        lines={lines}
        at={centre}
        growth={Math.min(growthAt(scale), HEADING_GROWTH)}
      />
    ));
  return (
    <Viewport
      {...props}
      svg={svg}
      extent={table.extent}
      version={table}
      picture={(scale) => <Diagram {...props} placed={placed} scale={scale} backdrop={headings(scale)} />}
    />
  );
}
