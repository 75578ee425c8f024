// Follows a pointer from its press, in the coordinates of the diagram.

import { distance } from "../../diagram/geometry";
import type { Point } from "../../diagram/sketch";

/** A press that travels fewer pixels than this is a click. */
const CLICK_DISTANCE = { mouse: 4, other: 9 };

interface Listeners {
  onMove: (at: Point, start: Point) => void;
  onDrop: (at: Point, start: Point) => void;
  /** Comes after a drop too, and after Escape. */
  onEnd: () => void;
}

export function inDiagram(canvas: Element | null | undefined, [clientX, clientY]: Point): Point {
  const toScreen = canvas?.querySelector<SVGGElement>(".diagram")?.getScreenCTM();
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toScreen?.inverse());
  return [x, y];
}

/** The release of a drag would count as a click on whatever lies under it. */
function swallowClick() {
  const swallow = (event: Event) => event.stopPropagation();
  addEventListener("click", swallow, true);
  setTimeout(() => removeEventListener("click", swallow, true));
}

export function drag(press: PointerEvent, { onMove, onDrop, onEnd }: Listeners) {
  if (press.button !== 0 || !press.isPrimary) return;
  const canvas = (press.target as Element).closest(".canvas");
  const onScreen = ({ clientX, clientY }: PointerEvent): Point => [clientX, clientY];
  const start = inDiagram(canvas, onScreen(press));
  const least = press.pointerType === "mouse" ? CLICK_DISTANCE.mouse : CLICK_DISTANCE.other;
  // What is dragged beyond the canvas waits at its edge, or it would be lost from sight.
  const placeOf = ({ clientX, clientY }: PointerEvent) => {
    const { left = 0, top = 0, right = 0, bottom = 0 } = canvas?.getBoundingClientRect() ?? {};
    return inDiagram(canvas, [
      Math.max(left, Math.min(clientX, right)),
      Math.max(top, Math.min(clientY, bottom)),
    ]);
  };
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  const listen = (
    type: "pointermove" | "pointerup" | "pointercancel",
    listener: (event: PointerEvent) => void,
  ) => addEventListener(type, (event) => event.pointerId === press.pointerId && listener(event), options);
  const end = () => {
    listening.abort();
    onEnd();
  };
  let hasMoved = false;
  listen("pointermove", (event) => {
    hasMoved ||= distance(onScreen(press), onScreen(event)) >= least;
    if (hasMoved) onMove(placeOf(event), start);
  });
  listen("pointerup", (event) => {
    if (hasMoved) {
      swallowClick();
      onDrop(placeOf(event), start);
    }
    end();
  });
  listen("pointercancel", end);
  const onKey = (event: KeyboardEvent) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    end();
  };
  addEventListener("keydown", onKey, options);
}
