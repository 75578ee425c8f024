// Which worker holds each stage, and where the picked states are in it now.

import { batch, computed, effect } from "@preact/signals";
import type { Stage, State } from "retick";
import { analyst, type Costly, want } from "../engine/analyst";
import { earlier } from "../engine/aside";
import { failureOf } from "../engine/channel";
import { type Holder, resumed } from "../engine/client";
import { query } from "../engine/query";
import { type Checked, checked, checker, engine } from "../engine/session";
import { afterAnswers } from "./question";
import { blockOf, expanded, localOf, type Pick, pickOf, sameStage, selected, showStage, stage } from "./view";

const ROWS_AT_ONCE = 1000;

function analysisOf(each: Stage): Costly | null {
  if (each === "projected") return "projection";
  return each === "decentralized" || localOf(each) !== null ? "localization" : null;
}

export function holderOf(each: Stage): Holder {
  const analysis = analysisOf(each);
  if (analysis) return analyst(analysis);
  if (each === "supervisor") return engine;
  return blockOf(each) === null ? earlier : checker;
}

/** The model, once the stage on show may be asked about. */
export const stageModel = () => (blockOf(stage.value) === null ? afterAnswers() : checked.value);

/** To choose a stage is to ask for the work that it takes. A link that opens on one is not. */
export function chooseStage(next: Stage) {
  batch(() => {
    const analysis = analysisOf(next);
    if (analysis) want(analysis);
    showStage(next);
  });
}

async function find(holder: Holder, within: Stage, pick: Pick): Promise<State | null> {
  if (typeof pick === "number") return holder.ask("state", within, pick);
  if (within === "activity" || within === "timed" || within === "supervisor") {
    const id = await holder.ask("nearest", within, pick);
    return id === undefined ? null : holder.ask("state", within, id);
  }
  // The other stages are searched through their table, which never takes what is in parentheses for mere words.
  const request = { stage: within, filter: `(${pick})`, count: ROWS_AT_ONCE };
  for (let start = 0; ; start += ROWS_AT_ONCE) {
    const { rows } = await holder.ask("rows", { ...request, start });
    const row = rows.find(({ state }) => state.condition === pick);
    if (row || rows.length < ROWS_AT_ONCE) return row?.state ?? null;
  }
}

/** A search takes a pass over the states, so each is made once. */
const found = new WeakMap<Checked, Map<string, State | null>>();

async function locate(model: Checked, holder: Holder, within: Stage, pick: Pick) {
  const known = found.get(model) ?? new Map<string, State | null>();
  found.set(model, known);
  // Cancel ends a side worker, and its handles with it.
  const key = JSON.stringify([within, pick, resumed.peek()]);
  if (!known.has(key)) {
    const isGone = (error: unknown) => (failureOf(error).kind === "input" ? null : Promise.reject(error));
    known.set(key, await find(holder, within, pick).catch(isGone));
  }
  return known.get(key) ?? null;
}

export const picks = query((model) => {
  const within = stage.value;
  const one = selected.value;
  const many = expanded.value;
  if (one === null && many.length === 0) return null;
  resumed.value;
  const holder = holderOf(within);
  const all = [one, ...many].map((pick) => (pick === null ? null : locate(model, holder, within, pick)));
  return Promise.all(all).then(([state = null, ...others]) => ({ within, one, many, state, others }));
}, stageModel);

const current = computed(() => {
  const answer = picks.answer.value;
  return answer && sameStage(answer.within, stage.value) ? answer : null;
});

export const selectedId = computed(() =>
  selected.value === null ? null : (current.value?.state?.id ?? null),
);
// By way of text, so that a graph is fetched again only when these change.
const expandedText = computed(() =>
  JSON.stringify(current.value?.others.flatMap((state) => state?.id ?? []) ?? []),
);
export const expandedIds = computed((): number[] => JSON.parse(expandedText.value));
/** How many of the picked states this model does not have. They are kept, since an undo brings them back. */
export const goneCount = computed(() => {
  if (!current.value) return 0;
  const { one, state, others } = current.value;
  return others.filter((other) => !other).length + Number(one !== null && !state);
});

/** The model, once the ids above are its own. */
export const afterPicks = computed(() => (picks.about.value === stageModel() ? picks.about.value : null));

// The numbers of an old link are pinned to what they mean.
effect(() => {
  const answer = picks.answer.value;
  if (!answer || answer.one !== selected.peek() || answer.many !== expanded.peek()) return;
  const pinned = (pick: Pick | null, state?: State | null) =>
    (typeof pick === "number" ? state && pickOf(state) : pick) ?? null;
  const many = answer.many.flatMap((pick, index) => pinned(pick, answer.others[index]) ?? []);
  selected.value = pinned(answer.one, answer.state);
  if (many.join() !== answer.many.join()) expanded.value = many;
});

// After an edit a number may be another state's.
let numbered: string | undefined;
effect(() => {
  const before = numbered;
  const now = checked.value?.text;
  numbered = now;
  if (before === undefined || now === undefined || before === now) return;
  if (typeof selected.peek() === "number") selected.value = null;
  expanded.value = expanded.peek().filter((pick) => typeof pick === "string");
});
