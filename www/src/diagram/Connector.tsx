// A handle on a node. Dragging it to a node draws a transition.

import { useState } from "preact/hooks";
import type { Placed } from "./usePlaced";

/** A press that ends this near the handle is a click, and not a loop on the node. */
const CLICK_DISTANCE = 10;

export interface Connecting {
  from: number;
  /** With no state, the handle was only clicked. */
  onDrop: (state?: number) => void;
}

export function Connector({ placed: { drawing, layout }, from, onDrop }: { placed: Placed } & Connecting) {
  const [tip, setTip] = useState<DOMPoint | null>(null);
  const index = drawing.shapes.findIndex(({ state }) => state.id === from);
  const [shape, at] = [drawing.shapes[index], layout.centres[index]];
  if (!shape || !at) return null;
  const start = new DOMPoint(at[0] + shape.width / 2 + 7, at[1] - shape.height / 2 - 7);
  const placeOf = ({ clientX, clientY, currentTarget }: PointerEvent) =>
    new DOMPoint(clientX, clientY).matrixTransform((currentTarget as SVGGElement).getScreenCTM()?.inverse());
  const grab = (event: PointerEvent) => {
    (event.currentTarget as SVGGElement).setPointerCapture(event.pointerId);
    setTip(start);
  };
  const drop = (event: PointerEvent) => {
    if (!tip) return;
    setTip(null);
    const under = document.elementsFromPoint(event.clientX, event.clientY);
    const node = under.map((element) => element.closest<SVGGElement>(".node")).find(Boolean);
    if (Math.hypot(tip.x - start.x, tip.y - start.y) < CLICK_DISTANCE) onDrop();
    else if (node) onDrop(Number(node.dataset.state));
  };
  // The canvas would take these for the start of a pan.
  const keep = (event: Event) => event.stopPropagation();
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the button "Draw transition" does the same for the keyboard
    <g
      class="connector"
      onMouseDown={keep}
      onTouchStart={keep}
      onPointerDown={grab}
      onPointerMove={(event) => tip && setTip(placeOf(event))}
      onPointerUp={drop}
      onPointerCancel={() => setTip(null)}
    >
      <title>Drag to a state to draw a transition</title>
      {tip && <line x1={start.x} y1={start.y} x2={tip.x} y2={tip.y} />}
      <g transform={`translate(${(tip ?? start).x} ${(tip ?? start).y})`}>
        <circle r={9} />
        <path d="M-4 0H4M1 -3L4 0L1 3" />
      </g>
    </g>
  );
}
