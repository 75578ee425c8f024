// A diagram that can be panned and zoomed.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { IconButton } from "../ui/Icon";
import { Diagram, type DiagramProps } from "./Diagram";
import type { Bundle, Drawing } from "./drawing";
import type { Point } from "./layout.worker";
import { type Placed, usePlaced } from "./usePlaced";

const MARGIN = 26;
const LARGEST_FIT = 1.35;
/** Smaller than this, text cannot be read, so the view opens on one part of the graph. */
const SMALLEST_READABLE = 0.62;

const NEARLY = 0.85;

interface Props extends DiagramProps {
  drawing: Drawing;
  label: string;
  /** The state to keep in sight. */
  focus?: number;
  /** Open on the whole drawing, however small that makes it. */
  overview?: boolean;
  /** Once the drawing has been fitted, a new layout leaves the view where it is. */
  still?: boolean;
  /** Takes a double click beside all nodes and arrows, in the coordinates of the layout. */
  onBlankDoubleClick?: (at: Point) => void;
  isEmphasised?: (bundle: Bundle) => boolean;
  /** Changes the layout before it is drawn. */
  adjust?: (placed: Placed) => Placed;
  /** Is drawn over the diagram, in its coordinates. */
  overlay?: (placed: Placed) => ComponentChildren;
  children?: ComponentChildren;
}

export function Canvas(props: Props) {
  const {
    drawing,
    label,
    focus,
    overview,
    still,
    isEmphasised,
    adjust,
    overlay,
    onBlankDoubleClick,
    children,
    ...diagram
  } = props;
  const frame = useRef<HTMLDivElement>(null);
  const svg = useRef<SVGSVGElement>(null);
  const stage = useRef<SVGGElement>(null);
  const { placed: laidOut, error, isPending } = usePlaced(drawing, frame, isEmphasised);
  const placed = laidOut && (adjust?.(laidOut) ?? laidOut);
  const movedByHand = useRef(false);
  const zoomer = useMemo(
    () =>
      zoom<SVGSVGElement, unknown>()
        .scaleExtent([0.02, 4])
        .clickDistance(4)
        .extent(() => [
          [0, 0],
          [frame.current?.clientWidth || 1, frame.current?.clientHeight || 1],
        ])
        .on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
          movedByHand.current ||= Boolean(sourceEvent);
          stage.current?.setAttribute("transform", transform.toString());
        }),
    [],
  );

  const centreOf = (state?: number) =>
    placed?.layout.centres[placed.drawing.shapes.findIndex((shape) => shape.state.id === state)];

  const fit = (smallest: number) => {
    const { clientWidth: width = 0, clientHeight: height = 0 } = frame.current ?? {};
    if (!placed || !svg.current || width <= 2 * MARGIN || height <= 2 * MARGIN) return;
    const { layout } = placed;
    const [left, top] = layout.origin ?? [0, 0];
    const whole = Math.min(
      (width - 2 * MARGIN) / layout.width,
      (height - 2 * MARGIN) / layout.height,
      LARGEST_FIT,
    );
    // A drawing that nearly fits is better seen whole than with its edge cut off.
    const scale = whole > NEARLY * smallest ? whole : smallest;
    const [x, y] = centreOf(focus) ?? layout.centres[0] ?? [0, 0];
    const offset = (room: number, size: number, centre: number) =>
      size * scale <= room - 2 * MARGIN + 1
        ? (room - size * scale) / 2
        : Math.min(MARGIN, Math.max(room - MARGIN - size * scale, room / 2 - centre * scale));
    const transform = zoomIdentity
      .translate(offset(width, layout.width, x - left), offset(height, layout.height, y - top))
      .scale(scale)
      .translate(-left, -top);
    select(svg.current).call(zoomer.transform, transform);
    movedByHand.current = false;
  };

  const bringIntoSight = (state?: number) => {
    const centre = centreOf(state);
    if (!centre || !svg.current || !frame.current) return;
    const [x, y] = zoomTransform(svg.current).apply(centre);
    const { clientWidth: width, clientHeight: height } = frame.current;
    if (width && (x < MARGIN || y < MARGIN || x > width - MARGIN || y > height - MARGIN)) {
      select(svg.current).call(zoomer.translateTo, ...centre);
    }
  };

  const zoomBy = (factor: number) => {
    movedByHand.current = true;
    if (svg.current) select(svg.current).call(zoomer.scaleBy, factor);
  };

  const open = useRef(() => {});
  open.current = () => fit(overview ? 0 : SMALLEST_READABLE);
  const hasOpened = useRef(false);

  useLayoutEffect(() => {
    if (!(still && hasOpened.current)) open.current();
    hasOpened.current = Boolean(laidOut);
  }, [laidOut?.layout]);

  useLayoutEffect(() => {
    if (!svg.current || !frame.current) return;
    select(svg.current).call(zoomer).on("dblclick.zoom", null);
    const observer = new ResizeObserver(() => movedByHand.current || open.current());
    observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => bringIntoSight(focus), [focus]);

  const onFocusIn = ({ target }: FocusEvent) => {
    if (target instanceof SVGElement && target.matches(":focus-visible"))
      bringIntoSight(Number(target.dataset.state));
  };

  const onDblClick = ({ target, clientX, clientY }: MouseEvent) => {
    if (target !== svg.current) return;
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(stage.current?.getScreenCTM()?.inverse());
    onBlankDoubleClick?.([x, y]);
  };

  return (
    <div class="canvas" ref={frame} aria-busy={isPending} onFocusIn={onFocusIn}>
      {/* biome-ignore lint/a11y/useSemanticElements: no HTML element can hold SVG shapes */}
      <svg ref={svg} role="group" aria-label={label} onDblClick={onDblClick}>
        <g ref={stage}>
          {placed && <Diagram placed={placed} {...diagram} />}
          {placed && overlay?.(placed)}
        </g>
      </svg>
      {(error || isPending) && (
        <p class={`canvas-note ${error ? "" : "delayed"}`}>{error ?? "Laying out…"}</p>
      )}
      <div class="zoom">
        <IconButton icon="plus" label="Zoom in" onClick={() => zoomBy(1.3)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => zoomBy(1 / 1.3)} />
        <IconButton icon="fit" label="Fit the graph" onClick={() => fit(0)} />
      </div>
      {children}
    </div>
  );
}
