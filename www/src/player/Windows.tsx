// A row of the timeline for one event: too early, the window between its bounds, and where it occurs.

import "./windows.css";
import type { Sight } from "./columns";
import { inWords, type Timed } from "./spans";

export { windowsOf } from "./spans";

const HALF = 4;
/** What is closer than this to the last window drawn is left out. */
const GRAIN = 3;

const Early = ({ from, to, y }: Stretch) => to > from && <path class="early" d={`M${from} ${y}H${to}`} />;
const Deadline = ({ x, y }: Point) => <path class="deadline" d={`M${x} ${y - HALF - 2}V${y + HALF + 2}`} />;
const Occurrence = ({ x, y }: Point) => <circle cx={x} cy={y} r={3.5} />;
const Bar = ({ look, from, to, y }: Stretch & { look: string }) =>
  to > from && <rect class={look} x={from} y={y - HALF} width={to - from} height={2 * HALF} />;

interface Point {
  x: number;
  y: number;
}

interface Stretch {
  from: number;
  to: number;
  y: number;
}

export function Windows({ sight: { columns, from, to, x }, of, y }: { sight: Sight; of: Timed; y: number }) {
  const { run, steps, ticks, tick, width, middle, atClock } = columns;
  const startOf = (stop: number) => (stop === 0 ? 0 : middle(stop - 1));
  let drawn = from - GRAIN;
  return of.spans.flatMap((span, index) => {
    const next = of.spans[index + 1];
    const [start, limit] = [startOf(span.first), next ? startOf(next.first) : width];
    if (start > to || limit < drawn + GRAIN) return [];
    drawn = limit;
    const end = span.last < steps.length ? middle(span.last) : width;
    const isOpenAtOnce = span.opens === run.stops[span.first]?.clock;
    const opens = isOpenAtOnce ? start : span.opens > ticks ? width : atClock(span.opens);
    // The event must occur before the tick after its upper bound.
    const { closes: last } = span;
    const due =
      last === null || last > ticks
        ? null
        : last < ticks
          ? atClock(last + 1) - tick
          : columns.edge(steps.length);
    const closes = last === null || !span.occurs ? end : Math.min(due ?? width, limit);
    const isSeen = (along: number) => along >= from && along <= to;
    return (
      <g key={index} class="allowed">
        <title>
          {of.title} {inWords(span, run)}
        </title>
        <Early from={x(start)} to={x(Math.min(opens, end))} y={y} />
        <Bar look="open" from={x(opens)} to={x(end)} y={y} />
        <Bar look="unused" from={x(end)} to={x(closes)} y={y} />
        {due !== null && due <= closes && isSeen(due) && <Deadline x={x(due)} y={y} />}
        {span.occurs && isSeen(end) && <Occurrence x={x(end)} y={y} />}
      </g>
    );
  });
}

const KEY = [
  ["too early", <Early from={0} to={16} y={7} />],
  ["within bounds", <Bar look="open" from={0} to={16} y={7} />],
  ["occurs", <Occurrence x={11} y={7} />],
  ["to spare", <Bar look="unused" from={0.5} to={15.5} y={7} />],
  ["deadline", <Deadline x={13} y={7} />],
] as const;

export function WindowsKey() {
  return (
    <ul class="windows-key quiet" aria-label="Legend of the bounds">
      {KEY.map(([title, mark]) => (
        <li key={title}>
          <svg class="allowed" width={16} height={14} aria-hidden="true">
            {mark}
          </svg>
          {title}
        </li>
      ))}
    </ul>
  );
}
