// Pans and zooms the tree. The node in hand stays where it is on the screen while the tree grows around it.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { IconButton } from "../../ui/Icon";
import { useSize } from "../../ui/useSize";
import type { Arranged, Spot } from "./arrange";

const MARGIN = 14;
const LARGEST_FIT = 1.2;
const SMALLEST_READABLE = 0.62;
const ZOOM_STEP = 1.3;

interface Props {
  tree: Arranged;
  chosen?: Spot;
  isBusy: boolean;
  children: ComponentChildren;
}

export function TreeCanvas({ tree, chosen, isBusy, children }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const svg = useRef<SVGSVGElement>(null);
  const stage = useRef<SVGGElement>(null);
  const { width, height } = useSize(frame);
  const zoomer = useMemo(
    () =>
      zoom<SVGSVGElement, unknown>()
        .scaleExtent([0.02, 4])
        .clickDistance(4)
        .on("zoom", ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) =>
          stage.current?.setAttribute("transform", transform.toString()),
        ),
    [],
  );
  const sheet = () => select(svg.current as SVGSVGElement);

  const fit = (smallest: number) => {
    if (width <= 2 * MARGIN || height <= 2 * MARGIN) return;
    const whole = Math.min(
      (width - 2 * MARGIN) / tree.width,
      (height - 2 * MARGIN) / tree.height,
      LARGEST_FIT,
    );
    const scale = Math.max(whole, smallest);
    const offset = (room: number, size: number) => Math.max(MARGIN, (room - size * scale) / 2);
    sheet().call(
      zoomer.transform,
      zoomIdentity.translate(offset(width, tree.width), offset(height, tree.height)).scale(scale),
    );
  };

  const bringIntoSight = (spot: Spot) => {
    const view = zoomTransform(svg.current as SVGSVGElement);
    const [x, y] = view.apply([spot.x, spot.y]);
    const pull = (at: number, size: number, room: number) => {
      const reach = (size * view.k) / 2 + MARGIN;
      return (Math.max(reach, Math.min(at, room - reach)) - at) / view.k;
    };
    sheet().call(zoomer.translateBy, pull(x, spot.width, width), pull(y, spot.height, height));
  };

  useLayoutEffect(() => void sheet().call(zoomer).on("dblclick.zoom", null), []);

  const before = useRef(tree);
  useLayoutEffect(() => {
    const was = before.current.spots.find(({ key }) => key === chosen?.key);
    const hasChanged = before.current !== tree;
    before.current = tree;
    if (!chosen) return fit(SMALLEST_READABLE);
    if (was) sheet().call(zoomer.translateBy, was.x - chosen.x, was.y - chosen.y);
    if (hasChanged) chosen.children.toReversed().forEach(bringIntoSight);
    // A node that moved away between the press of a button and its release would lose the click.
    if (hasChanged || svg.current?.querySelector(":focus-visible")) bringIntoSight(chosen);
  }, [tree, chosen?.key, chosen ? 0 : width, chosen ? 0 : height]);

  return (
    <div class="canvas" ref={frame} aria-busy={isBusy}>
      {/* biome-ignore lint/a11y/useSemanticElements: no HTML element can hold SVG shapes */}
      <svg ref={svg} role="group" aria-label="Tree">
        <g ref={stage}>{children}</g>
      </svg>
      {isBusy && <p class="canvas-note delayed">Backtracking…</p>}
      <div class="zoom">
        <IconButton icon="plus" label="Zoom in" onClick={() => sheet().call(zoomer.scaleBy, ZOOM_STEP)} />
        <IconButton
          icon="minus"
          label="Zoom out"
          onClick={() => sheet().call(zoomer.scaleBy, 1 / ZOOM_STEP)}
        />
        <IconButton icon="fit" label="Fit the tree" onClick={() => fit(0)} />
      </div>
    </div>
  );
}
