// What the page is showing, apart from the model and the question.

import { batch, effect, signal } from "@preact/signals";
import type { Stage, State } from "retick";

export const DISPLAYS = ["graph", "overview", "table", "tree"] as const;
export const SCOPES = ["near", "field", "whole"] as const;
export const COLOURINGS = ["field", "mode", "ticks"] as const;
export const SIDE_TABS = ["answer", "state", "simulate", "analyse", "design"] as const;
export const MODEL_TABS = ["text", "events"] as const;
export const PLAYER_TABS = ["timeline", "components"] as const;

export const stage = signal<Stage>("supervisor");
/** The local automata are shown all at once, in place of their closed loop. */
export const sideBySide = signal(false);
export const display = signal<(typeof DISPLAYS)[number]>("graph");
export const scope = signal<(typeof SCOPES)[number]>("near");
export const colouring = signal<(typeof COLOURINGS)[number]>("field");
export const sideTab = signal<(typeof SIDE_TABS)[number]>("answer");
export const modelTab = signal<(typeof MODEL_TABS)[number]>("text");
export const playerTab = signal<(typeof PLAYER_TABS)[number]>("timeline");

/** The same as in panes.css. */
const narrow = matchMedia("(width < 900px)");
export const isNarrow = signal(narrow.matches);
narrow.addEventListener("change", () => (isNarrow.value = narrow.matches));

/** On a narrow screen, the one pane that is shown. */
export const pane = signal<"model" | "graph" | "answer">("answer");

/** Set while a figure is taken. A diagram of few states then has all its labels, whatever the zoom. */
export const printing = signal(false);

export type Fillable = typeof pane.value | "player";
/** The part of the page that has the window to itself. */
export const filled = signal<Fillable | null>(null);

export function fill(part: Fillable | null) {
  batch(() => {
    filled.value = part;
    if (part) pane.value = part === "player" ? "graph" : part;
  });
}

// What is called to the front must be seen. A click on a state is no reason to leave the graph, though.
effect(() => {
  const called = pane.value;
  const part = filled.peek();
  const stays = part === "graph" ? called !== "model" : called === (part === "player" ? "graph" : part);
  if (!stays) filled.value = null;
});

/**
 * A state of `stage` by its condition. A number comes from an old link, and is soon replaced, or belongs to a
 * stage whose states have no meaning, and is dropped at the next edit.
 */
export type Pick = string | number;
export const pickOf = (state: State): Pick => state.condition || state.id;

export const selected = signal<Pick | null>(null);
export const expanded = signal<Pick[]>([]);
export const filter = signal("");
export const controlledOnly = signal(false);
/** What the overview groups states by. */
export const grouping = signal<string[]>([]);
/** The groups that the overview has gone down into, the outermost first. */
export const within = signal<string[]>([]);

export const blockOf = (each: Stage) => (typeof each === "object" && "block" in each ? each.block : null);
export const localOf = (each: Stage) => (typeof each === "object" && "local" in each ? each.local : null);
export const sameStage = (a: Stage, b: Stage) => JSON.stringify(a) === JSON.stringify(b);

export function forgetStates() {
  batch(() => {
    selected.value = null;
    expanded.value = [];
  });
}

export function showStage(next: Stage) {
  batch(() => {
    sideBySide.value = false;
    if (filled.peek() === "player") filled.value = null;
    if (sameStage(next, stage.peek())) return;
    stage.value = next;
    filter.value = "";
    controlledOnly.value = false;
    scope.value = "near";
    if (display.peek() !== "table") display.value = "graph";
    forgetStates();
  });
}

export function inspect(state: State, itsStage: Stage = stage.peek()) {
  batch(() => {
    showStage(itsStage);
    selected.value = pickOf(state);
    sideTab.value = "state";
  });
}

export function expand(state: State) {
  const pick = pickOf(state);
  expanded.value = [pick, ...expanded.peek().filter((other) => other !== pick)];
}
