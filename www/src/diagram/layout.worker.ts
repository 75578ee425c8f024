// Graphviz, off the main thread. It sees only numbers and sizes, never a name from the model.

import { instance } from "@viz-js/viz";
import { expose } from "comlink";
import type { Box, Layout, Point, Sketch } from "./sketch";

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
/** Layers are easiest to follow. They give way to a grid below this scale, if that is larger by the factor after it. */
const READABLE = 0.7;
const WORTH_PACKING = 1.2;
/** Below this scale, layers have no room for labels that can be read, and a grid may be smaller by that factor. */
const CRAMPED = 0.58;
const MOST_PACKED = 150;
/** About how much of a frame stays empty. */
const BORDER = 30;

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
  const { nodes, edges, frame, keepsLayers } = sketch;
  const scale = ({ width, height }: Box) =>
    Math.min((frame.width - BORDER) / width, (frame.height - BORDER) / height, 1.2);
  const layered = (direction: string) =>
    run("dot", `rankdir=${direction}; nodesep=0.28; ranksep=0.3; mclimit=0.6; nslimit=8`);
  const plain = () => {
    if (edges.length > MOST_LAYERED_EDGES) {
      const ratio = (frame.height / frame.width).toFixed(2);
      return run("neato", `overlap=vpsc; sep="+24"; maxiter=60; ratio=${ratio}; edge [len=6]`);
    }
    const down = layered("TB");
    if (edges.length > MOST_EDGES_TRIED_TWICE) return down;
    const across = layered("LR");
    return scale(across) >= scale(down) ? across : down;
  };
  if (keepsLayers || nodes.length > MOST_PACKED || edges.length > 4 * MOST_PACKED) return plain();
  // Graphviz has two sides of a node for its loops, and the labels of more collide.
  const loopsAt = (node: number) => edges.filter(({ from, to }) => from === node && to === node).length;
  const usual = nodes.some((_, node) => loopsAt(node) > 2) ? null : plain();
  if (usual && scale(usual) >= READABLE) return usual;
  const { packed } = await import("./packed");
  const onGrid = packed(sketch, run("neato", "maxiter=200").centres);
  const isLayeredBetter =
    usual && scale(onGrid) < scale(usual) * (scale(usual) < CRAMPED ? 1 / WORTH_PACKING : WORTH_PACKING);
  return isLayeredBetter ? usual : onGrid;
}

export type LayOut = typeof layOut;
expose(layOut);
