// The self-check, the control table, the tick projection and decentralized control.

import { batch } from "@preact/signals";
import type { ComponentChildren } from "preact";
import type { Decentralized, Localization, Question } from "retick";
import { analyst, type Costly } from "../engine/analyst";
import type { Analyst } from "../engine/client";
import { type Query, query } from "../engine/query";
import { Results } from "../parts/Results";
import { Word } from "../parts/Word";
import { afterAnswers, answeredQuestion, ranking } from "../state/question";
import { saveLocalized } from "../state/saving";
import { repeated } from "../state/trace";
import { controlledOnly, display, pane, showStage, sideTab } from "../state/view";
import { Button } from "../ui/controls";
import { notifyOfError } from "../ui/Notices";
import { Prose } from "../ui/Prose";
import { counted, grouped } from "../ui/words";

function analysis<T>(kind: Costly, ask: (holder: Analyst, question: Question | null) => Promise<T>) {
  return query(
    () => (sideTab.value === "analyse" ? ask(analyst(kind), answeredQuestion.value) : null),
    afterAnswers,
  );
}

const selfCheck = analysis("verification", (holder) => holder.ask("verify"));

const projection = analysis("projection", async (holder, question) => ({
  size: await holder.ask("size", "projected"),
  orders: question && (await holder.ask("compareOrders", question)),
}));

const localization = analysis("localization", async (holder, question) => {
  const ranked = ranking.value;
  return {
    team: await holder.ask("localize"),
    solved: question && (await holder.ask("solveDecentralized", question, ranked)),
  };
});

function Section<T>({
  title,
  of,
  children,
}: {
  title: string;
  of: Query<T>;
  children: (answer: T) => ComponentChildren;
}) {
  return (
    <section class="stack tight" aria-label={title}>
      <h2>{title}</h2>
      <Results of={of}>{children}</Results>
    </section>
  );
}

const Report = ({ agree, report }: { agree: boolean; report: string }) => (
  <p class={`callout ${agree ? "good" : "bad"}`}>
    <Prose text={report} />
  </p>
);

const show = (stage: Parameters<typeof showStage>[0], as: "graph" | "table" = "graph") =>
  batch(() => {
    showStage(stage);
    display.value = as;
    controlledOnly.value = as === "table";
    pane.value = "graph";
  });

function Locals({ team, solved }: { team: Localization; solved: Decentralized | null }) {
  if (team.supervisor.states === 0) return <p>An empty supervisor has no local automata.</p>;
  const total = team.locals.reduce((sum, { states }) => sum + states, 0);
  const path = solved?.solution.paths[0];
  const replays = solved?.replays[0];
  const languages = `The plant under them ${team.equivalent ? "has" : "does not have"} the supervisor's closed and marked languages.`;
  const save = () => saveLocalized().catch(notifyOfError);
  return (
    <>
      <p>
        {grouped(team.locals.length)} local automata with {counted(total, "state")} in all replace the
        supervisor's {grouped(team.supervisor.states)}.
      </p>
      <Report
        agree={team.equivalent && solved?.agree !== false}
        report={`${languages} ${solved?.report ?? ""}`}
      />
      {path && (
        <p>
          <span class="quiet">Best path of the closed loop:</span> <Word steps={path.steps} />
        </p>
      )}
      <table>
        <thead>
          <tr>
            <th>Automaton</th>
            <th>States</th>
            {replays && <th>Along that path</th>}
          </tr>
        </thead>
        <tbody>
          {team.locals.map(({ name, states }, index) => (
            <tr key={name}>
              <td>
                <Button class="link" onClick={() => show({ local: index })}>
                  {name}
                </Button>
              </td>
              <td>{grouped(states)}</td>
              {replays && (
                <td>
                  {replays[index]?.accepted ? "✓" : "refused after"} {replays[index]?.states.join(" → ")}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
      <Button onClick={save}>Save the localized model</Button>
    </>
  );
}

export function Analysis() {
  return (
    <>
      <Section title="Self-check" of={selfCheck}>
        {({ faults }) => (
          <Report
            agree={faults.length === 0}
            report={
              faults.length === 0
                ? "Separate code confirms that the supervisor is controllable, nonblocking and within the specs."
                : `This is a fault in Retick; please report it with the model: ${faults.join("; ")}.`
            }
          />
        )}
      </Section>
      <Button onClick={() => show("supervisor", "table")}>Show the control table</Button>
      <Section title="Tick projection" of={projection}>
        {({ size, orders }) => (
          <>
            <p>
              With its ticks hidden, the supervisor has {counted(size.states, "state")}.{" "}
              <Button class="link" onClick={() => show("projected")}>
                Show the projection
              </Button>
            </p>
            {orders && (
              <>
                <dl class="pairs">
                  <dt>Solve, then project</dt>
                  <dd>
                    {orders.solve_first ? <Word steps={orders.solve_first.map(repeated)} /> : "no path"}
                  </dd>
                  <dt>Project, then solve</dt>
                  <dd>
                    {orders.project_first ? <Word steps={orders.project_first.map(repeated)} /> : "no path"}
                  </dd>
                </dl>
                <Report {...orders} />
              </>
            )}
          </>
        )}
      </Section>
      <Section title="Decentralized control" of={localization}>
        {({ team, solved }) => <Locals team={team} solved={solved} />}
      </Section>
    </>
  );
}
