// The question, and the engine's answers to it.

import { batch, computed, signal } from "@preact/signals";
import type { Objective, Outline, Question } from "retick";
import { query } from "../engine/query";
import { checked, engine, session } from "../engine/session";

export const FIRST_PATHS = 3;
export const MOST_PATHS = 100;

/** What the user has asked. Until then, the model's own first question holds. */
export const asked = signal<Question | null>(null);
export const minimize = signal<Objective>("ticks");
export const pathCount = signal(FIRST_PATHS);
/** The run to show: a path by its rank, or the guarantee's. */
export const chosen = signal<number | "guarantee">(0);

function questionFor(outline: Outline | undefined): Required<Question> {
  const own = outline?.problems[0]?.question ?? { event: outline?.reconfiguration_events[0] };
  const { after = "", from = null, event = null, to = null, forcing = "strong" } = asked.value ?? own;
  const isGone =
    outline && event !== null && event !== "tick" && !outline.events.some(({ name }) => name === event);
  return {
    after,
    from,
    to,
    forcing,
    event: isGone || (event === null && to === null) ? (own.event ?? null) : event,
  };
}

// By way of text, so that an equal question is the same object and is not asked again.
const questionText = computed(() => JSON.stringify(questionFor(checked.value?.outline)));
export const question = computed((): Required<Question> => JSON.parse(questionText.value));

export function ask(change: Question) {
  batch(() => {
    asked.value = { ...question.peek(), ...change };
    pathCount.value = FIRST_PATHS;
    chosen.value = 0;
  });
}

export const ranking = computed(() => ({ minimize: minimize.value, paths: pathCount.value }));
export const isEmpty = computed(() => session.value?.size.states === 0);

export const answers = query(() => {
  if (isEmpty.value) return null;
  const now = question.value;
  const hasTarget = now.event !== null || now.to !== null;
  return Promise.all([
    engine.ask("source", now).then((id) => engine.ask("state", "supervisor", id)),
    hasTarget ? engine.ask("solve", now, ranking.value) : null,
    hasTarget ? engine.ask("guarantee", now) : null,
  ]).then(([source, solution, guarantee]) => ({ question: now, source, solution, guarantee }));
});

export type Answers = NonNullable<typeof answers.answer.value>;

/** The question, once it is known to be a sound one with a target. */
export const answeredQuestion = computed(() =>
  answers.answer.value?.solution ? answers.answer.value.question : null,
);
export const afterAnswers = () => answers.settled.value;
