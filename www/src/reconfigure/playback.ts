// Where the token is on the run that is shown, and the clock that moves it.

import { batch, computed, effect, signal } from "@preact/signals";
import { solution } from "./question";

const STEP_MS = 1000;

export const chosen = signal(0);
export const position = signal(0);
export const playing = signal(false);
export const run = computed(
  () => solution.answer.value?.paths[chosen.value] ?? solution.answer.value?.paths[0],
);

export const token = computed(() => {
  const step = run.value?.steps[position.value - 1];
  const state = step?.to ?? solution.answer.value?.source;
  const move = step && {
    from: step.from,
    event: step.event,
    serial: position.value,
    milliseconds: STEP_MS * 0.7,
  };
  return state == null ? undefined : { state, move };
});

export function play() {
  batch(() => {
    position.value = 0;
    playing.value = true;
  });
}

effect(() => {
  run.value;
  position.value = 0;
});

effect(() => {
  if (!playing.value) return;
  if (position.value >= (run.value?.steps.length ?? 0)) {
    playing.value = false;
    return;
  }
  const timer = setTimeout(() => position.value++, position.value === 0 ? 0 : STEP_MS);
  return () => clearTimeout(timer);
});
