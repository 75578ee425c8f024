// What the pointer and the keys do on a diagram, beyond choosing.

import { moved } from "../../diagram/geometry";
import type { Point } from "../../diagram/sketch";
import type { Transition } from "./ArrowDialog";
import type { Actions } from "./actions";
import { type Spot, spotAt } from "./arrange";
import { drag, inDiagram } from "./drag";
import type { Placing } from "./usePlaces";

const KEY_STEP = 20;
const DIRECTIONS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** A state that is dragged this nearly in line with another falls into line. */
const MAGNET = 6;
/** Far enough to take in the state's handle. */
const HOVER_REACH = 24;

function aligned(place: Point, others: Spot[]): Point {
  const on = (axis: 0 | 1) =>
    others.find(({ centre }) => Math.abs(centre[axis] - place[axis]) <= MAGNET)?.centre[axis] ?? place[axis];
  return [on(0), on(1)];
}

const within = ({ target }: Event, selector: string) => (target as Element).closest<SVGElement>(selector);

interface Context {
  placing: Placing;
  actions: Actions;
  /** Those that are chosen. */
  arrows: Transition[];
  hasChosen: boolean;
  onHover: (state?: string) => void;
}

/** Listeners for an element around the canvas. */
export function gestures({ placing, actions, arrows, hasChosen, onHover }: Context) {
  const spotOf = (event: Event) => {
    const id = within(event, ".node")?.dataset.state;
    return placing.spots().find(({ shape }) => String(shape.state.id) === id);
  };
  // The canvas would take these for the start of a pan.
  const keep = (event: Event) => within(event, ".node, .connector") && event.stopPropagation();
  const hover = (event: PointerEvent) => {
    if (event.buttons || event.pointerType === "touch") return;
    const at = inDiagram(within(event, ".canvas"), [event.clientX, event.clientY]);
    if (!within(event, ".connector")) onHover(spotAt(placing.spots(), at, HOVER_REACH)?.name);
  };
  const nudge = ({ name, centre }: Spot, direction: Point, node: SVGElement) => {
    placing.move(name, moved(centre, direction, KEY_STEP));
    actions.choose({ state: name });
    // The canvas keeps in sight what takes the focus.
    requestAnimationFrame(() => node.dispatchEvent(new FocusEvent("focusin", { bubbles: true })));
  };

  return {
    onMouseDownCapture: keep,
    onTouchStartCapture: keep,
    onPointerMove: hover,
    onPointerLeave: ({ buttons }: PointerEvent) => buttons || onHover(),

    onPointerDown(press: PointerEvent) {
      const spot = spotOf(press);
      if (!spot) return;
      const others = placing.spots().filter(({ name }) => name !== spot.name);
      const placeOf = (at: Point, start: Point) => aligned(moved(spot.centre, moved(at, start, -1)), others);
      drag(press, {
        onMove: (at, start) => placing.preview(spot.name, placeOf(at, start)),
        onDrop: (at, start) => placing.move(spot.name, placeOf(at, start)),
        onEnd: placing.endPreview,
      });
    },

    onClick: ({ target }: MouseEvent) => (target as Element).matches(".canvas > svg") && actions.choose({}),

    onDblClick(event: MouseEvent) {
      const [first] = arrows;
      if (first && within(event, ".edge, .reach")) actions.editArrow(first);
    },

    onKeyDownCapture(event: KeyboardEvent) {
      const spot = spotOf(event);
      const direction = event.shiftKey && DIRECTIONS[event.key];
      const deletes = event.key === "Delete" || event.key === "Backspace";
      if (event.key === "Escape" && hasChosen) actions.choose({});
      else if (spot && deletes) actions.removeState(spot.name);
      else if (deletes && arrows.length > 0) actions.removeArrows(arrows);
      else if (spot && direction) nudge(spot, direction, event.target as SVGElement);
      else if (spot && event.key === "F2") actions.renameState(spot.name);
      else return;
      event.preventDefault();
      event.stopPropagation();
    },
  };
}
