// Questions beside the main one. They go to workers of their own, so that they never hold up the answer, and
// their Cancel loses nothing else.

import { computed, effect, signal } from "@preact/signals";
import { failureOf, type Hooks } from "./channel";
import { type Analyst, type Engine, fullEngine, slimEngine } from "./client";
import type { Errand } from "./errand";
import { EngineError, isLimit, plainFailure } from "./outcome";
import type { Method, Setup } from "./service";
import { checkedText, engineChoice, maxStates, session, setup } from "./session";

const opening = computed(() => `${maxStates.value} ${engineChoice.value} ${checkedText.value}`);

/** A worker that takes up the latest model when it is first asked something. */
function sideWorker<Offered extends Method>(
  create: (hooks: Hooks) => Engine<Offered>,
  setupNow: () => Setup,
) {
  const work = signal<Errand | null>(null);
  const cancel = () => engine.declineAll();
  const engine = create({
    onBusy: (isBusy) => (work.value = isBusy ? (work.peek() ?? { progress: null, cancel }) : null),
  });
  let isOpen = false;
  let mayBeLarge = false;
  effect(() => {
    opening.value;
    // wasm memory never shrinks.
    if (mayBeLarge || work.peek()) engine.stop();
    engine.forgetDeclined();
    isOpen = false;
    mayBeLarge = false;
  });
  const ask: Engine<Offered>["ask"] = (method, ...parameters) => {
    if (!isOpen || !engine.isRunning) {
      // Whatever stops this also fails the question behind it.
      engine
        .open(checkedText.peek() ?? "", setupNow(), (progress) => {
          if (work.peek()) work.value = { progress, cancel };
        })
        .catch(() => {});
    }
    isOpen = true;
    mayBeLarge ||= method !== "checkTime";
    return engine.ask(method, ...parameters);
  };
  return { ask, work };
}

export const aside = sideWorker(slimEngine, setup);
/** For the stages before the supervisor, which may need the symbolic engine even where that does not. */
export const earlier = sideWorker(fullEngine, setup);
export const requested = sideWorker(fullEngine, setup);
/** For what nobody asked for. A projection can be exponential in a small supervisor, so only limits keep it cheap. */
const trial = sideWorker(fullEngine, () => ({ ...setup(), max_states: 100_000, max_bytes: 32e6 }));

export const sideWork = computed(
  () => requested.work.value ?? earlier.work.value ?? aside.work.value ?? trial.work.value,
);

/** The most states of a supervisor for which each analysis is tried unasked. */
const CHEAP_UP_TO = { verification: 50_000, projection: 2_000, localization: 500 };
export type Costly = keyof typeof CHEAP_UP_TO;

const wanted = signal<readonly Costly[]>([]);
effect(() => {
  checkedText.value;
  wanted.value = [];
});

/** The user asks for this analysis of the model as it stands. */
export function want(analysis: Costly) {
  if (!wanted.peek().includes(analysis)) wanted.value = [...wanted.peek(), analysis];
}

function unnumbered() {
  const limit = maxStates.peek().toLocaleString("en-US");
  const message = `this needs every state to have a number, and there are more states than the limit of ${limit}`;
  return Promise.reject(new EngineError({ ...plainFailure("too_large", message), reason: "needs_numbers" }));
}

/** Answers the questions of an analysis, or fails them as "unasked" where they may be long. */
export function analyst(analysis: Costly): Analyst {
  const states = Number(session.peek()?.size.states ?? 0);
  // Only the self-check does without numbers. The engine's own refusal would cost another synthesis.
  if (analysis !== "verification" && states > maxStates.peek()) return { ask: unnumbered };
  if (wanted.value.includes(analysis)) return requested;
  const unasked = () =>
    Promise.reject(new EngineError({ ...plainFailure("unasked", "Not run"), start: () => want(analysis) }));
  if (states > CHEAP_UP_TO[analysis]) return { ask: unasked };
  return {
    ask: (method, ...parameters) =>
      trial
        .ask(method, ...parameters)
        .catch((error: unknown) => (isLimit(failureOf(error)) ? unasked() : Promise.reject(error))),
  };
}
