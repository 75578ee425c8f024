import type { ComponentChildren } from "preact";
import type { Query } from "../engine/query";
import { Trouble } from "./Trouble";

/** A query's answer, marked while it is out of date, or else its failure. */
export function Results<T>({ of, children }: { of: Query<T>; children: (answer: T) => ComponentChildren }) {
  const answer = of.answer.value;
  const failure = of.failure.value;
  if (failure) return <Trouble failure={failure} />;
  if (answer === null) return of.stale.value ? <p class="quiet delayed">Working on it…</p> : null;
  return (
    <div class={`stack results ${of.stale.value ? "stale" : ""}`}>
      <Stale when={of.stale.value} />
      {children(answer)}
    </div>
  );
}

export const Stale = ({ when }: { when: boolean }) =>
  when ? <span class="stale-mark delayed">Out of date</span> : null;
