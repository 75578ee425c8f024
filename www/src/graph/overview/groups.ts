// Which groups the overview shows, and the way down into one.

import { batch, computed } from "@preact/signals";
import type { Group, Grouping, Outline, State } from "retick";
import { requested } from "../../engine/aside";
import type { Analyst } from "../../engine/client";
import { query } from "../../engine/query";
import { checked, engine, needsFull } from "../../engine/session";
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
export const partsIn = ({ blocks }: Outline) =>
  blocks
    .toSorted((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role))
    .flatMap(({ name, states, stateless, variables }) => [
      ...(stateless ? [] : [{ name, values: states }]),
      ...variables.map((each) => ({ name: `${name}.${each.name}`, values: each.most - each.least + 1 })),
    ]);

const isSettled = (name: string) =>
  within.value.some((condition) =>
    [" is ", " = "].some((sign) => condition.replaceAll("`", "").startsWith(name.replaceAll("`", "") + sign)),
  );

/** The parts that can still tell states apart. */
export const openParts = computed(() =>
  checked.value
    ? partsIn(checked.value.outline).filter(({ name, values }) => values > 1 && !isSettled(name))
    : [],
);

/** Those in batches, each of which makes a comfortable number of groups. */
function batches() {
  const all: { names: string[]; groups: number }[] = [];
  for (const { name, values } of openParts.value) {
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

export const whereOf = (conditions: string[]) => conditions.join(" and ") || ANYWHERE;

export const overview = query(({ outline }) => {
  if (display.value !== "overview" || !aim.value) return null;
  const question = { ...JSON.parse(aim.value), where: whereOf(within.value) };
  // The full module has solved the game already, and a large model should not be held twice.
  const holder = needsFull() ? (engine as Analyst) : requested;
  const ask = (by: Grouping) => holder.ask("overview", question, by).then((found) => ({ ...found, outline }));
  if (kind.value === "parts") {
    const known = partsIn(outline).map(({ name }) => name);
    return ask({ parts: grouping.value.slice(1).filter((name) => known.includes(name)) });
  }
  if (kind.value !== "auto") return ask(kind.value);
  const untried = batches();
  // A batch whose values follow from those above would show one group again.
  const deeper = async (parts: string[]): ReturnType<typeof ask> => {
    const found = await ask({ parts });
    return found.groups.length === 1 && untried.length > 0
      ? deeper([...parts, ...untried.splice(0, 1).flat()])
      : found;
  };
  return deeper(untried.shift() ?? []);
}, afterAnswers);

export const conditionsOf = ({ conditions }: Group) => [...new Set([...within.value, ...conditions])];

export const isIn = ({ condition }: State, conditions: string[]) =>
  conditions.every((part) => ` and ${condition} and `.includes(` and ${part} and `));

export function goDown(conditions: string[]) {
  batch(() => {
    within.value = conditions;
    grouping.value = [];
  });
}
