import { grouped } from "../ui/words";

const MOST_SHOWN = 40;
const LONGEST_SPELT_WAIT = 3;

/** The engine writes a wait as one entry, such as `tick×3000`. */
const ticksOf = (entry = "") => (entry === "tick" ? 1 : Number(/^tick×(\d+)$/.exec(entry)?.[1] ?? 0));

/** A sequence of events as chips. A long wait is one chip. */
export function Word({ events }: { events: readonly string[] }) {
  const chips: { event: string; count: number }[] = [];
  let done = 0;
  while (done < events.length && chips.length < MOST_SHOWN) {
    let ticks = 0;
    while (ticksOf(events[done]) > 0) ticks += ticksOf(events[done++]);
    if (ticks === 0) chips.push({ event: events[done++] ?? "", count: 1 });
    else if (ticks > LONGEST_SPELT_WAIT) chips.push({ event: "tick", count: ticks });
    else chips.push(...Array.from({ length: ticks }, () => ({ event: "tick", count: 1 })));
  }
  const more = events.slice(done).reduce((sum, entry) => sum + (ticksOf(entry) || 1), 0);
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
      {more > 0 && <span class="quiet">and {grouped(more)} more</span>}
    </span>
  );
}
