// Where no state has a guarantee, the cause is often that the supervisor holds back something on the way.

import { query } from "../engine/query";
import { engine, isSymbolic } from "../engine/session";
import { Causes } from "../parts/Causes";
import { afterAnswers, answers } from "../state/question";

const MOST_ROWS = 200;

const firstRefusal = query(() => {
  // Only a table finds the nearest such state.
  if (answers.answer.value?.guarantee?.exact.winning !== "0" || isSymbolic.value) return null;
  return engine.ask("rows", { controlled: true, count: MOST_ROWS }).then(({ rows }) => {
    const row = rows.find(({ disabled }) => disabled.length > 0);
    return row?.disabled[0] === undefined ? null : engine.ask("explain", row.state.id, row.disabled[0]);
  });
}, afterAnswers);

export function NeverAllowed() {
  const explanation = firstRefusal.answer.value;
  if (!explanation || firstRefusal.stale.value) return null;
  return (
    <section class="stack tight">
      <h3>The first thing that the supervisor holds back</h3>
      <Causes explanation={explanation} />
    </section>
  );
}
