// What the pointer, the wheel and the keys do on the timeline.

import { scrubTo } from "../state/playback";
import { columns, fit, left, scrolled, ZOOM_STEP, zoom, zoomBy } from "./viewport";

/** So many pixels of the wheel double the zoom. */
const WHEEL_DOUBLING = 200;
const PINCH_DOUBLING = 50;
const LINE_PIXELS = 30;
/** A wheel that has just scrolled the lanes goes on doing so, rather than zoom once they reach the top. */
const WHEEL_REST_MS = 400;

const KEYS: Record<string, () => void> = {
  "+": () => zoomBy(ZOOM_STEP),
  "=": () => zoomBy(ZOOM_STEP),
  "-": () => zoomBy(1 / ZOOM_STEP),
  "0": fit,
};

/** From the left of the columns in sight, so that it is negative over the names. */
const offsetOf = ({ clientX, currentTarget }: MouseEvent) =>
  clientX - (currentTarget as Element).getBoundingClientRect().left - left.peek();

export function scrub(event: PointerEvent) {
  const offset = offsetOf(event);
  const shown = columns.peek();
  const isMeant =
    event.type === "pointerup" ? event.button === 0 : event.pointerType === "mouse" && event.buttons === 1;
  if (shown && offset >= 0 && isMeant) scrubTo(shown.countAt(scrolled.peek() + offset, "position"));
}

export function onKeyDown(event: KeyboardEvent) {
  const act = KEYS[event.key];
  if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
}

let lastScrolled = -WHEEL_REST_MS;

/** Zooms, but scrolls over the names, sideways, and up and down while the whole run is in sight. */
export function onWheel(event: WheelEvent) {
  const { deltaX, deltaY, deltaMode, ctrlKey: isPinch, shiftKey, timeStamp } = event;
  const isSideways = shiftKey || Math.abs(deltaX) > Math.abs(deltaY);
  const isLowered = (event.currentTarget as Element).scrollTop > 0;
  const isForLanes =
    zoom.peek() === 1 && (deltaY > 0 || isLowered || timeStamp - lastScrolled < WHEEL_REST_MS);
  if (!isPinch && (isSideways || isForLanes || offsetOf(event) < 0)) {
    lastScrolled = timeStamp;
    return;
  }
  event.preventDefault();
  const pixels = deltaY * (deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS);
  const doublings = Math.max(-1, Math.min(-pixels / (isPinch ? PINCH_DOUBLING : WHEEL_DOUBLING), 1));
  zoomBy(2 ** doublings, Math.max(0, offsetOf(event)));
}
