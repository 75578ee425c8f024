// The backtracking forcibility tree. It is exponential, so each node is unfolded when it is asked for.

import { useEffect, useState } from "preact/hooks";
import type { Branch, Branches, Question } from "retick";
import { failureOf } from "../engine/channel";
import { resumed } from "../engine/client";
import type { Failure } from "../engine/outcome";
import { engine } from "../engine/session";
import { StateName } from "../parts/StateName";
import { Trouble } from "../parts/Trouble";
import { stateTitle } from "../state/conditions";
import { answeredQuestion, answers } from "../state/question";
import { Button } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { grouped } from "../ui/words";

const FIRST_BRANCHES = 5;
const MORE_BRANCHES = 20;
/** The first proper branch opens by itself, this far down. */
const OPEN_DEPTH = 8;

const NOTES = {
  source: "source",
  proper: "",
  pruned: "pruned: does not lead to the source",
  repeated: "cut: repeats a state",
};

interface Place {
  question: Question;
  above: number[];
}

function Node({
  question,
  above,
  branch: { state, event, fate },
  startsOpen,
}: Place & { branch: Branch; startsOpen: boolean }) {
  const [isOpen, setOpen] = useState(startsOpen);
  const isLeaf = fate === "source" || fate === "repeated";
  return (
    <li class={fate}>
      <div class="branch">
        <Button
          class="square plain"
          aria-label={`Unfold ${stateTitle(state)}`}
          aria-expanded={isOpen}
          disabled={isLeaf}
          onClick={() => setOpen(!isOpen)}
        >
          {!isLeaf && <Icon name={isOpen ? "down" : "next"} />}
        </Button>
        <p>
          <span class={event === "tick" ? "chip tick" : "chip"}>{event ?? "target"}</span>{" "}
          {event !== null && "from"} <StateName state={state} /> <i>{NOTES[fate]}</i>
        </p>
      </div>
      {isOpen && <Children question={question} above={[...above, state.id]} opensFirst={startsOpen} />}
    </li>
  );
}

function Children({ question, above, opensFirst }: Place & { opensFirst: boolean }) {
  const [most, setMost] = useState(FIRST_BRANCHES);
  const [found, setFound] = useState<Branches>();
  const [failure, setFailure] = useState<Failure>();
  useEffect(() => {
    setFailure(undefined);
    engine
      .ask("backtrack", question, above, most)
      .then(setFound, (error: unknown) => setFailure(failureOf(error)));
  }, [most, resumed.value]);
  if (failure && failure.kind !== "superseded") return <Trouble failure={failure} />;
  if (!found) return null;
  const rest = found.total - found.branches.length;
  return (
    <ul>
      {found.total === 0 && (
        <li class="quiet">{above.length > 0 ? "No forcible step leads here." : "There is no target."}</li>
      )}
      {found.branches.map((branch, index) => (
        <Node
          key={`${branch.state.id} ${branch.event}`}
          question={question}
          above={above}
          branch={branch}
          startsOpen={opensFirst && index === 0 && branch.fate === "proper" && above.length < OPEN_DEPTH}
        />
      ))}
      {rest > 0 && (
        <li>
          <Button onClick={() => setMost(most + MORE_BRANCHES)}>Show more ({grouped(rest)} left)</Button>
        </li>
      )}
    </ul>
  );
}

export function Tree() {
  const question = answers.settled.value && answeredQuestion.value;
  return (
    <section class="tree stack" aria-label="Backtracking tree">
      <p class="quiet">
        From each target, backwards along forcible steps. A branch that ends in the source is a path; the
        others are greyed.
      </p>
      {question ? <Children question={question} above={[]} opensFirst /> : <p>There is no question yet.</p>}
    </section>
  );
}
