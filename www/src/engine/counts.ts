// The size of the supervisor. On zones a count can take far longer than the answer, so the engine leaves it out, and
// a worker of its own builds the model again to count it.

import { computed } from "@preact/signals";
import { counter } from "./aside";
import { type Query, query } from "./query";
import { session } from "./session";

/** What a query has found for the supervisor as it stands, and never for an earlier one. */
export function current<T>({ answer, about }: Query<T>) {
  return about.value?.text === session.value?.text ? answer.value : null;
}

export const lateStates = query(() =>
  session.peek()?.size ? null : counter.ask("matching", "supervisor", "true"),
);

/** Null until it is known. */
export const stateCount = computed(() => session.value?.size?.states ?? current(lateStates));
