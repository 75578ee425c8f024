// Lets many ticks pass in the simulation as one move.

import "./simulator.css";
import { useState } from "preact/hooks";
import type { WaitEnd } from "retick";
import { failureOf } from "../engine/channel";
import { engine } from "../engine/session";
import { inTicks } from "../parts/ticks";
import { answeredQuestion } from "../state/question";
import { timing } from "../state/run";
import { type Simulation, simulation } from "../state/simulation";
import { Button } from "../ui/controls";
import { sentence } from "../ui/words";

/** As long as a bound can be. */
const LONGEST_WAIT = 1_000_000_000;

const ENDS: Record<WaitEnd, (passed: string) => string> = {
  blocked: (passed) => `Only ${passed} could pass: now an event must occur.`,
  idle: () => "Nothing changes here, however long you wait.",
  strategy: (passed) => `The wait ended after ${passed}, where the strategy decides anew.`,
};

interface Props {
  state: number;
  isPossible: boolean;
  /** The strategy is in charge. */
  isRuled: boolean;
  /** Whether `state` is still where the simulation is. */
  isCurrent: () => boolean;
  onWait: (ticks: number) => void;
}

export function Wait({ state, isPossible, isRuled, isCurrent, onWait }: Props) {
  const [typed, setTyped] = useState("10");
  const [note, setNote] = useState<{ text: string; about: Simulation }>();
  const say = (text: string) => setNote({ text, about: simulation.peek() });

  const wait = async (wanted?: number) => {
    if (!isCurrent()) return;
    const before = simulation.peek();
    const shown = timing.answer.peek();
    const strategy = isRuled ? answeredQuestion.peek() : undefined;
    try {
      const { ticks, end } = await engine.ask("wait", state, wanted, strategy);
      if (before !== simulation.peek() || shown !== timing.answer.peek()) return;
      if (ticks > 0) onWait(ticks);
      // A new decision is one of the changes that an open wait is for.
      const isAsAsked = !end || (end === "strategy" && wanted === undefined);
      say(isAsAsked ? "" : ENDS[end](inTicks(ticks)));
    } catch (error) {
      const { kind, message } = failureOf(error);
      if (kind !== "superseded") say(sentence(message));
    }
  };
  const onSubmit = (event: Event) => {
    event.preventDefault();
    wait(Number(typed));
  };

  return (
    <form class="wait row" aria-label="Wait" onSubmit={onSubmit}>
      <Button disabled={!isPossible} onClick={() => wait()}>
        Wait until something changes
      </Button>
      <span class="row">
        <button type="submit" class="small" disabled={!isPossible}>
          Wait for
        </button>
        <input
          type="number"
          class="small"
          aria-label="Ticks to wait"
          required
          min={1}
          max={LONGEST_WAIT}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <span class="quiet">ticks</span>
      </span>
      <p class="quiet" aria-live="polite">
        {note?.about === simulation.value && note.text}
      </p>
    </form>
  );
}
