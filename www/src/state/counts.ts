// The counts that follow an answer on zones: first those of the question, and last the transitions, which take longest.

import { computed } from "@preact/signals";
import { counter } from "../engine/aside";
import { current, lateStates, stateCount } from "../engine/counts";
import { query } from "../engine/query";
import { session } from "../engine/session";
import { ANYWHERE } from "./conditions";
import { answers, type Guaranteed, ranking } from "./question";

type Answers = NonNullable<typeof answers.answer.value>;

async function countFor({ question, placed, sources, guarantee, solution }: Answers, hasStart: boolean) {
  const { where } = question;
  const isAll = where === ANYWHERE && !hasStart;
  const someLose = guarantee?.uncounted && !guarantee.wins_everywhere && !guarantee.wins_once_started;
  const isStopped = solution?.uncounted && solution.obstacles.length > 0;
  const [matching, won, stopped] = await Promise.all([
    sources ?? (isAll ? stateCount.peek() : counter.ask("sources", { where })),
    someLose ? counter.ask("guarantee", question) : null,
    isStopped ? counter.ask("solve", placed, ranking.peek()) : null,
  ]);
  return {
    question,
    sources: matching,
    winning: won?.exact.winning,
    obstacles: stopped?.exact.obstacle_count,
  };
}

const lateCounts = query(
  ({ outline }) => {
    const found = answers.answer.peek();
    return found && countFor(found, Boolean(outline.starts_when));
  },
  // A count that was cancelled, or that met a limit, is not followed by more.
  () => (stateCount.value === null ? null : answers.settled.value),
);

/** Those that the engine has left out of these answers, once they have come. */
export function lateCountsOf({ question }: Guaranteed) {
  const found = current(lateCounts);
  return found?.question === question ? found : null;
}

/** It stays the same object for as long as the supervisor does, so another question asks nothing again. */
const counted = computed(() => (lateCounts.about.value === session.value ? session.value : null));

const lateTransitions = query(
  () => (session.peek()?.size || lateCounts.failure.peek() ? null : counter.ask("count", "supervisor")),
  () => counted.value,
);

export const transitionCount = computed(
  () => (session.value?.size ?? current(lateTransitions))?.transitions ?? null,
);

/** Why a count is missing, unless it is on its way. */
export const countFailure = computed(() => {
  const failed = [lateStates, lateCounts, lateTransitions].find(
    ({ failure, settled }) => failure.value && settled.value === session.value,
  );
  return failed?.failure.value ?? null;
});
