// A row of the timeline for one event: too early, the window between its bounds, and where it occurs.

import "./windows.css";
import type { Columns, Sight } from "./columns";
import { inWords, type Span, type Timed } from "./spans";

const HALF = 4;
/** What is closer than this to the last window drawn is left out. */
const GRAIN = 3;

const Early = ({ from, to, y }: Stretch) => to > from && <path class="early" d={`M${from} ${y}H${to}`} />;
const Deadline = ({ x, y }: Point) => <path class="deadline" d={`M${x} ${y - HALF - 3}V${y + HALF + 3}`} />;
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

/** Where a window opens, where its timer stops, and where the event is due, if that is within the run. */
function extentOf(
  span: Span,
  start: number,
  { run, steps, ticks, tick, width, edge, middle, atClock }: Columns,
) {
  const begins = run.stops[span.first]?.clock;
  const ends = run.stops[span.last]?.clock;
  let opens = start;
  if (span.opens !== begins) opens = span.opens > ticks ? width : atClock(span.opens);
  const end = span.last < steps.length ? middle(span.last) : width;
  if (span.closes === null || span.closes > ticks) return { opens, end, due: null };
  if (span.closes === ends && span.occurs) return { opens, end, due: end };
  // It must occur before the tick after its upper bound.
  return { opens, end, due: span.closes < ticks ? atClock(span.closes + 1) - tick : edge(steps.length) };
}

export function Windows({ sight: { columns, from, to, x }, of, y }: { sight: Sight; of: Timed; y: number }) {
  const { run, width, middle } = columns;
  const startOf = (stop: number) => (stop === 0 ? 0 : middle(stop - 1));
  let drawn = from - GRAIN;
  return of.spans.flatMap((span, index) => {
    const next = of.spans[index + 1];
    const start = startOf(span.first);
    const limit = next ? startOf(next.first) : width;
    if (start > to || limit < drawn + GRAIN) return [];
    drawn = limit;
    const { opens, end, due } = extentOf(span, start, columns);
    const closes = span.closes !== null && span.occurs ? Math.min(due ?? width, limit) : end;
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
