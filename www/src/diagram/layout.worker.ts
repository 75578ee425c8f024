// Graphviz, off the main thread. It sees only numbers and sizes, never a name from the model.

import { instance } from "@viz-js/viz";
import { expose } from "comlink";

export type Point = [x: number, y: number];

export interface Box {
  width: number;
  height: number;
}

export interface Sketch {
  nodes: Box[];
  edges: { from: number; to: number; label: Box; emphasis: boolean }[];
  /** The shape of the space to fill. */
  frame: Box;
}

export interface Layout extends Box {
  /** The top left corner, where that is not [0, 0]. */
  origin?: Point;
  centres: Point[];
  edges: { curve: Point[]; tip: Point; label: Point }[];
}

interface GraphvizJson {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

const POINTS_PER_INCH = 72;
/** Past this many edges, layers take too long and a force-directed layout is used. */
const MOST_LAYERED_EDGES = 320;
/** Up to this many, both directions are tried. */
const MOST_EDGES_TRIED_TWICE = 80;

const graphviz = instance();

function dot({ nodes, edges }: Sketch, settings: string, withLabels: boolean) {
  const inches = (points: number) => (points / POINTS_PER_INCH).toFixed(3);
  const placeholder = ({ width, height }: Box) =>
    `<<table border="0" cellpadding="0" cellspacing="0"><tr><td fixedsize="true" width="${Math.ceil(width)}" height="${Math.ceil(height)}"></td></tr></table>>`;
  // Graphviz nests the loops of a node and lets their labels collide, so each gets a side of its own.
  const loops = new Map<number, number>();
  const ports = (from: number, to: number) => {
    if (from !== to) return "";
    loops.set(from, (loops.get(from) ?? -1) + 1);
    const side = settings.includes("LR") ? "s" : "w";
    return (loops.get(from) ?? 0) % 2 ? `tailport=${side} headport=${side}` : "";
  };
  return [
    `digraph { ${settings}; node [shape=box fixedsize=true label=""]; edge [arrowsize=0.8];`,
    ...nodes.map(({ width, height }, id) => `${id} [width=${inches(width)} height=${inches(height)}];`),
    ...edges.map(
      ({ from, to, label, emphasis }, id) =>
        `${from} -> ${to} [id=${id} ${ports(from, to)} ${withLabels ? `weight=${emphasis ? 8 : 1} label=${placeholder(label)}` : ""}];`,
    ),
    "}",
  ].join("\n");
}

function read(json: GraphvizJson): Layout {
  const [left = 0, bottom = 0, right = 0, top = 0] = json.bb.split(",").map(Number);
  const point = (text: string): Point => {
    const [x = 0, y = 0] = text.replace("e,", "").split(",").map(Number);
    return [x - left, top - y];
  };
  const layout: Layout = { width: right - left, height: top - bottom, centres: [], edges: [] };
  for (const { name, pos } of json.objects ?? []) layout.centres[Number(name)] = point(pos);
  for (const { id, pos, lp } of json.edges ?? []) {
    const [tip = [0, 0], ...curve] = pos.trim().split(/\s+/).map(point);
    const [start = tip] = curve;
    const middle: Point = [(start[0] + tip[0]) / 2, (start[1] + tip[1]) / 2];
    layout.edges[Number(id)] = { curve, tip, label: lp ? point(lp) : middle };
  }
  return layout;
}

async function layOut(sketch: Sketch): Promise<Layout> {
  const viz = await graphviz;
  const run = (engine: string, settings: string) =>
    read(JSON.parse(viz.renderString(dot(sketch, settings, engine === "dot"), { engine, format: "json0" })));
  if (sketch.edges.length > MOST_LAYERED_EDGES) {
    return run("neato", 'overlap=vpsc; sep="+12"; maxiter=60; edge [len=2.2]');
  }
  const layered = (direction: string) =>
    run("dot", `rankdir=${direction}; nodesep=0.28; ranksep=0.3; mclimit=0.6; nslimit=8`);
  const down = layered("TB");
  if (sketch.edges.length > MOST_EDGES_TRIED_TWICE) return down;
  const across = layered("LR");
  const scale = ({ width, height }: Box) =>
    Math.min(sketch.frame.width / width, sketch.frame.height / height, 1.2);
  return scale(across) >= scale(down) ? across : down;
}

export type LayOut = typeof layOut;
expose(layOut);
