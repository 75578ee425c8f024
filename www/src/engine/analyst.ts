// Which worker takes an analysis that may be long, and whether it starts unasked.

import { effect, signal } from "@preact/signals";
import { requested, trial } from "./aside";
import { failureOf } from "./channel";
import type { Analyst } from "./client";
import { stateCount } from "./counts";
import { EngineError, isLimit, plainFailure } from "./outcome";
import { checkedText, maxStates } from "./session";

/** The most states of a supervisor for which each analysis is tried unasked. */
const CHEAP_UP_TO = { verification: 50_000, projection: 2_000, localization: 500 };
export type Costly = keyof typeof CHEAP_UP_TO;

const wanted = signal<readonly Costly[]>([]);
effect(() => {
  checkedText.value;
  wanted.value = [];
});

/** The user asks for this analysis of the model as it stands. */
export function want(analysis: Costly) {
  if (!wanted.peek().includes(analysis)) wanted.value = [...wanted.peek(), analysis];
}

function unnumbered() {
  const limit = maxStates.peek().toLocaleString("en-US");
  const message = `this needs every state to have a number, and there are more states than the limit of ${limit}`;
  return Promise.reject(new EngineError({ ...plainFailure("too_large", message), reason: "needs_numbers" }));
}

/** Answers the questions of an analysis, or fails them as "unasked" where they may be long. */
export function analyst(analysis: Costly): Analyst {
  const states = stateCount.value;
  // Only the self-check does without numbers. The engine's own refusal would cost another synthesis.
  if (analysis !== "verification" && Number(states) > maxStates.peek()) return { ask: unnumbered };
  if (wanted.value.includes(analysis)) return requested;
  const unasked = () =>
    Promise.reject(new EngineError({ ...plainFailure("unasked", "Not run"), start: () => want(analysis) }));
  if (states === null || Number(states) > CHEAP_UP_TO[analysis]) return { ask: unasked };
  return {
    ask: (method, ...parameters) =>
      trial
        .ask(method, ...parameters)
        .catch((error: unknown) => (isLimit(failureOf(error)) ? unasked() : Promise.reject(error))),
  };
}
