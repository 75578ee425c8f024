// Keeps the states of a diagram at the places that the text gives them.

import { useMemo, useRef, useState } from "preact/hooks";
import type { Drawing } from "../../diagram/drawing";
import type { Layout, Point } from "../../diagram/sketch";
import type { Placed } from "../../diagram/usePlaced";
import { rewrite, wholeText } from "../../state/editor";
import { type Places, readPlaces, writePlaces } from "../../state/places";
import { arranged, nameOf, spotsOf } from "./arrange";

const EMPTY: Layout = { origin: [-200, -100], width: 400, height: 200, centres: [], edges: [] };

export type Placing = ReturnType<typeof usePlaces>;

/** `isWhole` says that the drawing has every state that the text has now. */
export function usePlaces(block: string, drawing: Drawing, isStale: boolean, isWhole: boolean) {
  const written = useMemo(() => readPlaces(wholeText.value, block), [wholeText.value, block]);
  /** The places during a drag, which reach the text at its end. */
  const [preview, setPreview] = useState<Places | null>(null);
  const shown = useRef<{ from: Placed; places: Places; key: string; placed: Placed } | null>(null);

  const isPinned = written.size > 0;
  const era = useRef({ count: 0, isPinned, isPinning: false });
  // When places come or go, all states jump, unless the user has just pinned them where they stood.
  if (era.current.isPinned !== isPinned)
    era.current = { count: era.current.count + Number(!era.current.isPinning), isPinned, isPinning: false };

  const adjust = (from: Placed): Placed => {
    const last = shown.current;
    // The text is ahead of the diagram, where a state that was just renamed still has its old name.
    const lags = isStale || from.drawing !== drawing;
    const places = preview ?? (lags ? new Map([...(last?.places ?? []), ...written]) : written);
    const key = JSON.stringify([...places]);
    if (last?.from === from && last.key === key) return last.placed;
    const { shapes } = from.drawing;
    const hasPlaces = shapes.some((shape) => places.has(nameOf(shape)));
    const unmoved = shapes.length === 0 ? EMPTY : from.layout;
    const layout = hasPlaces ? arranged(from.drawing, places) : unmoved;
    shown.current = { from, places, key, placed: { ...from, layout } };
    return shown.current.placed;
  };

  const spots = () => (shown.current ? spotsOf(shown.current.placed) : []);

  /** With one state put somewhere, all the others stay where they are now. */
  const placesWith = (state: string, place: Point): Places =>
    new Map([
      ...(isWhole ? [] : written),
      ...spots().map(({ name, centre }) => [name, centre] as const),
      [state, place],
    ]);

  const pinning = (state: string, place: Point) => {
    era.current.isPinning = !isPinned;
    return writePlaces(block, placesWith(state, place));
  };

  return {
    adjust,
    spots,
    pinning,
    isPinned,
    /** Changes when the view should start afresh. */
    era: era.current.count,
    preview: (state: string, place: Point) => setPreview(placesWith(state, place)),
    endPreview: () => setPreview(null),
    move: (state: string, place: Point) => rewrite(pinning(state, place)),
    release: () => rewrite(writePlaces(block, new Map())),
  };
}
