// Step through the supervisor by hand, or play the plant against the strategy.

import { useLayoutEffect, useRef } from "preact/hooks";
import type { Decision, Row, State } from "retick";
import { query } from "../engine/query";
import { checked, engine } from "../engine/session";
import { Results } from "../parts/Results";
import { StateName } from "../parts/StateName";
import { Timers } from "../parts/Timers";
import { Trouble } from "../parts/Trouble";
import { inTicks } from "../parts/ticks";
import { Word } from "../parts/Word";
import { answeredQuestion, answers } from "../state/question";
import { afterRun, run, timing } from "../state/run";
import { askFromHere, move, pledge, restart, simulation, takeBack } from "../state/simulation";
import type { Move } from "../state/trace";
import { sideTab } from "../state/view";
import { Button } from "../ui/controls";
import { notifyOfError } from "../ui/Notices";
import { grouped } from "../ui/words";
import { Wait } from "./Wait";

const present = query(() => {
  const shown = run.value;
  const question = answeredQuestion.value;
  const here = shown?.id === "simulation" ? shown.stops.at(-1)?.state : undefined;
  if (here === undefined) return null;
  return Promise.all([
    engine.ask("row", "supervisor", here),
    question && engine.ask("decision", question, here),
  ]).then(([row, decision]) => ({ row, decision }));
}, afterRun);

async function askAndShow(here: State) {
  await askFromHere(here);
  sideTab.value = "answer";
}

const ticksIn = (moves: Move[]) =>
  moves.reduce((sum, { event, times }) => sum + (event === "tick" ? times : 0), 0);

function Countdown({ decision }: { decision: Decision }) {
  const { moves, pledge: promised } = simulation.value;
  if (!promised) return null;
  const used = ticksIn(moves.slice(promised.since));
  const hasArrived = decision.action === "arrived";
  return (
    <div class="callout good stack tight" aria-live="polite">
      <p class="countdown">{hasArrived ? "Arrived" : `≤ ${inTicks(decision.worst_ticks ?? 0)} to go`}</p>
      <p>
        {grouped(used)} of the {inTicks(promised.ticks)} promised {used === 1 ? "has" : "have"} passed.
      </p>
      {!hasArrived && (
        <p>
          The strategy: {decision.reason}{" "}
          {decision.outcomes.length > 1
            ? "You are the plant: try to stall it."
            : "The plant has no choice here."}
        </p>
      )}
    </div>
  );
}

function Moves({ row, decision }: { row: Row; decision: Decision | null }) {
  const ruling = simulation.value.pledge && decision?.action !== "arrived" ? decision : null;
  const descriptions = new Map(
    checked.value?.outline.events.map(({ name, description }) => [name, description]),
  );
  const list = useRef<HTMLUListElement>(null);
  const hadFocus = useRef(false);
  // The button just pressed may be gone, and the keyboard should not be thrown out of the list.
  useLayoutEffect(() => {
    const buttons = [...(list.current?.querySelectorAll<HTMLElement>("button:enabled") ?? [])];
    if (hadFocus.current && document.activeElement?.matches("body, :disabled")) buttons[0]?.focus();
    hadFocus.current = false;
  }, [row]);
  // The buttons of the state before stay until the next has come.
  const isCurrent = () => present.settled.peek() !== null;
  const take = (event: string, times = 1) => {
    if (!isCurrent()) return;
    hadFocus.current = true;
    if (!ruling) pledge(null);
    move(event, ruling?.reason ?? "Chosen by you.", times);
  };
  const canTick = (ruling?.outcomes ?? row.enabled.map(({ event }) => event)).includes("tick");
  return (
    <>
      <ul class="moves" aria-label="Next events" ref={list}>
        {row.enabled.length === 0 && <li class="quiet">Nothing can happen here.</li>}
        {row.enabled.map((arrow) => {
          const isBarred = ruling !== null && !ruling.outcomes.includes(arrow.event);
          const how = ruling?.disable.includes(arrow.event) ? "disabled" : "preempted";
          const note = isBarred ? `${how} by the strategy` : descriptions.get(arrow.event);
          return (
            <li key={arrow.event}>
              <Button class="" disabled={isBarred} onClick={() => take(arrow.event)}>
                <b class="mono">{arrow.event}</b>{" "}
                <span class="quiet">{arrow.event === "tick" && !isBarred ? "let time pass" : note}</span>
              </Button>
            </li>
          );
        })}
      </ul>
      {checked.value?.outline.kind !== "untimed" && (
        <Wait
          state={row.state.id}
          isPossible={canTick}
          isRuled={ruling !== null}
          isCurrent={isCurrent}
          onWait={(ticks) => take("tick", ticks)}
        />
      )}
    </>
  );
}

export function Simulator() {
  const { moves, pledge: promised } = simulation.value;
  return (
    <>
      <h2>Step through the supervisor</h2>
      <div class="row">
        <Button onClick={takeBack} disabled={moves.length === 0 && !promised}>
          Undo step
        </Button>
        <Button onClick={() => restart()}>Back to the source</Button>
        <Button onClick={() => restart({})}>Back to the start</Button>
      </div>
      {!answers.answer.value && <p class="quiet">There is nothing to simulate yet: see the Answer panel.</p>}
      {timing.failure.value && <Trouble failure={timing.failure.value} />}
      <Results of={present}>
        {({ row, decision }) => (
          <>
            <p>
              <StateName state={row.state} />
            </p>
            <Timers timers={row.state.timers} />
            {decision && <Countdown decision={decision} />}
            <h3>Next event</h3>
            <Moves row={row} decision={decision} />
            {row.disabled.length > 0 && (
              <p class="quiet">The supervisor disables {row.disabled.join(", ")}.</p>
            )}
            {row.forced.length > 0 && (
              <p class="quiet">No tick may pass: {row.forced.join(" or ")} is forced.</p>
            )}
            <div class="row">
              <Button
                class="primary"
                disabled={promised !== null || decision?.worst_ticks == null || row.state.unstarted}
                onClick={() => pledge(decision?.worst_ticks ?? null)}
              >
                Reconfigure now
              </Button>
              <Button
                class=""
                disabled={row.state.unstarted}
                onClick={() => askAndShow(row.state).catch(notifyOfError)}
              >
                Ask from here
              </Button>
            </div>
            {!promised && (
              <p class="quiet">
                {decision === null && "Choose a wanted event under Answer to play against its strategy."}
                {decision?.worst_ticks === null && decision.reason}
                {decision?.worst_ticks != null &&
                  !row.state.unstarted &&
                  "Reconfigure now puts the strategy in charge, and you play the plant against it."}
              </p>
            )}
            {moves.length > 0 && (
              <p>
                <span class="quiet">So far, {inTicks(ticksIn(moves))}:</span> <Word steps={moves} />
              </p>
            )}
          </>
        )}
      </Results>
    </>
  );
}
