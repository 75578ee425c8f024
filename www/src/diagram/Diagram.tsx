// The shapes of a graph, in the coordinates of its layout.

import { useState } from "preact/hooks";
import { stateTitle } from "../state/conditions";
import type { TokenPlace } from "../state/playback";
import { Arrow, curveOf, Lines } from "./Arrow";
import { type Bundle, LINE_HEIGHT, type Shape } from "./drawing";
import type { Point } from "./layout.worker";
import { Token } from "./Token";
import type { Placed } from "./usePlaced";

export interface NodeLook {
  /** Class names from graph.css. */
  marks?: string;
  /** A word above the node. */
  tag?: string;
  /** Follows the state's number. */
  note?: string;
}

export interface DiagramProps {
  nodeLook?: (shape: Shape) => NodeLook;
  edgeMarks?: (bundle: Bundle) => string;
  token?: TokenPlace;
  onSelect?: (shape: Shape) => void;
  onExpand?: (shape: Shape) => void;
  /** Takes a double click on a node, in place of `onExpand`. */
  onOpen?: (shape: Shape) => void;
  onSelectEdge?: (bundle: Bundle) => void;
}

const ARROW_STEPS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

function Figure({ shape, look }: { shape: Shape; look: NodeLook }) {
  const { width, height, state, lines, numbered, caption } = shape;
  const box = (inset: number) => ({
    x: inset - width / 2,
    y: inset - height / 2,
    width: width - 2 * inset,
    height: height - 2 * inset,
    rx: 10 - inset,
  });
  const note = [caption, look.note].filter(Boolean).join(" · ");
  return (
    <>
      <title>
        {[state.label, stateTitle(state, caption), look.tag, look.note].filter(Boolean).join(", ")}
      </title>
      <rect class="halo" {...box(-4)} />
      <rect class="body" {...box(0)} />
      {state.marked && <rect class="ring" {...box(3)} />}
      {state.initial && (
        <path
          class="entry"
          d="M-14 -14L-1 -1M-8 -2L0 0L-2 -8"
          transform={`translate(${3 - width / 2} ${3 - height / 2})`}
        />
      )}
      <Lines lines={lines} at={[0, numbered ? -LINE_HEIGHT / 2 : 0]} />
      {numbered && <Lines class="number" lines={[note]} at={[0, (lines.length * LINE_HEIGHT) / 2]} />}
      {look.tag && (
        <g class="tag" transform={`translate(${width / 2 - 4} ${-height / 2 - 2})`}>
          <rect
            x={-look.tag.length * 6.5 - 10}
            y={-8}
            width={look.tag.length * 6.5 + 10}
            height={15}
            rx={7}
          />
          <text x={-look.tag.length * 3.25 - 5}>{look.tag}</text>
        </g>
      )}
    </>
  );
}

function More({ shape, at, onExpand }: { shape: Shape; at: Point; onExpand: (shape: Shape) => void }) {
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keyboard expands with + on the node itself
    <g
      class="more"
      transform={`translate(${at[0] + shape.width / 2} ${at[1] + shape.height / 2})`}
      onClick={() => onExpand(shape)}
    >
      <title>Show {shape.hidden} more from here</title>
      <circle r={9} />
      <text>+{shape.hidden > 9 ? "" : shape.hidden}</text>
    </g>
  );
}

export function Diagram({
  placed,
  nodeLook,
  edgeMarks,
  token,
  onSelect,
  onExpand,
  onOpen = onExpand,
  onSelectEdge,
}: DiagramProps & { placed: Placed }) {
  const { drawing, layout } = placed;
  // The graph is one tab stop, and the arrow keys move within it.
  const [focused, setFocused] = useState(0);
  const onKey = (event: KeyboardEvent, shape: Shape, index: number) => {
    const step = ARROW_STEPS[event.key];
    const nodes = (event.currentTarget as SVGGElement).parentElement?.querySelectorAll<SVGGElement>(".node");
    if (step) nodes?.[(index + step + nodes.length) % nodes.length]?.focus();
    else if (event.key === "Enter" || event.key === " ") onSelect?.(shape);
    else if (event.key === "+") onExpand?.(shape);
    else return;
    event.preventDefault();
  };
  return (
    <g class="diagram">
      {drawing.bundles.map((bundle, index) => {
        const route = layout.edges[index];
        return (
          route && (
            // biome-ignore lint/a11y/noStaticElementInteractions: the inspector lists the same transitions for the keyboard
            <g key={index} onClick={onSelectEdge && (() => onSelectEdge(bundle))}>
              {onSelectEdge && <path class="reach" d={curveOf(route)} />}
              <Arrow bundle={bundle} route={route} marks={edgeMarks?.(bundle)} />
            </g>
          )
        );
      })}
      {drawing.shapes.map((shape, index) => {
        const { id } = shape.state;
        const look = nodeLook?.(shape) ?? {};
        const interactive = onSelect && {
          role: "button" as const,
          tabindex: index === Math.min(focused, drawing.shapes.length - 1) ? 0 : -1,
          onClick: () => onSelect(shape),
          onDblClick: () => onOpen?.(shape),
          onFocus: () => setFocused(index),
          onKeyDown: (event: KeyboardEvent) => onKey(event, shape, index),
        };
        return (
          <g
            key={shape.key}
            class={`node ${look.marks ?? ""} ${token?.state === id ? "current" : ""}`}
            data-state={id}
            transform={`translate(${layout.centres[index]})`}
            {...interactive}
          >
            <Figure shape={shape} look={look} />
          </g>
        );
      })}
      {onExpand &&
        drawing.shapes.map((shape, index) => {
          const at = layout.centres[index];
          return (
            at && shape.hidden > 0 && <More key={shape.state.id} shape={shape} at={at} onExpand={onExpand} />
          );
        })}
      {token && <Token placed={placed} place={token} />}
    </g>
  );
}
