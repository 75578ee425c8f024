// Which groups the overview shows, and the way down into one.

import { batch, computed } from "@preact/signals";
import type { Group, Grouping, Outline, Overview } from "retick";
import { requested } from "../../engine/aside";
import type { Analyst } from "../../engine/client";
import { query } from "../../engine/query";
import { checked, checker, engine, needsFull, session } from "../../engine/session";
import { ANYWHERE } from "../../state/conditions";
import { afterAnswers, answeredQuestion } from "../../state/question";
import { display, grouping, within } from "../../state/view";

/** Left to itself, the overview splits into at most this many groups. */
const COMFORTABLE = 20;
const ROLES = ["reconfiguration", "plant", "spec"];

const KINDS = ["auto", "activity", "mode", "parts"] as const;
/** The stored grouping is its kind, and then the names that were chosen. */
export const kind = computed(() => KINDS.find((each) => each === grouping.value[0]) ?? "auto");

/** Each block and variable with the number of its values: the modes first, and the specs last. */
const partsIn = ({ blocks }: Outline) =>
  blocks
    .toSorted((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role))
    .flatMap(({ name, states, stateless, variables }) => [
      ...(stateless ? [] : [{ name, values: states }]),
      ...variables.map((each) => ({ name: `${name}.${each.name}`, values: each.most - each.least + 1 })),
    ]);

export const whereOf = (conditions: string[]) => conditions.join(" and ") || ANYWHERE;

/** The blocks and variables that have one value in all the states that meet these conditions. */
async function settledBy(conditions: string[]) {
  if (conditions.length === 0) return [];
  const { settled } = await checker.ask("outlineCondition", whereOf(conditions));
  return settled;
}

/** The parts that can still tell states apart. */
const openPartsIn = (outline: Outline, settled: string[]) =>
  partsIn(outline).filter(({ name, values }) => values > 1 && !settled.includes(name));

// Apart from the overview, since one that has too many groups is mended by choosing among these parts.
const settledNow = query(
  () => settledBy(within.value),
  () => checked.value,
);

export const openParts = computed(() =>
  checked.value ? openPartsIn(checked.value.outline, settledNow.answer.value ?? []) : [],
);

/** Those in batches, each of which makes a comfortable number of groups. */
function batches(outline: Outline, settled: string[]) {
  const all: { names: string[]; groups: number }[] = [];
  for (const { name, values } of openPartsIn(outline, settled)) {
    const last = all.at(-1);
    if (last && last.groups * values <= COMFORTABLE) {
      last.names.push(name);
      last.groups *= values;
    } else all.push({ names: [name], groups: values });
  }
  return all.map(({ names }) => names);
}

// Only the source's condition is replaced, so that a new source asks nothing again.
const aim = computed(() => {
  const { event, to, reach, forcing } = answeredQuestion.value ?? {};
  return answeredQuestion.value && JSON.stringify({ event, to, reach, forcing });
});

type Ask = (by: Grouping) => Promise<Overview>;

/** A batch whose values follow from those before would show one group again, so the next is added to it. */
async function firstToSplit(ask: Ask, [first = [], ...others]: string[][]) {
  let parts = first;
  let found = await ask({ parts });
  for (const next of others) {
    if (found.groups.length !== 1) break;
    parts = [...parts, ...next];
    found = await ask({ parts });
  }
  return found;
}

/** The user's grouping, without the names that the model no longer has. */
function chosenGrouping(outline: Outline): Grouping | "auto" {
  if (kind.value !== "parts") return kind.value;
  const known = partsIn(outline).map(({ name }) => name);
  return { parts: grouping.value.slice(1).filter((name) => known.includes(name)) };
}

export interface Found extends Overview {
  outline: Outline;
  settled: string[];
}

export const overview = query(({ outline }) => {
  if (display.value !== "overview" || !aim.value) return null;
  const question = { ...JSON.parse(aim.value), where: whereOf(within.value) };
  const chosen = chosenGrouping(outline);
  // The full module has solved the game already, and a large model should not be held twice. But on zones the
  // counts of the groups would hold up the player.
  const holder = needsFull() && session.peek()?.size ? (engine as Analyst) : requested;
  const ask: Ask = (by) => holder.ask("overview", question, by);
  return settledBy(within.value).then(async (settled): Promise<Found> => {
    const found = await (chosen === "auto" ? firstToSplit(ask, batches(outline, settled)) : ask(chosen));
    return { ...found, outline, settled };
  });
}, afterAnswers);

export const conditionsOf = ({ conditions }: Group) => [...new Set([...within.value, ...conditions])];

export function goDown(conditions: string[]) {
  batch(() => {
    within.value = conditions;
    grouping.value = [];
  });
}
