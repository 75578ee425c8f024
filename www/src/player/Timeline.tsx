// One lane for each block. A tick has width; an event is an instant, and gets just the room for its name.

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Lane } from "retick";
import { begun, scrubTo, ticksLeft } from "../state/playback";
import { type ShownRun, timing } from "../state/run";
import { useSize } from "../ui/useSize";
import { shortened } from "../ui/words";
import { CHARACTER, type Columns, columnsOf, END, heading } from "./columns";

const HEAD = 22;
const LANE = 21;
const LONGEST_LANE_NAME = 18;
/** A timeline is drawn for at least this many pixels to each side of what is in sight. */
const SHEET = 60_000;

const titleOf = ({ block, variable }: Lane) => (variable === null ? block : `${block}.${variable}`);

interface ChartProps {
  run: ShownRun;
  lanes: Lane[];
  columns: Columns;
  left: number;
  sheet: number;
}

function Chart({ run, lanes, columns: { edge, entry, end }, left, sheet }: ChartProps) {
  const bottom = HEAD + lanes.length * LANE;
  const isDrawn = (from: number, to: number) =>
    to > Math.max(from, (sheet - 1) * SHEET) && from < (sheet + 2) * SHEET;
  return (
    <>
      {run.moves.flatMap(({ event }, step) => {
        const [from, to] = [edge(step), edge(step + 1)];
        if (!isDrawn(from, to)) return [];
        return (
          <g key={step} class={event === "tick" ? "tick" : "event"}>
            {event === "tick" ? (
              <rect x={from + 1} y={2} width={to - from - 2} height={bottom} rx={4} />
            ) : (
              <path d={`M${(from + to) / 2} ${HEAD - 3}V${bottom}`} />
            )}
            <text x={(from + to) / 2} y={HEAD / 2}>
              {heading(run, step)}
            </text>
          </g>
        );
      })}
      {lanes.map((lane, row) =>
        lane.stays.flatMap((stay, index) => {
          const next = lane.stays[index + 1];
          const [from, to] = [index === 0 ? left : entry(stay) + 1.5, next ? entry(next) - 1.5 : end + END];
          if (!isDrawn(from, to)) return [];
          const y = HEAD + row * LANE;
          return (
            <g key={`${row} ${index}`} class={`stay ${lane.role} ${index % 2 ? "odd" : ""}`}>
              <title>
                {titleOf(lane)} {stay.state}
              </title>
              <rect x={from} y={y + 1.5} width={to - from} height={LANE - 3} rx={4} />
              <text x={from + 5} y={y + LANE / 2}>
                {shortened(stay.state, Math.max(1, Math.floor((to - from - 6) / CHARACTER)))}
              </text>
            </g>
          );
        }),
      )}
    </>
  );
}

export function Timeline() {
  const frame = useRef<HTMLElement>(null);
  const names = useRef<SVGGElement>(null);
  const { width: room } = useSize(frame);
  const shown = timing.answer.value;
  const lanes = shown?.lanes ?? [];
  const left =
    Math.min(Math.max(0, ...lanes.map((lane) => titleOf(lane).length)), LONGEST_LANE_NAME) * CHARACTER + 18;
  const [sheet, setSheet] = useState(0);
  const columns = useMemo(() => shown && columnsOf(shown.run, left, room - 10), [shown, room]);
  const chart = useMemo(
    () =>
      shown && columns && <Chart run={shown.run} lanes={lanes} columns={columns} left={left} sheet={sheet} />,
    [columns, sheet],
  );
  const [now, height] = [columns?.before(begun.value, ticksLeft.value) ?? 0, HEAD + lanes.length * LANE + 4];

  useLayoutEffect(() => {
    const scroller = frame.current;
    if (
      scroller &&
      room > 0 &&
      (now < scroller.scrollLeft + left || now > scroller.scrollLeft + room - END / 2)
    )
      scroller.scrollLeft = now - room / 2;
  }, [now, room]);

  const onPointerUp = ({ clientX, currentTarget }: PointerEvent) => {
    const x = clientX - (currentTarget as Element).getBoundingClientRect().left;
    scrubTo(columns?.positionAt(x) ?? 0);
  };
  const onScroll = () => {
    const scrolled = frame.current?.scrollLeft ?? 0;
    names.current?.style.setProperty("translate", `${scrolled}px`);
    setSheet(Math.floor(scrolled / SHEET));
  };
  const spoken = lanes
    .map((lane) => `${titleOf(lane)}: ${lane.stays.map(({ state }) => state).join(", ")}`)
    .join(". ");

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section class="timeline" ref={frame} tabIndex={0} aria-label="Timeline" onScroll={onScroll}>
      {shown && (
        <svg
          width={(columns?.end ?? 0) + END + 6}
          height={height}
          role="img"
          aria-label={shortened(spoken, 1000)}
          onPointerUp={onPointerUp}
        >
          <g class="lanes">
            {chart}
            <path
              class="playhead"
              d={`M0 4V${height}M-4 1H4L0 6Z`}
              style={{ transform: `translateX(${now}px)` }}
            />
            <g ref={names} class="names">
              <rect width={left - 3} height={height} />
              {lanes.map((lane, row) => (
                <text key={row} x={left - 8} y={HEAD + (row + 0.5) * LANE}>
                  {shortened(titleOf(lane), LONGEST_LANE_NAME)}
                </text>
              ))}
            </g>
          </g>
        </svg>
      )}
    </section>
  );
}
