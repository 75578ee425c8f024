// A picture that can be panned, zoomed and fitted.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { IconButton } from "../ui/Icon";
import type { Extent, Point } from "./sketch";

const MARGIN = 20;
const LARGEST_FIT = 1.35;
/** A picture that would be smaller than this opens on one part, at the scale after it. */
const SMALLEST_WHOLE = 0.42;
const PART = 0.74;
/** The picture is drawn again each time the scale has changed by this factor. */
const GRAIN = 1.06;
/** A still view is fitted again once it has less than this share of its height. */
const STILL_HEIGHT = 0.8;

export interface ViewportProps {
  label: string;
  /** Open on the whole picture, however small that makes it. */
  overview?: boolean;
  /** Once the picture has been fitted, neither a new one nor a small change of height moves the view. */
  still?: boolean;
  /** Takes a double click beside all that is drawn, in the picture's coordinates. */
  onBlankDoubleClick?: (at: Point) => void;
  /** Stand over the picture, and do not move with it. */
  children?: ComponentChildren;
}

interface Props extends ViewportProps {
  svg: RefObject<SVGSVGElement | null>;
  extent?: Extent;
  /** The view is fitted again when this changes. */
  version: unknown;
  /** The point to keep in sight. */
  focus?: Point;
  /** What is at that point. While it stays the same, the view does not follow the point. */
  focusName?: unknown;
  /** Where the view opens when there is no such point. */
  home?: Point;
  /** The smallest scale at which the picture can be read. */
  readableFrom?: number;
  isBusy?: boolean;
  /** Gets the scale, rounded down, and at most 1. */
  picture: (scale: number) => ComponentChildren;
}

export function Viewport(props: Props) {
  const { svg, label, extent, version, focus, overview, still, isBusy, picture, onBlankDoubleClick } = props;
  const frame = useRef<HTMLDivElement>(null);
  const stage = useRef<SVGGElement>(null);
  const [scale, setScale] = useState(1);
  const movedByHand = useRef(false);
  const room = (): Point => [svg.current?.clientWidth || 1, svg.current?.clientHeight || 1];
  const zoomer = useMemo(
    () =>
      zoom<SVGSVGElement, unknown>()
        .scaleExtent([0.02, 4])
        .clickDistance(4)
        .extent(() => [[0, 0], room()])
        .on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
          movedByHand.current ||= Boolean(sourceEvent);
          stage.current?.setAttribute("transform", transform.toString());
          setScale(Math.min(1, GRAIN ** Math.floor(Math.log(transform.k) / Math.log(GRAIN))));
        }),
    [],
  );

  const fit = (isWhole?: boolean) => {
    const [width, height] = room();
    if (!extent || !svg.current || width <= 2 * MARGIN || height <= 2 * MARGIN) return;
    const [left, top] = extent.origin ?? [0, 0];
    const whole = Math.min(
      (width - 2 * MARGIN) / extent.width,
      (height - 2 * MARGIN) / extent.height,
      LARGEST_FIT,
    );
    const factor =
      isWhole || whole > Math.max(SMALLEST_WHOLE, GRAIN * (props.readableFrom ?? 0.5)) ? whole : PART;
    const [x, y] = focus ?? props.home ?? [left, top];
    const offset = (space: number, size: number, centre: number) =>
      size * factor <= space - 2 * MARGIN + 1
        ? (space - size * factor) / 2
        : Math.min(MARGIN, Math.max(space - MARGIN - size * factor, space / 2 - centre * factor));
    const transform = zoomIdentity
      .translate(offset(width, extent.width, x - left), offset(height, extent.height, y - top))
      .scale(factor)
      .translate(-left, -top);
    select(svg.current).call(zoomer.transform, transform);
    movedByHand.current = false;
  };

  const bringIntoSight = (point?: Point) => {
    if (!point || !svg.current?.clientWidth) return;
    const [x, y] = zoomTransform(svg.current).apply(point);
    const [width, height] = room();
    if (x < MARGIN || y < MARGIN || x > width - MARGIN || y > height - MARGIN) {
      select(svg.current).call(zoomer.translateTo, ...point);
    }
  };

  const zoomBy = (factor: number) => {
    movedByHand.current = true;
    if (svg.current) select(svg.current).call(zoomer.scaleBy, factor);
  };

  const fittedTo = useRef<Point>([0, 0]);
  const open = useRef(() => {});
  open.current = () => {
    const [width, height] = room();
    const [fittedWidth, fittedHeight] = fittedTo.current;
    if (!extent) return;
    const isKept = still && width === fittedWidth && height > STILL_HEIGHT * fittedHeight;
    // What is drawn into a larger frame needs all of it.
    fittedTo.current = [width, isKept ? Math.max(height, fittedHeight) : height];
    if (isKept) return;
    fit(overview);
  };

  useLayoutEffect(() => {
    if (!svg.current || !frame.current) return;
    select(svg.current).call(zoomer).on("dblclick.zoom", null);
    const observer = new ResizeObserver(() => movedByHand.current || open.current());
    observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (!(still && fittedTo.current[0])) open.current();
  }, [version]);
  useLayoutEffect(() => bringIntoSight(focus), [props.focusName ?? focus?.join()]);

  const inPicture = (clientX: number, clientY: number): Point => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(stage.current?.getScreenCTM()?.inverse());
    return [x, y];
  };
  const onFocusIn = ({ target }: FocusEvent) => {
    if (!(target instanceof SVGGElement && target.matches(":focus-visible"))) return;
    const { x, y, width, height } = target.getBoundingClientRect();
    bringIntoSight(inPicture(x + width / 2, y + height / 2));
  };
  const onDblClick = ({ target, clientX, clientY }: MouseEvent) =>
    target === svg.current && onBlankDoubleClick?.(inPicture(clientX, clientY));

  return (
    <div class="canvas" ref={frame} aria-busy={isBusy} onFocusIn={onFocusIn}>
      {/* biome-ignore lint/a11y/useSemanticElements: no HTML element can hold SVG shapes */}
      <svg ref={svg} role="group" aria-label={label} onDblClick={onDblClick}>
        <g ref={stage}>{picture(scale)}</g>
      </svg>
      <div class="zoom">
        <IconButton icon="plus" label="Zoom in" onClick={() => zoomBy(1.3)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => zoomBy(1 / 1.3)} />
        <IconButton icon="fit" label="Fit the graph" onClick={() => fit(true)} />
      </div>
      {props.children}
    </div>
  );
}
