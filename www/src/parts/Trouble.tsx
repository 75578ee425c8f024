// A failure of the engine, with what can be done about it.

import { type Failure, isLimit, needsNumbers } from "../engine/outcome";
import { engineChoice, maxStates } from "../engine/session";
import { saveModel } from "../state/saving";
import { Button } from "../ui/controls";
import { lazy } from "../ui/lazy";
import { Prose } from "../ui/Prose";
import { grouped, sentence } from "../ui/words";
import { EngineForm, MOST_STATES } from "./EngineForm";

export const TickOffer = lazy(async () => (await import("./TickOffer")).TickOffer);

function Start({ failure: { kind, start } }: { failure: Failure }) {
  return (
    <p class="row">
      {kind === "cancelled" && <span class="quiet">Cancelled, so this is not known.</span>}
      <Button onClick={() => start?.()}>
        {kind === "cancelled" ? "Run again" : "Run (this may take a while)"}
      </Button>
    </p>
  );
}

/** A crash has only the browser's words. A failed allocation and a broken assertion both end wasm as `unreachable`. */
function causeOfCrash(message: string) {
  if (/memory|allocat/i.test(message)) return "for lack of memory";
  if (/unreachable/i.test(message)) return "for lack of memory or by a fault in Retick";
  return "by a fault in Retick";
}

/** For the supervisor or the guarantee, where a coarser tick may help past a limit. */
export function MainTrouble({ failure }: { failure: Failure }) {
  const isTooMuch = isLimit(failure) || failure.kind === "too_large" || failure.kind === "crash";
  return (
    <>
      <Trouble failure={failure} />
      {isTooMuch && <TickOffer class="callout" />}
    </>
  );
}

export function Trouble({ failure }: { failure: Failure }) {
  const { kind, message, states } = failure;
  if (failure.start) return <Start failure={failure} />;
  if (needsNumbers(failure)) {
    return (
      <p class="callout">
        {sentence(message)} The answers, the graph near a run and the simulator work at any size.
      </p>
    );
  }
  const isExplicit = engineChoice.value === "explicit";
  if (kind !== "state_limit" && kind !== "memory_limit" && kind !== "crash") {
    return (
      <p class="callout bad">
        <Prose text={sentence(message)} />
      </p>
    );
  }
  const what = {
    state_limit: `The work stopped at the limit of ${grouped(states ?? 0)} states. You can raise it: ten million states take about 1 GB of memory.`,
    memory_limit: `This is too large for a browser tab: memory ran out${isExplicit ? ` at ${grouped(states ?? 0)} states` : ""}.`,
    crash: `The engine stopped${states ? ` at about ${grouped(states)} states` : ""}, ${causeOfCrash(message)} (${message}). It starts afresh with the next run.`,
  }[kind];
  return (
    <div class="callout bad stack">
      <p>{what} Your text is intact.</p>
      {isExplicit && kind !== "crash" && <p>The symbolic engine may manage it: set the engine to auto.</p>}
      {kind === "state_limit" && <EngineForm limit={maxStates.value * 5} action="Raise and run" />}
      {kind === "memory_limit" && isExplicit && <EngineForm limit={maxStates.value} action="Run" />}
      <p>
        The command line is not held to a tab's memory.{" "}
        <Button class="link" onClick={saveModel}>
          Save the model
        </Button>{" "}
        and run:
      </p>
      <pre>retick synth model.tdes{isExplicit && ` --max-states ${MOST_STATES}`}</pre>
    </div>
  );
}
