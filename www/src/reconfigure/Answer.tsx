// The question and its two answers: the guarantee, and the ranked paths.

import { batch } from "@preact/signals";
import type { Guarantee, Run, Solution } from "retick";
import { query } from "../engine/query";
import { checked, engine, halted } from "../engine/session";
import { Causes } from "../parts/Causes";
import { Results } from "../parts/Results";
import { StateLink, StateName } from "../parts/StateName";
import { Trouble } from "../parts/Trouble";
import { Word } from "../parts/Word";
import { goTo, play, run, timing } from "../state/playback";
import {
  type Answers,
  answers,
  ask,
  chosen,
  isEmpty,
  MOST_PATHS,
  minimize,
  pathCount,
} from "../state/question";
import { blockOf, display, forgetStates, pane, showStage, stage } from "../state/view";
import { Button, Select } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Prose } from "../ui/Prose";
import { counted, grouped } from "../ui/words";
import { QuestionForm } from "./QuestionForm";

const OBJECTIVES = [
  ["ticks", "fewest ticks"],
  ["events", "fewest events"],
] as const;
const MORE_PATHS = 7;

const emptiness = query(() =>
  isEmpty.value ? engine.ask("explainEmpty").then((found) => found ?? null) : null,
);

const cost = ({ events, ticks }: Run) =>
  `${counted(ticks, "tick")}, ${counted(events.length - ticks, "event")}`;

function RunRow({ id, title, shown }: { id: number | "guarantee"; title: string; shown: Run }) {
  const choose = () =>
    batch(() => {
      chosen.value = id;
      if (blockOf(stage.peek()) === null) showStage("supervisor");
      display.value = "graph";
      forgetStates();
    });
  const start = () => {
    choose();
    pane.value = "graph";
    goTo(0);
    play();
  };
  return (
    <li class={`run ${run.value?.id === id ? "chosen" : ""}`}>
      <Button class="plain" aria-pressed={run.value?.id === id} onClick={choose}>
        <span class="quiet">
          <b>{title}</b> · {cost(shown)}
        </span>{" "}
        <Word events={shown.events} />
        {shown.steps.some(({ weak }) => !weak) && <span class="caveat">Needs strong forcing</span>}
      </Button>
      <Button
        class="square plain"
        aria-label={`Play ${title}`}
        title="Play"
        disabled={shown.steps.length === 0}
        onClick={start}
      >
        <Icon name="play" />
      </Button>
    </li>
  );
}

const isAtTarget = ({ worst_run: worst }: Guarantee) => worst?.events.length === 0;

function headline({ question }: Answers, solution: Solution, guarantee: Guarantee) {
  const ticks = guarantee.worst_ticks;
  const goal = question.to === null ? `\`${question.event}\` can occur` : `state ${question.to} is reached`;
  if (isAtTarget(guarantee)) return question.to === null ? `${goal} right now.` : "The source is the target.";
  if (ticks === null) {
    return solution.solvable
      ? "There is a path, but no guarantee: it counts on a tick staying away that nothing holds back."
      : "There is no guarantee from here, and no forcible path.";
  }
  const promise = `Whatever the plant does, ${goal} ${ticks === 0 ? "before the next tick" : `within ${counted(ticks, "tick")}`}.`;
  return solution.solvable
    ? promise
    : `${promise} No single path can be dictated, but a strategy gets there.`;
}

function GuaranteeDetails({ guarantee }: { guarantee: Guarantee }) {
  const { worst_run: worst, witness, winning, states, max_ticks: most, worst_state: worstState } = guarantee;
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
          There is a guarantee from {winning === states ? "all" : `${grouped(winning)} of`}{" "}
          {counted(states, "state")}. The worst, <StateLink id={worstState.id} />, needs{" "}
          {counted(most, "tick")}.{" "}
          <Button class="link" onClick={() => ask({ from: worstState.id, after: "" })}>
            Start there
          </Button>
        </p>
      )}
    </section>
  );
}

function PathDetails({ solution }: { solution: Solution }) {
  const { paths, obstacles, obstacle_count: stops } = solution;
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
      {!solution.solvable && <p>{solution.summary}</p>}
      <ol class="stack tight" aria-label="Forcible paths">
        {paths.map((path, rank) => (
          <RunRow key={rank} id={rank} title={`Path ${rank + 1}`} shown={path} />
        ))}
      </ol>
      {paths.length === pathCount.value && paths.length < MOST_PATHS && (
        <Button onClick={() => (pathCount.value = Math.min(paths.length + MORE_PATHS, MOST_PATHS))}>
          More paths
        </Button>
      )}
      {stops > 0 && (
        <details>
          <summary>What stands in the way ({counted(stops, "state")})</summary>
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
  const shown = timing.answer.value;
  const waits = shown?.waits.filter(({ ticks }) => ticks > 0) ?? [];
  if (!shown || waits.length === 0) return null;
  return (
    <section class="stack tight">
      <h3>Where the time goes: {shown.run.title}</h3>
      <ul class="waits" aria-label="Waits">
        {waits.flatMap(({ event, causes }, index) =>
          causes.map(({ ticks, reason, delay }) => (
            <li key={`${index} ${delay}`}>
              <b>{counted(ticks, "tick")}</b> {event === null ? "at the end" : `before ${event}`}: {reason}
            </li>
          )),
        )}
      </ul>
    </section>
  );
}

function Verdict({ found }: { found: Answers }) {
  const { solution, guarantee } = found;
  if (!solution || !guarantee)
    return (
      <p class="callout">Choose the event that you want, or a state, to see how soon it can be reached.</p>
    );
  const [best, ticks] = [solution.paths[0], guarantee.worst_ticks];
  const hasArrived = isAtTarget(guarantee);
  return (
    <>
      <p class={`callout ${ticks === null ? "bad" : "good"}`} aria-live="polite">
        <Prose text={headline(found, solution, guarantee)} />
      </p>
      {!hasArrived && (
        <dl class="figures">
          <div>
            <dt>Guarantee</dt>
            <dd>{ticks === null ? "none" : `≤ ${counted(ticks, "tick")}`}</dd>
            <dd class="quiet">against the plant's worst</dd>
          </div>
          <div>
            <dt>Best path</dt>
            <dd>{best ? counted(best.ticks, "tick") : "none"}</dd>
            <dd class="quiet">with every step dictated</dd>
          </div>
        </dl>
      )}
      {solution.solvable && !hasArrived && <PathDetails solution={solution} />}
      <GuaranteeDetails guarantee={guarantee} />
      {!solution.solvable && <PathDetails solution={solution} />}
      <Waits />
    </>
  );
}

export function Answer() {
  if (halted.value && halted.value.kind !== "cancelled") return <Trouble failure={halted.value} />;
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
  return (
    <>
      <h2>How soon can it happen?</h2>
      <QuestionForm />
      <Results of={answers}>{(found) => <Verdict found={found} />}</Results>
    </>
  );
}
