// The question, and the engine's answers to it.

import { computed, signal } from "@preact/signals";
import type { Objective, Outline, Question } from "retick";
import { query } from "../engine/query";
import { checked, engine } from "../engine/session";

export const FIRST_PATHS = 3;

/** What the user has asked. Until then, the model's own first question holds. */
export const asked = signal<Question | null>(null);
export const minimize = signal<Objective>("ticks");
export const pathCount = signal(FIRST_PATHS);

function questionFor(outline: Outline | undefined): Required<Question> {
  const own = outline?.problems[0]?.question ?? { event: outline?.reconfiguration_events[0] };
  const { after = "", from = null, event = null, to = null, forcing = "strong" } = asked.value ?? own;
  const isGone = event !== null && event !== "tick" && !outline?.events.some(({ name }) => name === event);
  return { after, from, to, forcing, event: isGone ? (own.event ?? null) : event };
}

export const question = computed(() => questionFor(checked.value?.outline));
export const hasTarget = computed(() => question.value.event !== null || question.value.to !== null);

export function ask(change: Question) {
  asked.value = { ...question.peek(), ...change };
}

export const solution = query(() =>
  hasTarget.value
    ? engine.ask("solve", question.value, { minimize: minimize.value, paths: pathCount.value })
    : null,
);
