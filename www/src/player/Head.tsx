// The top of the timeline: a ruler, the names of the events, and the headings of the waits.

import { duration, hasRealTime } from "../parts/ticks";
import { grouped } from "../ui/words";
import { CHARACTER, type Columns, headingOf, READABLE_TICK, type Sight } from "./columns";

const RULER = 17;
const ROW = 14;
const GAP = 4;
const QUIET_CHARACTER = 6.6;
const RULER_STEPS = Array.from({ length: 10 }, (_, power) =>
  [1, 2, 5].map((lead) => lead * 10 ** power),
).flat();

interface Label {
  from: number;
  to: number;
  /** Counted upwards from the lanes. */
  row: number;
}

/** A name goes in the lowest row with room, or is left out. The last, which is wanted, is placed first. */
export function headOf({ run, steps, ticks, tick, width, isTick, middle }: Columns, mostRows: number) {
  const labels = new Map<number, Label>();
  const taken: number[] = [];
  for (const [index, { event }] of [...steps.entries()].reverse()) {
    if (isTick(index)) continue;
    const size = headingOf(event).length * CHARACTER + GAP;
    const from = Math.max(0, Math.min(middle(index) - size / 2, width - size));
    const row = [...taken, width].findIndex((start) => from + size <= start + 1);
    if (row < 0 || row >= mostRows) continue;
    taken[row] = from;
    labels.set(index, { from, to: from + size, row });
  }
  const isFolded = run.moves.some(({ times }) => times > 1);
  const ruler = ticks > 0 && (hasRealTime() || isFolded || tick < READABLE_TICK) ? RULER : 0;
  const height = ruler + Math.max(1, taken.length) * ROW + 6;
  return { labels, ruler, height, y: (row: number) => height - 3 - (row + 0.5) * ROW };
}

export type Heights = ReturnType<typeof headOf>;

function Ruler({ columns: { ticks, tick, atClock, countAt }, from, to, x }: Sight) {
  const text = (clock: number, step: number) =>
    hasRealTime() ? duration(clock, step, ticks) : grouped(clock);
  const fits = (step: number) =>
    step * tick >= (text(step * Math.ceil(ticks / step), step).length + 3) * QUIET_CHARACTER;
  const step = RULER_STEPS.find(fits) ?? ticks;
  const first = Math.ceil(countAt(from, "clock") / step);
  const last = countAt(to, "clock") / step;
  const marks = Array.from(
    { length: Math.floor(last) - first + 1 },
    (_, index) => (first + index) * step,
  ).filter((clock) => atClock(clock) >= from && atClock(clock) <= to);
  const strokes = marks.map((clock) => `M${x(atClock(clock))} ${RULER - 4}V${RULER}`).join("");
  return (
    <g class="ruler">
      <text class="name" x={x(from) - 8} y={7}>
        {hasRealTime() ? "time" : "ticks"}
      </text>
      <path d={`M${x(atClock(0))} ${RULER}H${x(atClock(ticks))}${strokes}`} />
      {marks.map((clock) => {
        const half = (text(clock, step).length * QUIET_CHARACTER) / 2;
        return (
          <text key={clock} x={x(Math.max(from + half, Math.min(atClock(clock), to - half)))} y={7}>
            {text(clock, step)}
          </text>
        );
      })}
    </g>
  );
}

export function Head({ sight, head }: { sight: Sight; head: Heights }) {
  const { columns, from, to, x } = sight;
  const { run, steps, edge, isTick } = columns;
  const labels = [...head.labels].filter(([, label]) => label.from >= from - 1 && label.to <= to + 1);
  const lowest = labels.filter(([, { row }]) => row === 0);

  const waitHeading = ({ times }: { times: number }, index: number) => {
    let start = Math.max(from, edge(index));
    let end = Math.min(to, edge(index + 1));
    if (!isTick(index) || end - start < QUIET_CHARACTER) return null;
    for (const [other, label] of lowest) {
      if (other < index) start = Math.max(start, label.to);
      else end = Math.min(end, label.from);
    }
    const clock = run.stops[index + 1]?.clock ?? 0;
    const choices =
      times === 1
        ? [`tick ${grouped(clock)}`, "tick"]
        : [`ticks ${grouped(clock - times + 1)}–${grouped(clock)}`, `tick×${grouped(times)}`];
    const text = choices.find((each) => each.length * QUIET_CHARACTER <= end - start);
    return (
      text && (
        <text key={index} class="tick" x={x((start + end) / 2)} y={head.y(0)}>
          {text}
        </text>
      )
    );
  };

  return (
    <>
      {head.ruler > 0 && <Ruler {...sight} />}
      {steps.map(waitHeading).filter(Boolean)}
      {labels.map(([index, label]) => (
        <g key={index} class={`event ${index === run.moves.length ? "wanted" : ""}`}>
          <rect
            x={x(label.from + GAP / 2)}
            y={head.y(label.row) - ROW / 2}
            width={label.to - label.from - GAP}
            height={ROW}
          />
          <text x={x((label.from + label.to) / 2)} y={head.y(label.row)}>
            {headingOf(steps[index]?.event ?? "")}
          </text>
        </g>
      ))}
    </>
  );
}
