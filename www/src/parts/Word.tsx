import type { Repeated } from "../state/trace";
import { grouped } from "../ui/words";

const MOST_SHOWN = 40;
const LONGEST_SPELT_WAIT = 3;

/** The ticks in a row become one wait. */
function withWaitsJoined(steps: readonly Repeated[]) {
  const joined: Repeated[] = [];
  for (const { event, times } of steps) {
    const last = joined.at(-1);
    if (event === "tick" && last?.event === "tick") last.times += times;
    else joined.push({ event, times });
  }
  return joined;
}

/** The first chips of a sequence, and how many events are left without one. */
function chipsOf(steps: readonly Repeated[]) {
  const chips: Repeated[] = [];
  let more = 0;
  for (const { event, times } of withWaitsJoined(steps)) {
    if (chips.length >= MOST_SHOWN) more += times;
    else if (times > LONGEST_SPELT_WAIT) chips.push({ event, times });
    else chips.push(...Array.from({ length: times }, () => ({ event, times: 1 })));
  }
  return { chips, more };
}

/** A sequence of events as chips. A long wait is one chip. */
export function Word({ steps }: { steps: readonly Repeated[] }) {
  const { chips, more } = chipsOf(steps);
  return (
    <span class="word">
      {steps.length === 0 && <span class="quiet">no steps needed</span>}
      {chips.map(({ event, times }, index) => (
        <>
          <span key={index} class={event === "tick" ? "chip tick" : "chip"}>
            {times > 1 ? `tick×${grouped(times)}` : event}
          </span>{" "}
        </>
      ))}
      {more > 0 && <span class="quiet">and {grouped(more)} more</span>}
    </span>
  );
}
