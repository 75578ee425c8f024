import { grouped } from "../ui/words";

const MOST_SHOWN = 40;
const LONGEST_SPELT_WAIT = 3;

/** A sequence of events as chips. A long wait is one chip. */
export function Word({ events }: { events: readonly string[] }) {
  const chips: { event: string; count: number }[] = [];
  let done = 0;
  while (done < events.length && chips.length < MOST_SHOWN) {
    let end = done;
    while (events[end] === "tick") end++;
    const count = end - done > LONGEST_SPELT_WAIT ? end - done : 1;
    chips.push({ event: events[done] ?? "", count });
    done += count;
  }
  return (
    <span class="word">
      {events.length === 0 && <span class="quiet">no steps needed</span>}
      {chips.map(({ event, count }, index) => (
        <>
          <span key={index} class={event === "tick" ? "chip tick" : "chip"}>
            {count > 1 ? `tick×${grouped(count)}` : event}
          </span>{" "}
        </>
      ))}
      {done < events.length && <span class="quiet">and {grouped(events.length - done)} more</span>}
    </span>
  );
}
