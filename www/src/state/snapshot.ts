// The model, the question and the view as one value: the payload of a link, and what is stored.
// It comes from outside, so every part but the model is checked, and falls back to its default.

import { batch, type Signal } from "@preact/signals";
import type { Question, Stage } from "retick";
import { ENGINES, engineChoice } from "../engine/session";
import { wholeText } from "./editor";
import { playing, position, resumeAt } from "./playback";
import { asked, chosen, FIRST_PATHS, MOST_PATHS, minimize, pathCount, pose } from "./question";
import * as view from "./view";

export interface Snapshot {
  model: string;
  question?: unknown;
  view?: unknown;
}

const MOST_EXPANDED = 20;
const MOST_NAMES = 200;
const STAGE_NAMES = ["activity", "timed", "supervisor", "projected", "decentralized"] as const;

const fields = (value: unknown): Record<string, unknown> =>
  value && typeof value === "object" ? { ...value } : {};
const count = (value: unknown) => (typeof value === "number" && value === value >>> 0 ? value : null);
const words = (value: unknown) => (typeof value === "string" ? value : null);
const pick = (value: unknown) => words(value) || count(value);
const names = (value: unknown) =>
  Array.isArray(value) ? value.slice(0, MOST_NAMES).flatMap((each) => words(each) ?? []) : null;
const oneOf = <T>(choices: readonly T[], value: unknown) =>
  choices.find((choice) => choice === value) ?? null;

function stageFrom(value: unknown): Stage | null {
  const block = count(fields(value).block);
  const local = count(fields(value).local);
  if (block !== null) return { block };
  return local !== null ? { local } : oneOf(STAGE_NAMES, value);
}

function questionFrom(value: unknown): Question {
  const { after, from, where, event, to, reach, forcing } = fields(value);
  return {
    after: words(after) ?? "",
    from: count(from),
    where: words(where),
    event: words(event),
    to: count(to),
    reach: words(reach),
    forcing: forcing === "weak" ? "weak" : "strong",
  };
}

function setting<T>(signal: Signal<T>, usual: T, read: (value: unknown) => T | null) {
  return {
    /** A default is left out, which keeps links short. */
    save: () => (JSON.stringify(signal.value) === JSON.stringify(usual) ? undefined : signal.value),
    load(value: unknown) {
      signal.value = read(value) ?? usual;
    },
  };
}

const choice = <T>(signal: Signal<T>, choices: readonly [T, ...T[]]) =>
  setting(signal, choices[0], (value) => oneOf(choices, value));

// The keys and their values are part of the link format.
const SETTINGS = Object.entries({
  stage: setting<Stage>(view.stage, "supervisor", stageFrom),
  sideBySide: choice(view.sideBySide, [false, true]),
  display: choice(view.display, view.DISPLAYS),
  scope: choice(view.scope, view.SCOPES),
  colour: choice(view.colouring, view.COLOURINGS),
  panel: choice(view.sideTab, view.SIDE_TABS),
  editor: choice(view.modelTab, view.MODEL_TABS),
  player: choice(view.playerTab, view.PLAYER_TABS),
  selected: setting(view.selected, null, pick),
  expanded: setting(view.expanded, [], (value) =>
    Array.isArray(value) ? value.slice(0, MOST_EXPANDED).flatMap((each) => pick(each) ?? []) : null,
  ),
  filter: setting(view.filter, "", words),
  controlled: choice(view.controlledOnly, [false, true]),
  grouping: setting(view.grouping, [], names),
  within: setting(view.within, [], names),
  engine: choice(engineChoice, ENGINES),
  minimize: choice(minimize, ["ticks", "events"]),
  paths: setting(pathCount, FIRST_PATHS, (value) => Math.min(count(value) || FIRST_PATHS, MOST_PATHS)),
  run: setting<number | "guarantee">(chosen, 0, (value) => (value === "guarantee" ? value : count(value))),
});

export function takeSnapshot(): Snapshot {
  const settings = Object.fromEntries(SETTINGS.map(([key, { save }]) => [key, save()]));
  return {
    model: wholeText.value,
    question: asked.value ?? undefined,
    view: { ...settings, step: position.peek() || undefined },
  };
}

export function restoreQuestionAndView(snapshot: Snapshot) {
  const saved = fields(snapshot.view);
  batch(() => {
    pose(snapshot.question ? questionFrom(snapshot.question) : null);
    for (const [key, { load }] of SETTINGS) load(saved[key]);
    if (view.stage.peek() !== "supervisor" && view.display.peek() !== "table") view.display.value = "graph";
    playing.value = false;
    resumeAt(count(saved.step) ?? 0);
  });
}
