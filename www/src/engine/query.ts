// A value that a worker computes from signals.

import { batch, computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import { failureOf } from "./channel";
import { resumed } from "./client";
import type { Failure } from "./outcome";
import { type Checked, forgotten, session, text } from "./session";

export interface Query<T> {
  /** The last answer stays, as stale, until the next one comes. */
  answer: ReadonlySignal<T | null>;
  failure: ReadonlySignal<Failure | null>;
  /** The answer is not about what is on the screen now. */
  stale: ReadonlySignal<boolean>;
  /** The model, once it has been answered for. A query that builds on this one takes it as its own. */
  settled: ReadonlySignal<Checked | null>;
  /** The model of the last answer, even while the next is on its way. */
  about: ReadonlySignal<Checked | null>;
}

/**
 * Asks again whenever a signal that `ask` reads changes, or `model` does. `ask` returns null when
 * there is nothing to ask. While there is no model, the old answer stays.
 */
export function query<T>(
  ask: (model: Checked) => Promise<T | null> | null,
  model: () => Checked | null = () => session.value,
): Query<T> {
  const answer = signal<T | null>(null);
  const failure = signal<Failure | null>(null);
  const settled = signal<Checked | null>(null);
  const about = signal<Checked | null>(null);
  const attempts = signal(0);
  effect(() => {
    resumed.value;
    if (failure.peek()?.kind === "cancelled") attempts.value = attempts.peek() + 1;
  });
  effect(() => {
    forgotten.value;
    answer.value = null;
    failure.value = null;
  });
  effect(() => {
    let isCurrent = true;
    attempts.value;
    const current = model();
    const settle = (value: T | null, problem: Failure | null) =>
      batch(() => {
        if (!isCurrent || problem?.kind === "superseded") return;
        answer.value = value;
        failure.value = problem;
        settled.value = current;
        about.value = current;
      });
    settled.value = null;
    // An offer to start must not stay while the work runs.
    if (failure.peek()?.start) failure.value = null;
    const asked = current && ask(current);
    if (asked) {
      asked.then(
        (value) => settle(value, null),
        (error: unknown) => settle(null, failureOf(error)),
      );
    } else if (current) {
      settle(null, null);
    }
    return () => {
      isCurrent = false;
    };
  });
  return { answer, failure, settled, about, stale: computed(() => settled.value?.text !== text.value) };
}
