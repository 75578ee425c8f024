// Turns a slice of a graph into shapes with text and sizes, ready for layout.

import type { Arrow, Event, Node, Outline, Slice, State } from "retick";
import { hasNumber, partsOf, stateNumber } from "../state/conditions";
import { shortened } from "../ui/words";
import type { Box } from "./layout.worker";

export const LINE_HEIGHT = 15;
const LINE_LENGTH = 24;
const MOST_LINES = 3;
const MOST_VARIABLE_LINES = 2;
const MOST_ACTION_LINES = 12;
/** Past this many states a node is just its number, or nothing could be read at all. */
const MOST_LABELLED = 120;
/** A colouring may put this much after a caption. */
const LONG_NOTE = " · ≤ 0";
/** The same as in graph.css. */
export const NODE_FONT = "12px system-ui, sans-serif";
export const EDGE_FONT = "600 12px ui-monospace, monospace";

export type EventClass = "tick" | "prohibitible" | "uncontrollable";

export interface Shape extends Box, Node {
  /** Tells a state from the others, and stays the same across edits where it can. */
  key: string;
  lines: string[];
  /** Whether a caption stands under its lines. */
  numbered: boolean;
  /** The state's number or, where it has none, the timers that tell it from the others. */
  caption: string;
}

/** The transitions between two states that are drawn alike. */
export interface Bundle {
  from: number;
  to: number;
  arrows: Arrow[];
  events: string[];
  kind: EventClass;
  forcible: boolean;
  lines: string[];
  label: Box;
}

export interface Drawing {
  shapes: Shape[];
  bundles: Bundle[];
}

const ruler = new OffscreenCanvas(1, 1).getContext("2d");

export function widest(lines: string[], font: string) {
  if (ruler) ruler.font = font;
  return Math.ceil(Math.max(0, ...lines.map((line) => ruler?.measureText(line).width ?? line.length * 7)));
}

function wrapped(parts: string[], separator: string, most = MOST_LINES) {
  const lines: string[] = [];
  for (const part of parts.map((each) => shortened(each, LINE_LENGTH))) {
    const joined = `${lines.at(-1)}${separator}${part}`;
    if (lines.length > 0 && joined.length <= LINE_LENGTH) lines[lines.length - 1] = joined;
    else lines.push(part);
  }
  return lines.length > most ? [...lines.slice(0, most - 1), `${lines[most - 1]} …`] : lines;
}

/** Names only the parts that differ among the states shown: the rest would be the same on every node. */
function telling(states: State[]) {
  const all = states.map(partsOf);
  const differs = (all[0] ?? []).map(({ value }, index) =>
    all.some((other) => other[index]?.value !== value),
  );
  return (state: State) =>
    partsOf(state)
      .filter((_, index) => differs[index] || !differs.includes(true))
      .map(
        ({ name, sign, value }) =>
          shortened(name, Math.max(LINE_LENGTH / 2, LINE_LENGTH - sign.length - value.length)) + sign + value,
      );
}

/** Without numbers, states in the same locations would look alike. */
function tellingTimers(state: State, states: State[]) {
  const alike = states.filter(({ label }) => label === state.label);
  const differing = state.timers.filter(({ event, value }) =>
    alike.some(({ timers }) => timers.find((timer) => timer.event === event)?.value !== value),
  );
  return shortened(differing.map(({ event, value }) => `${event}=${value}`).join(" "), LINE_LENGTH);
}

/** Plain events share lines. One with a guard or an update starts its own. */
function labelOf(arrows: Arrow[], after: (event: string) => string) {
  const named = (event: string) => [event, after(event)].filter(Boolean).join(" ");
  const plain = arrows.filter(({ action }) => !action).map(({ event }) => named(event));
  const acting = arrows.flatMap(({ event, action }) =>
    action
      ? [named(event), ...action.split(/ (?=do )/).flatMap((clause) => wrapped(clause.split(" "), " "))]
      : [],
  );
  const cut = acting.length > MOST_ACTION_LINES ? [...acting.slice(0, MOST_ACTION_LINES - 1), "…"] : acting;
  return [...wrapped(plain, ", "), ...cut];
}

export const classOf = (name: string, event: Event | undefined): EventClass =>
  name === "tick" ? "tick" : event?.prohibitible ? "prohibitible" : "uncontrollable";

/** Marking a state can number a block's states anew. Ordered by name, its diagram holds still. */
function byName(slice: Slice): Slice {
  const collator = new Intl.Collator("en", { numeric: true });
  const nodes = slice.nodes.toSorted(
    ({ state: a }, { state: b }) =>
      Number(b.initial) - Number(a.initial) || collator.compare(a.label, b.label),
  );
  const places = new Map(nodes.map(({ state }, place) => [state.id, place]));
  const arrows = slice.arrows.toSorted((a, b) => (places.get(a.from) ?? 0) - (places.get(b.from) ?? 0));
  return { ...slice, nodes, arrows };
}

/** A component's states go by their names alone. `after` gives what follows an event's name on an arrow. */
export function draw(
  given: Slice,
  outline: Outline,
  isComponent = false,
  after: (event: string) => string = () => "",
): Drawing {
  const slice = isComponent ? byName(given) : given;
  const states = slice.nodes.map(({ state }) => state);
  const parts = telling(states);
  const shapes = slice.nodes.map((node): Shape => {
    const words = isComponent ? node.state.locations.map(({ state }) => state) : parts(node.state);
    const isPlain = words.length === 0 || (!isComponent && slice.nodes.length > MOST_LABELLED);
    const lines = isPlain
      ? [stateNumber(node.state)]
      : wrapped(words, " · ", MOST_LINES + Math.min(node.state.variables.length, MOST_VARIABLE_LINES));
    const numbered = !isPlain && !isComponent;
    const caption = hasNumber(node.state) ? stateNumber(node.state) : tellingTimers(node.state, states);
    const room = numbered && !hasNumber(node.state) ? [`${caption}${LONG_NOTE}`] : [];
    const width = Math.max(widest([...lines, ...room], NODE_FONT) + 24, numbered ? 84 : 40);
    return {
      ...node,
      key: isComponent ? node.state.label : String(node.state.id),
      lines,
      numbered,
      caption,
      width,
      height: (lines.length + Number(numbered)) * LINE_HEIGHT + (numbered ? 12 : 18),
    };
  });
  const declared = new Map(outline.events.map((event) => [event.name, event]));
  const bundles = new Map<string, Omit<Bundle, "events" | "lines" | "label">>();
  for (const arrow of slice.arrows) {
    const { from, to, event } = arrow;
    const [kind, forcible] = [classOf(event, declared.get(event)), declared.get(event)?.forcible ?? false];
    const key = [from, to, kind, forcible].join();
    const bundle = bundles.get(key) ?? { from, to, kind, forcible, arrows: [] };
    bundle.arrows.push(arrow);
    bundles.set(key, bundle);
  }
  const labelled = [...bundles.values()].map((bundle) => {
    const lines = labelOf(bundle.arrows, after);
    return {
      ...bundle,
      events: [...new Set(bundle.arrows.map(({ event }) => event))],
      lines,
      label: { width: widest(lines, EDGE_FONT) + 10, height: lines.length * LINE_HEIGHT },
    };
  });
  return { shapes, bundles: labelled };
}
