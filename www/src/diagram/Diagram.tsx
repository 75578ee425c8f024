// The shapes of a graph, in the coordinates of its layout.

import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { printing } from "../state/view";
import { Arrow, curveOf } from "./Arrow";
import { type Bundle, type Shape, ticksOf } from "./drawing";
import { Figure, type NodeLook, Tag, tagSpot } from "./Figure";
import { type Detail, growthAt, labelsOf, letteringAt, levelsOf } from "./lettering";
import type { Point } from "./sketch";
import { type Place, Token } from "./Token";
import type { Placed } from "./usePlaced";

export type { NodeLook };

export interface DiagramProps {
  nodeLook?: (shape: Shape, detail: Detail) => NodeLook;
  edgeMarks?: (bundle: Bundle) => string;
  token?: Place;
  onSelect?: (shape: Shape) => void;
  onExpand?: (shape: Shape) => void;
  /** Takes a double click on a node, in place of `onExpand`. */
  onOpen?: (shape: Shape) => void;
  onSelectEdge?: (bundle: Bundle) => void;
  /** Makes each folded wait a button. */
  onOpenWait?: (bundle: Bundle) => void;
  /** Lies under the shapes, and is exported with them. */
  backdrop?: ComponentChildren;
}

const ARROW_STEPS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };
/** Lines, heads and badges grow against the zoom too, but no further than this. */
const MOST_WEIGHT = 14;
/** A figure of more states than this could not be read on a page with all its labels. */
const MOST_PRINTED = 40;

/** The graph is one tab stop, and the arrow keys move within it. */
function onKey(event: KeyboardEvent, actions: Record<string, (() => void) | undefined>) {
  const step = ARROW_STEPS[event.key];
  const action = actions[event.key === " " ? "Enter" : event.key];
  const own = event.currentTarget as SVGGElement;
  const all = (selector: string) => own.parentElement?.querySelectorAll<SVGGElement>(selector) ?? [];
  const stops = [...all(".node"), ...all(".wait")];
  if (step) stops.at((stops.indexOf(own) + step) % stops.length)?.focus();
  else if (action) action();
  else return;
  event.preventDefault();
}

function More({
  shape,
  at,
  growth,
  onClick,
}: {
  shape: Shape;
  at: Point;
  growth: number;
  onClick: () => void;
}) {
  const out = 5 * (growth - 1);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keyboard expands with + on the node itself
    <g
      class="more"
      transform={`translate(${at[0] + shape.width / 2 + out} ${at[1] + shape.height / 2 + out})`}
      onClick={onClick}
    >
      <title>Show {shape.hidden} more from here</title>
      <circle r={9 * growth} />
      <text style={{ fontSize: `${10 * growth}px` }}>+{shape.hidden > 9 ? "" : shape.hidden}</text>
    </g>
  );
}

export function Diagram(props: DiagramProps & { placed: Placed; scale?: number }) {
  const { placed, nodeLook, edgeMarks, token, onSelect, onExpand, onOpen = onExpand } = props;
  const { onSelectEdge, onOpenWait } = props;
  const { drawing, layout } = placed;
  const scale = printing.value && drawing.shapes.length <= MOST_PRINTED ? 1 : (props.scale ?? 1);
  const [focused, setFocused] = useState(0);
  const levels = useMemo(() => levelsOf(drawing.shapes), [drawing]);
  const lettering = letteringAt(levels, scale);
  const isDots = lettering.detail === "dots";
  const weight = Math.min(Math.max(1, 0.8 * growthAt(scale)), MOST_WEIGHT);
  const looks = drawing.shapes.map((shape) => nodeLook?.(shape, lettering.detail) ?? {});
  const marks = drawing.bundles.map((bundle) => edgeMarks?.(bundle) ?? "");
  const centres = new Map(drawing.shapes.map(({ state }, index) => [state.id, layout.centres[index]]));
  const tags = drawing.shapes.flatMap((shape, index) => {
    const look = looks[index];
    const centre = layout.centres[index];
    return look?.tag && centre
      ? { key: shape.key, look, spot: tagSpot(look.tag, shape, centre, lettering) }
      : [];
  });
  const needed = drawing.bundles.map((bundle, index) => Boolean(marks[index]) || ticksOf(bundle) > 1);
  const tagSpots = tags.map(({ spot }) => spot);
  const labels = useMemo(
    () => (isDots ? [] : labelsOf(placed, scale, tagSpots, needed)),
    [drawing, layout, scale, JSON.stringify([tagSpots, needed])],
  );

  const asWait = (bundle: Bundle) => {
    if (!onOpenWait || ticksOf(bundle) < 2) return;
    const onKeyDown = (event: KeyboardEvent) => {
      const open = () => {
        // The arrow is about to go, and the focus must not go with it.
        const diagram = (event.currentTarget as SVGGElement).parentElement;
        diagram?.querySelector<SVGGElement>(`[data-state="${bundle.from}"]`)?.focus();
        onOpenWait(bundle);
      };
      onKey(event, { Enter: open, "+": open });
    };
    const onClick = () => onOpenWait(bundle);
    return { class: "wait", role: "button" as const, tabindex: -1, onClick, onKeyDown };
  };

  return (
    <g class="diagram" data-detail={lettering.detail} style={{ "--weight": weight }}>
      {props.backdrop}
      {drawing.bundles.map((bundle, index) => {
        const route = layout.edges[index];
        const wait = asWait(bundle);
        const label = labels[index];
        const title = wait ? `Open the wait of ${ticksOf(bundle)} ticks` : !label && bundle.lines.join(" ");
        return (
          route && (
            // biome-ignore lint/a11y/noStaticElementInteractions: the inspector lists the same transitions for the keyboard
            <g key={index} onClick={onSelectEdge && (() => onSelectEdge(bundle))} {...wait}>
              {title && <title>{title}</title>}
              {(onSelectEdge || wait) && <path class="reach" d={curveOf(route)} />}
              <Arrow
                bundle={bundle}
                route={{ ...route, label: label?.at ?? route.label }}
                marks={`${marks[index]} ${ticksOf(bundle) > 1 ? "folded" : ""}`}
                growth={label?.growth ?? 0}
                weight={weight}
                between={isDots ? [centres.get(bundle.from), centres.get(bundle.to)] : undefined}
              />
            </g>
          )
        );
      })}
      {drawing.shapes.map((shape, index) => {
        const { id } = shape.state;
        const look = looks[index] ?? {};
        const interactive = onSelect && {
          role: "button" as const,
          tabindex: index === Math.min(focused, drawing.shapes.length - 1) ? 0 : -1,
          onClick: () => onSelect(shape),
          onDblClick: () => onOpen?.(shape),
          onFocus: () => setFocused(index),
          onKeyDown: (event: KeyboardEvent) =>
            onKey(event, { Enter: () => onSelect(shape), "+": () => onExpand?.(shape) }),
        };
        return (
          <g
            key={shape.key}
            class={`node ${look.marks ?? ""} ${token?.state === id && !token.share ? "current" : ""}`}
            data-state={id}
            transform={`translate(${layout.centres[index]})`}
            {...interactive}
          >
            <Figure shape={shape} look={look} lettering={lettering} name={lettering.names[index]} />
          </g>
        );
      })}
      {onExpand &&
        !isDots &&
        drawing.shapes.map((shape, index) => {
          const at = layout.centres[index];
          return (
            at &&
            shape.hidden > 0 && (
              <More
                key={shape.state.id}
                shape={shape}
                at={at}
                growth={Math.min(weight, 2)}
                onClick={() => onExpand(shape)}
              />
            )
          );
        })}
      {tags.map(({ key, look, spot }) => (
        <Tag key={key} look={look} spot={spot} growth={lettering.growth} />
      ))}
      {token && <Token placed={placed} place={token} weight={weight} isCentred={isDots} />}
    </g>
  );
}
