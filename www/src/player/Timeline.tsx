// One lane for each block. A tick has width; an event is an instant, and gets just the room for its name.

import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Lane } from "retick";
import { position, type ShownRun, scrubTo, timing } from "../state/playback";
import { useSize } from "../ui/useSize";
import { shortened } from "../ui/words";

const HEAD = 22;
const LANE = 21;
const CHARACTER = 7.2;
const NARROWEST_TICK = 46;
const WIDEST_TICK = 130;
/** Room to name the states before the first step and after the last. */
const END = 66;
const LONGEST_NAME = 14;

/** Where each step's column begins, and last, where the run ends. */
function edgesOf({ steps }: ShownRun, left: number, room: number) {
  const fixed = steps.map(({ event }) =>
    event === "tick" ? 0 : Math.min(event.length, LONGEST_NAME) * CHARACTER + 16,
  );
  const spare = room - left - 2 * END - fixed.reduce((sum, width) => sum + width, 0);
  const tick = Math.min(
    WIDEST_TICK,
    Math.max(NARROWEST_TICK, spare / fixed.filter((width) => width === 0).length || 0),
  );
  const edges = [left + END];
  for (const width of fixed) edges.push((edges.at(-1) ?? 0) + (width || tick));
  return edges;
}

function Chart({ run, lanes, edges, left }: { run: ShownRun; lanes: Lane[]; edges: number[]; left: number }) {
  const edge = (step: number) => edges[step] ?? 0;
  const middle = (step: number) => (edge(step) + edge(step + 1)) / 2;
  const bottom = HEAD + lanes.length * LANE;
  let clock = 0;
  return (
    <>
      {run.steps.map(({ event }, step) => (
        <g key={step} class={event === "tick" ? "tick" : "event"}>
          {event === "tick" ? (
            <rect x={edge(step) + 1} y={2} width={edge(step + 1) - edge(step) - 2} height={bottom} rx={4} />
          ) : (
            <path d={`M${middle(step)} ${HEAD - 3}V${bottom}`} />
          )}
          <text x={middle(step)} y={HEAD / 2}>
            {event === "tick" ? `tick ${++clock}` : shortened(event, LONGEST_NAME)}
          </text>
        </g>
      ))}
      {lanes.map(({ block, role, stays }, row) =>
        stays.map(({ state, from_step: step }, index) => {
          const next = stays[index + 1];
          const from = step === 0 ? left : middle(step - 1) + 1.5;
          const width = (next ? middle(next.from_step - 1) - 1.5 : edge(run.steps.length) + END) - from;
          const y = HEAD + row * LANE;
          return (
            <g key={`${block} ${step}`} class={`stay ${role} ${index % 2 ? "odd" : ""}`}>
              <title>
                {block} {state}
              </title>
              <rect x={from} y={y + 1.5} width={width} height={LANE - 3} rx={4} />
              <text x={from + 5} y={y + LANE / 2}>
                {shortened(state, Math.max(1, Math.floor((width - 6) / CHARACTER)))}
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
    Math.min(Math.max(0, ...lanes.map(({ block }) => block.length)), LONGEST_NAME) * CHARACTER + 18;
  const edges = useMemo(() => (shown ? edgesOf(shown.run, left, room - 10) : []), [shown, room]);
  const chart = useMemo(
    () => shown && <Chart run={shown.run} lanes={lanes} edges={edges} left={left} />,
    [edges],
  );
  const [now, height] = [edges[position.value] ?? 0, HEAD + lanes.length * LANE + 4];

  useLayoutEffect(() => {
    const scroller = frame.current;
    if (scroller && (now < scroller.scrollLeft + left || now > scroller.scrollLeft + room - END / 2))
      scroller.scrollLeft = now - room / 2;
  }, [now]);

  const onPointerUp = ({ clientX, currentTarget }: PointerEvent) => {
    const x = clientX - (currentTarget as Element).getBoundingClientRect().left;
    const distances = edges.map((edge) => Math.abs(edge - x));
    scrubTo(distances.indexOf(Math.min(...distances)));
  };
  const keepNamesInSight = () =>
    names.current?.style.setProperty("translate", `${frame.current?.scrollLeft}px`);
  const spoken = lanes
    .map(({ block, stays }) => `${block}: ${stays.map(({ state }) => state).join(", ")}`)
    .join(". ");

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section class="timeline" ref={frame} tabIndex={0} aria-label="Timeline" onScroll={keepNamesInSight}>
      {shown && (
        <svg
          width={(edges.at(-1) ?? 0) + END + 6}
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
              {lanes.map(({ block }, row) => (
                <text key={block} x={left - 8} y={HEAD + (row + 0.5) * LANE}>
                  {shortened(block, LONGEST_NAME)}
                </text>
              ))}
            </g>
          </g>
        </svg>
      )}
    </section>
  );
}
