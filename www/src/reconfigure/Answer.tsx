// The question and its two answers: the guarantee, and the ranked paths.

import { useState } from "preact/hooks";
import type { Guarantee, Solution } from "retick";
import { stateCount } from "../engine/counts";
import { query } from "../engine/query";
import { checked, engine, halted } from "../engine/session";
import { Causes } from "../parts/Causes";
import { Results } from "../parts/Results";
import { StateLink, StateName } from "../parts/StateName";
import { MainTrouble, Trouble } from "../parts/Trouble";
import { inTicks, realTime } from "../parts/ticks";
import { lateCountsOf } from "../state/counts";
import {
  type Guaranteed,
  guaranteed,
  isEmpty,
  MOST_PATHS,
  minimize,
  pathCount,
  paths,
} from "../state/question";
import { timing } from "../state/run";
import { Button, Select } from "../ui/controls";
import { Prose } from "../ui/Prose";
import { counted, grouped } from "../ui/words";
import { Headline, isAtTarget } from "./Headline";
import { NeverAllowed } from "./NeverAllowed";
import { QuestionForm } from "./QuestionForm";
import { RunRow } from "./RunRow";

const OBJECTIVES = [
  ["ticks", "fewest ticks"],
  ["events", "fewest events"],
] as const;
const MORE_PATHS = 7;
const WAITS_AT_ONCE = 50;

const emptiness = query(() =>
  isEmpty.value ? engine.ask("explainEmpty").then((found) => found ?? null) : null,
);

function winningStates(found: Guaranteed, guarantee: Guarantee) {
  if (guarantee.wins_once_started) return "every state once the model has started";
  const { states, winning } = guarantee.uncounted
    ? { states: stateCount.value, winning: lateCountsOf(found)?.winning }
    : guarantee.exact;
  if (guarantee.wins_everywhere) return states ? `all ${counted(states, "state")}` : "all states";
  return states && winning ? `${grouped(winning)} of ${counted(states, "state")}` : "some of the states";
}

function GuaranteeDetails({ found, guarantee }: { found: Guaranteed; guarantee: Guarantee }) {
  const { worst_run: worst, witness, max_ticks: most, worst_state: worstState } = guarantee;
  const shown = worst ?? witness?.run;
  return (
    <section class="stack tight">
      <h3>Guarantee</h3>
      {witness && (
        <p>
          <Prose text={witness.reason} />
        </p>
      )}
      <ul aria-label="Runs of the strategy">
        {shown && !isAtTarget(guarantee) && (
          <RunRow id="guarantee" title={worst ? "Worst run" : "Losing play"} shown={shown} />
        )}
      </ul>
      {worstState && most !== null && (
        <p class="quiet">
          There is a guarantee from {winningStates(found, guarantee)}. The worst,{" "}
          <StateLink state={worstState} unnumbered="this one" />, needs {inTicks(most)}.
        </p>
      )}
    </section>
  );
}

function PathsToCome() {
  const failure = paths.failure.value;
  return (
    <section class="stack tight" aria-label="Paths to come">
      <h3>Forcible paths</h3>
      {failure ? <Trouble failure={failure} /> : <p class="quiet delayed">Still searching…</p>}
    </section>
  );
}

function PathDetails({ found, solution }: { found: Guaranteed; solution: Solution }) {
  const { paths: ranked, obstacles } = solution;
  const stops = solution.uncounted ? lateCountsOf(found)?.obstacles : solution.exact.obstacle_count;
  return (
    <section class="stack tight">
      <div class="row">
        <h3 class="spacer">Forcible paths</h3>
        {solution.solvable && (
          <Select
            class="small"
            label="Rank paths by"
            options={OBJECTIVES}
            value={minimize.value}
            onChange={(next) => (minimize.value = next)}
          />
        )}
      </div>
      {(!solution.solvable || solution.cut_short) && <p>{solution.summary}</p>}
      <ol class="stack tight" aria-label="Forcible paths">
        {ranked.map((path, rank) => (
          <RunRow key={rank} id={rank} title={`Path ${rank + 1}`} shown={path} />
        ))}
      </ol>
      {ranked.length === pathCount.value && ranked.length < MOST_PATHS && (
        <Button onClick={() => (pathCount.value = Math.min(ranked.length + MORE_PATHS, MOST_PATHS))}>
          More paths
        </Button>
      )}
      {obstacles.length > 0 && (
        <details>
          <summary>What stands in the way{stops && ` (${counted(stops, "state")})`}</summary>
          <ul class="causes" aria-label="Obstacles">
            {obstacles.map(({ state, reason }) => (
              <li key={state.id}>
                <p class="quiet">
                  <StateName state={state} />
                </p>
                {reason}
              </li>
            ))}
          </ul>
        </details>
      )}
    </section>
  );
}

function Waits() {
  const [most, setMost] = useState(WAITS_AT_ONCE);
  const shown = timing.answer.value;
  const waits = shown?.waits.filter(({ ticks }) => ticks > 0) ?? [];
  if (!shown || waits.length === 0) return null;
  return (
    <section class="stack tight">
      <h3>Where the time goes: {shown.run.title}</h3>
      {shown.totals.length > 1 && (
        <ul class="timers" aria-label="Totals by event">
          {shown.totals.map(({ event, ticks }) => (
            <li key={event}>
              {event ?? "at the end"}: <b>{inTicks(ticks)}</b>
            </li>
          ))}
        </ul>
      )}
      <ul class="waits" aria-label="Waits">
        {waits.slice(0, most).flatMap(({ event, causes }, index) =>
          causes.map(({ ticks, reason }, place) => (
            <li key={`${index} ${place}`}>
              <b>{inTicks(ticks)}</b> {event === null ? "at the end" : `before ${event}`}: {reason}
            </li>
          )),
        )}
      </ul>
      {waits.length > most && (
        <Button onClick={() => setMost(most * 4)}>Show more ({grouped(waits.length - most)} left)</Button>
      )}
    </section>
  );
}

const Figure = ({ ticks, prefix = "" }: { ticks: number; prefix?: string }) => (
  <>
    {prefix + counted(ticks, "tick")}
    <small>{realTime(ticks)}</small>
  </>
);

function withoutPath(solution: Solution | null) {
  if (solution) return "none";
  return paths.failure.value ? "not known" : "…";
}

function Verdict({ found }: { found: Guaranteed }) {
  const { guarantee } = found;
  if (!guarantee) return <Headline found={found} />;
  // The last paths may belong to the question before.
  const solution = paths.answer.value?.of === found ? paths.answer.value.solution : null;
  const best = solution?.paths[0];
  const ticks = guarantee.worst_ticks;
  const hasArrived = isAtTarget(guarantee);
  return (
    <>
      <Headline found={found} isSolvable={solution?.solvable} />
      {!hasArrived && (
        <dl class="figures">
          <div>
            <dt>Guarantee</dt>
            <dd>{ticks === null ? "none" : <Figure ticks={ticks} prefix="≤ " />}</dd>
            <dd class="quiet">against the plant's worst</dd>
          </div>
          <div>
            <dt>Best path</dt>
            <dd>{best ? <Figure ticks={best.ticks} /> : withoutPath(solution)}</dd>
            <dd class="quiet">with every step dictated</dd>
          </div>
        </dl>
      )}
      {!guarantee.uncounted && guarantee.exact.winning === "0" && <NeverAllowed />}
      {!solution && !hasArrived && <PathsToCome />}
      {solution?.solvable && !hasArrived && <PathDetails found={found} solution={solution} />}
      <GuaranteeDetails found={found} guarantee={guarantee} />
      {solution?.solvable === false && <PathDetails found={found} solution={solution} />}
      {(solution || paths.failure.value) && <Waits />}
    </>
  );
}

export function Answer() {
  if (halted.value && halted.value.kind !== "cancelled") return <MainTrouble failure={halted.value} />;
  if (!checked.value)
    return <p class="quiet delayed">The answer appears here once the model has no errors.</p>;
  if (emptiness.answer.value || isEmpty.value) {
    return (
      <>
        <h2>Why is the supervisor empty?</h2>
        <Results of={emptiness}>{(explanation) => <Causes explanation={explanation} />}</Results>
      </>
    );
  }
  const failure = guaranteed.failure.value;
  return (
    <>
      <h2>How soon can it happen?</h2>
      <QuestionForm />
      {failure && !failure.field && <MainTrouble failure={failure} />}
      {!failure && <Results of={guaranteed}>{(found) => <Verdict found={found} />}</Results>}
    </>
  );
}
