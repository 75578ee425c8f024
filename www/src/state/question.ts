// The question, and the engine's answers to it: first the guarantee, then the paths.

import { batch, computed, signal } from "@preact/signals";
import type { Objective, Outline, Question } from "retick";
import { failureOf } from "../engine/channel";
import { EngineError, needsNumbers } from "../engine/outcome";
import { query } from "../engine/query";
import { checked, checker, engine, makeWay, session } from "../engine/session";
import { gone } from "./conditions";

export const FIRST_PATHS = 3;
export const MOST_PATHS = 100;

/** The question as the user or a link put it, perhaps with numbers. */
export const posed = signal<Question | null>(null);
/** The same, with each number pinned to what it meant. Until there is one, the model's own first question holds. */
export const asked = signal<Question | null>(null);
export const minimize = signal<Objective>("ticks");
export const pathCount = signal(FIRST_PATHS);
/** The run to show: a path by its rank, or the guarantee's. */
export const chosen = signal<number | "guarantee">(0);

const NO_SOURCE = { after: "", from: null, where: null };
const NO_TARGET = { event: null, to: null, reach: null };

function completed(given: Question | null, outline: Outline | undefined): Required<Question> {
  const own = outline?.problems[0]?.question ?? { event: outline?.reconfiguration_events[0] };
  const {
    after = "",
    from = null,
    where = null,
    event = null,
    to = null,
    reach = null,
    forcing = "strong",
  } = given ?? own;
  const isDeclared = !outline || event === "tick" || outline.events.some(({ name }) => name === event);
  const wanted = event !== null && isDeclared ? event : (own.event ?? null);
  return { after, from, where, event: to === null && reach === null ? wanted : null, to, reach, forcing };
}

const spelt = (given: Question | null) => JSON.stringify(completed(given, checked.value?.outline));

// By way of text, so that an equal question is the same object and is not asked again.
const questionText = computed(() => spelt(asked.value));
export const question = computed((): Required<Question> => JSON.parse(questionText.value));

export const isPosed = (saved: Question) => spelt(saved) === spelt(posed.value);

export function pose(next: Question | null) {
  batch(() => {
    posed.value = next;
    asked.value = next;
  });
}

export function ask(change: Question) {
  batch(() => {
    pose({ ...question.peek(), ...change });
    pathCount.value = FIRST_PATHS;
    chosen.value = 0;
  });
}

export const askFor = (target: Question) => ask({ ...NO_TARGET, ...target });

/** Counts the times that the user has given a source. */
let sourcesGiven = 0;

export function askFrom(source: Question) {
  sourcesGiven++;
  ask({ ...NO_SOURCE, ...source });
}

export const askSaved = (saved: Question) => askFrom({ ...NO_TARGET, ...saved });

/** For a source that the engine is still reading. One that the user gives meanwhile comes later, and wins. */
export async function askFromOnceRead(reading: Promise<Question>) {
  const turn = ++sourcesGiven;
  const source = await reading;
  if (turn === sourcesGiven) askFrom(source);
}

export const ranking = computed(() => ({ minimize: minimize.value, paths: pathCount.value }));
export const isEmpty = computed(() => session.value?.storage.empty === true);

const stateAt = (id: number) => engine.ask("state", "supervisor", id);

export type Field = "source" | "target";

/** For `catch`: says which field holds what the engine refused. */
const blame = (field: Field) => (error: unknown) => {
  const failure = failureOf(error);
  const isOfField = failure.kind === "input" || needsNumbers(failure);
  return Promise.reject(isOfField ? new EngineError({ ...failure, field }) : error);
};

/** The text last typed as a condition, which is no remembered state whatever it looks like. */
export const lastTyped = signal("");

/** For `catch`: a condition that reads a timer, and that was not just typed, stands for a state that was chosen. */
function refusalOf(condition: string, field: Field) {
  const isTyped = condition === lastTyped.peek();
  return async (error: unknown) => {
    if (isTyped || failureOf(error).kind !== "input") throw error;
    const { reads_timer } = await checker.ask("outlineCondition", condition);
    if (!reads_timer) throw error;
    return gone(`the state chosen as the ${field}`)(error);
  };
}

/** The nearest of the states that the source stands for, and how many they are, unless that is counted later. */
function findSource({ after, from, where }: Required<Question>, { starts_when }: Outline) {
  const source = where === null ? { after, from } : { where };
  const count = () => {
    if (where === null) return starts_when ? engine.ask("sources", source) : "1";
    return session.peek()?.size ? engine.ask("sources", source) : null;
  };
  const found = Promise.all([engine.ask("source", source).then(stateAt), count()]);
  return where === null ? found : found.catch(refusalOf(where, "source"));
}

function findTarget({ to, reach }: Required<Question>) {
  if (reach !== null) return engine.ask("target", reach).then(stateAt).catch(refusalOf(reach, "target"));
  return to === null ? null : stateAt(to);
}

async function answer(now: Required<Question>, outline: Outline) {
  const { from, where, event, to, reach } = now;
  const [[nearest, sources], target = null] = await Promise.all([
    findSource(now, outline).catch(blame("source")),
    findTarget(now)?.catch(blame("target")),
  ]);
  // A state before the start stands for the starting states that follow it, which no condition says.
  const pinsSource = from !== null && !(nearest.starting && (await stateAt(from)).unstarted);
  // A number in the model's own question stays one, since that is what the text says.
  if (now === question.peek() && asked.peek() && (pinsSource || to !== null)) {
    const pinned = { ...now, to: null, reach: to === null ? reach : (target?.condition ?? null) };
    asked.value = pinsSource ? { ...pinned, ...NO_SOURCE, where: nearest.condition } : pinned;
  }
  if (now !== question.peek()) return null;
  const guarantee = event !== null || target ? await engine.ask("guarantee", now) : null;
  const source =
    guarantee?.source == null || guarantee.source === nearest.id ? nearest : await stateAt(guarantee.source);
  // Of several starting states, or states that meet a condition, the guarantee takes the worst. All else must start
  // there too, or the best path would be set against the guarantee of another state.
  const placed = where !== null || source.starting ? { ...now, ...NO_SOURCE, where: source.condition } : now;
  return { question: now, placed, source, sources, target, guarantee };
}

export const guaranteed = query(({ outline }) => {
  if (isEmpty.value) return null;
  makeWay();
  return answer(question.value, outline);
});

export type Guaranteed = NonNullable<typeof guaranteed.answer.value>;

/** They hold with no target too, and where the question was refused for the lack of a starting state. */
export const supervisorWarnings = query(
  ({ outline }) => {
    if (!outline.starts_when) return null;
    const guarantee = guaranteed.answer.peek()?.guarantee;
    return guarantee ? Promise.resolve(guarantee.warnings ?? []) : engine.ask("supervisorWarnings");
  },
  () => guaranteed.settled.value,
);

export const paths = query(
  () => {
    const found = guaranteed.answer.value;
    if (!found?.guarantee) return null;
    makeWay();
    return engine.ask("solve", found.placed, ranking.value).then((solution) => ({ of: found, solution }));
  },
  () => {
    const found = guaranteed.answer.value;
    return found && found.question !== question.value ? null : guaranteed.settled.value;
  },
);

/** Both, once the paths have come or failed. All else that the engine is asked waits for this. */
export const answers = query(
  () => {
    const found = guaranteed.answer.peek();
    return Promise.resolve(found && { ...found, solution: paths.answer.peek()?.solution });
  },
  () => paths.settled.value,
);

/** The question from its one source, once it is known to be a sound one with a target. */
export const answeredQuestion = computed(() =>
  answers.answer.value?.guarantee ? answers.answer.value.placed : null,
);
export const afterAnswers = () => answers.settled.value;
