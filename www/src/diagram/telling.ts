// What tells a state from the others that are drawn with it.

import type { State, Timer } from "retick";
import { partsOf } from "../state/conditions";
import { shortened } from "../ui/words";

export const SHORT_WORD = 12;

/** Only the parts that differ among the states shown: the rest would be the same on every node. */
export function telling(states: State[]) {
  const all = states.map(partsOf);
  const differs = (all[0] ?? []).map(({ value }, index) =>
    all.some((other) => other[index]?.value !== value),
  );
  return (state: State) => partsOf(state).filter((_, index) => differs[index] || !differs.includes(true));
}

/** As few timers as tell apart the states that are in the same locations as this one. */
export function tellingTimers(state: State, states: State[]) {
  const alike = states.filter(({ label }) => label === state.label);
  const kinds = (chosen: Timer[]) =>
    new Set(
      alike.map(({ timers }) =>
        chosen.map(({ event }) => timers.find((each) => each.event === event)?.value).join(),
      ),
    ).size;
  const chosen: Timer[] = [];
  for (const timer of state.timers.toSorted((a, b) => kinds([b]) - kinds([a]))) {
    if (kinds([...chosen, timer]) > kinds(chosen)) chosen.push(timer);
  }
  return chosen;
}

/** In how many ticks its bounds let the event occur, such as `done in 0–60`. */
export const countdown = ({ event, bounds, wait, value }: Timer) =>
  `${shortened(event, SHORT_WORD)} in ${bounds.upper === null || wait === value ? wait : `${wait}–${value}`}`;
