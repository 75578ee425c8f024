// One state: where each block is, the timers, and what is enabled, disabled or forced, and why.

import { batch, computed, signal } from "@preact/signals";
import type { Decision, Question, Row } from "retick";
import { query } from "../engine/query";
import { checked, engine } from "../engine/session";
import { Causes } from "../parts/Causes";
import { Results } from "../parts/Results";
import { StateLink } from "../parts/StateName";
import { Timers } from "../parts/Timers";
import { token } from "../state/playback";
import { afterAnswers, answeredQuestion, ask } from "../state/question";
import { restart } from "../state/simulation";
import { blockOf, display, expand, pane, selected, sideTab, stage } from "../state/view";
import { Button, Select } from "../ui/controls";
import { counted } from "../ui/words";

/** With nothing selected, it follows the token. */
const subjectStage = computed(() =>
  selected.value === null || blockOf(stage.value) !== null ? "supervisor" : stage.value,
);
const subject = computed(
  () => (blockOf(stage.value) === null ? selected.value : null) ?? token.value?.state ?? 0,
);

const details = query(() => {
  if (sideTab.value !== "state") return null;
  const [within, question] = [subjectStage.value, answeredQuestion.value];
  return engine
    .ask("rows", { stage: within, start: subject.value, count: 1 })
    .then(async ({ rows: [row] }) => {
      const decision =
        row && question && within === "supervisor"
          ? await engine.ask("decision", question, row.state.id)
          : null;
      return { row, decision, within };
    });
}, afterAnswers);

const wondered = signal<{ state: number; event: string } | null>(null);
const wonderedEvent = computed(() =>
  wondered.value?.state === subject.value && subjectStage.value === "supervisor"
    ? wondered.value.event
    : null,
);
const why = query(() =>
  sideTab.value === "state" && wonderedEvent.value !== null
    ? engine.ask("explain", subject.value, wonderedEvent.value)
    : null,
);

function askWith(change: Question) {
  batch(() => {
    ask(change);
    selected.value = null;
    sideTab.value = "answer";
  });
}

function Actions({ id }: { id: number }) {
  const simulate = () => {
    restart(id);
    selected.value = null;
    sideTab.value = "simulate";
  };
  return (
    <>
      <Button class="small primary" onClick={() => askWith({ from: id, after: "" })}>
        Start here
      </Button>
      <Button onClick={() => askWith({ to: id })}>Make it the target</Button>
      <Button onClick={simulate}>Simulate</Button>
    </>
  );
}

function Events({ row: { state, enabled, disabled, forced }, explains }: { row: Row; explains: boolean }) {
  const stopped = [...(state.preempted ? ["tick"] : []), ...disabled];
  const wonder = (event: string) => (wondered.value = event ? { state: state.id, event } : null);
  const others = ["tick", ...(checked.value?.outline.events.map(({ name }) => name) ?? [])].filter(
    (name) => !stopped.includes(name) && !enabled.some(({ event }) => event === name),
  );
  const options = [["", "Why not another event?"] as const, ...others.map((name) => [name, name] as const)];
  return (
    <>
      <table aria-label="Events in this state">
        <tbody>
          {enabled.map(({ event, to }) => (
            <tr key={event}>
              <th class="mono">{event}</th>
              <td>
                {forced.includes(event) ? (
                  <b>{forced.length > 1 ? "forced (one of these)" : "forced"}</b>
                ) : (
                  "enabled"
                )}
              </td>
              <td>
                to <StateLink id={to} stage={subjectStage.value} />
              </td>
            </tr>
          ))}
          {stopped.map((event) => (
            <tr key={event}>
              <th class="mono">{event}</th>
              <td class="caveat">{event === "tick" ? "preempted" : "disabled"}</td>
              <td>
                {explains && (
                  <Button class="link" onClick={() => wonder(event)}>
                    Why not {event}?
                  </Button>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {explains && others.length > 0 && (
        <Select
          class="small"
          label="Explain another event"
          options={options}
          value={others.find((name) => name === wonderedEvent.value) ?? ""}
          onChange={wonder}
        />
      )}
    </>
  );
}

function Strategy({ decision: { worst_ticks: ticks, action, reason } }: { decision: Decision }) {
  return (
    <p class={`callout ${ticks === null ? "bad" : "good"}`}>
      {ticks !== null && action !== "arrived" && <b>At most {counted(ticks, "tick")} to a target. </b>}
      {reason}
    </p>
  );
}

export function Inspector() {
  const showNeighbours = (id: number) => {
    expand(id);
    display.value = "graph";
    pane.value = "graph";
  };
  return (
    <Results of={details}>
      {({ row, decision, within }) =>
        row ? (
          <>
            <h2>
              State {row.state.id}{" "}
              <span class="quiet">
                {[row.state.initial && "initial", row.state.marked && "marked"].filter(Boolean).join(", ")}
              </span>
            </h2>
            <div class="row">
              {within === "supervisor" && <Actions id={row.state.id} />}
              {within === stage.value && (
                <Button onClick={() => showNeighbours(row.state.id)}>Show neighbours</Button>
              )}
            </div>
            <dl class="pairs" aria-label="Locations">
              {row.state.locations.map(({ block, state }) => (
                <>
                  <dt key={block}>{block}</dt>
                  <dd>{state}</dd>
                </>
              ))}
            </dl>
            <Timers timers={row.state.timers} />
            {decision && <Strategy decision={decision} />}
            <h3>Events</h3>
            <Events row={row} explains={within === "supervisor"} />
            {wonderedEvent.value !== null && (
              <Results of={why}>{(explanation) => <Causes explanation={explanation} />}</Results>
            )}
          </>
        ) : (
          <p>There is no such state. Choose one in the graph or the table.</p>
        )
      }
    </Results>
  );
}
