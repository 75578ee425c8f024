// Questions beside the main one. They go to workers of their own, so that they never hold up the answer, and
// their Cancel loses nothing else.

import { computed, effect, signal } from "@preact/signals";
import type { Hooks } from "./channel";
import { type Engine, fullEngine, slimEngine } from "./client";
import type { Errand } from "./errand";
import type { Method, Setup } from "./service";
import { checkedText, engineChoice, maxStates, setup } from "./session";

const opening = computed(() => `${maxStates.value} ${engineChoice.value} ${checkedText.value}`);

/** A worker that takes up the latest model when it is first asked something. */
export function sideWorker<Offered extends Method>(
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
export const trial = sideWorker(fullEngine, () => ({ ...setup(), max_states: 100_000, max_bytes: 32e6 }));
/** For the counts that are left out of the answers on zones. */
export const counter = sideWorker(fullEngine, () => ({ ...setup(), uncounted: false }));

/** Its own phases would say that the supervisor, which is on show, is still being looked for. */
const counting = computed(
  () =>
    counter.work.value && { ...counter.work.value, progress: { phase: "counting", done: 0, total: null } },
);

export const sideWork = computed(
  () => requested.work.value ?? earlier.work.value ?? aside.work.value ?? trial.work.value ?? counting.value,
);
