// The guarantee in a sentence, with the worst case from anywhere beside it.

import type { Guarantee } from "retick";
import { inTicks } from "../parts/ticks";
import { ANYWHERE, stateTitle } from "../state/conditions";
import { askFrom, type Guaranteed } from "../state/question";
import { Button } from "../ui/controls";
import { Prose } from "../ui/Prose";

const LONGEST_QUOTE = 60;

export const isAtTarget = ({ worst_run: worst }: Guarantee) => worst?.events.length === 0;

function goalOf({ question: { event, reach }, target }: Guaranteed) {
  if (!target) return `\`${event}\` can occur`;
  if (reach === null || reach === target.condition)
    return `${stateTitle(target, "the chosen state")} is reached`;
  // Backticks mark code in prose, so they cannot stand inside it.
  return reach.length > LONGEST_QUOTE || reach.includes("`")
    ? "the condition holds"
    : `\`${reach.trim()}\` holds`;
}

function kindOfSource({ question: { after, from, where } }: Guaranteed) {
  if (where !== null) return where === ANYWHERE ? "state" : "such state";
  return after.trim() || from ? "starting state that follows" : "starting state";
}

/** Until the paths are known, it says nothing of them. */
function headline(found: Guaranteed, guarantee: Guarantee, isSolvable?: boolean) {
  const { question, source, sources, target } = found;
  const ticks = guarantee.worst_ticks;
  const goal = goalOf(found);
  const isMany = question.where === null ? sources !== "1" : question.where !== source.condition;
  const state = kindOfSource(found);
  if (isAtTarget(guarantee) && !isMany) return target ? "The source is the target." : `${goal} right now.`;
  if (ticks === null) {
    if (isMany) return `Not every ${state} has a guarantee. This is one that has none.`;
    if (isSolvable === undefined) return "There is no guarantee from here.";
    return isSolvable
      ? "There is a path, but no guarantee: it counts on a tick staying away that nothing holds back."
      : "There is no guarantee from here, and no forcible path.";
  }
  const when = ticks === 0 ? "before the next tick" : `within ${inTicks(ticks)}`;
  const promise = `${isMany ? `From any ${state}, whatever` : "Whatever"} the plant does, ${goal} ${when}.`;
  return isSolvable === false
    ? `${promise} No single path can be dictated, but a strategy gets there.`
    : promise;
}

/** A short wait from one state must not pass for the promise of the whole model. */
function WorstCase({ guarantee, isAnywhere }: { guarantee: Guarantee; isAnywhere: boolean }) {
  const { max_ticks: most, worst_state: worstState } = guarantee;
  const allWin = guarantee.wins_once_started || guarantee.wins_everywhere;
  if (!worstState || most === null || (isAnywhere && allWin)) return null;
  return (
    <p class="worst-case">
      <b>
        Worst case {allWin ? "from anywhere" : "with a guarantee"}: {inTicks(most)}.
      </b>{" "}
      {!allWin && "Some states have none. "}
      <Button class="link" onClick={() => askFrom({ where: allWin ? ANYWHERE : worstState.condition })}>
        Start there
      </Button>
    </p>
  );
}

export function Headline({ found, isSolvable }: { found: Guaranteed; isSolvable?: boolean }) {
  const { guarantee } = found;
  if (!guarantee)
    return (
      <p class="callout">
        Choose the event that you want, a condition or a state, to see how soon it can be reached.
      </p>
    );
  return (
    <div class={`callout ${guarantee.worst_ticks === null ? "bad" : "good"}`} aria-live="polite">
      <p>
        <Prose text={headline(found, guarantee, isSolvable)} />
      </p>
      <WorstCase guarantee={guarantee} isAnywhere={found.question.where === ANYWHERE} />
    </div>
  );
}
