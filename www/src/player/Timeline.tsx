// One lane for each block. Only what is in sight is drawn, on a sheet that stays put while the frame scrolls.

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Lane } from "retick";
import { position } from "../state/playback";
import { type ShownRun, timing } from "../state/run";
import { useSize } from "../ui/useSize";
import { shortened } from "../ui/words";
import { CHARACTER, type Columns, type Sight } from "./columns";
import { onKeyDown, onWheel, scrub } from "./gestures";
import { Head, headOf } from "./Head";
import { barsOf, Stays, Steps } from "./Lanes";
import type { Timed } from "./spans";
import * as viewport from "./viewport";
import { Windows } from "./Windows";

/** About what the rest of the player and the head of the timeline take. */
const ABOVE_ROWS = 135;
const LOWEST_ROW = 17;
const HIGHEST_ROW = 24;
const LONGEST_SPOKEN = 1000;

/** By the height of the player, since the timeline's own changes with each caption. */
function rowsOfNames(playerHeight: number) {
  if (playerHeight < 240) return 1;
  return playerHeight < 300 ? 2 : 4;
}

function inWords({ wanted }: ShownRun, lanes: Lane[], switched: (string | undefined)[], timed: Timed[]) {
  const stays = lanes.map(
    (lane) => `${viewport.titleOf(lane)}: ${lane.stays.map(({ state }) => state).join(", ")}`,
  );
  const changes = lanes.flatMap((lane, row) =>
    switched[row] === undefined ? [] : `${wanted} takes ${viewport.titleOf(lane)} to ${switched[row]}`,
  );
  return [shortened(stays.join(". "), LONGEST_SPOKEN), ...changes, ...timed.map(({ spoken }) => spoken)].join(
    ". ",
  );
}

function Playhead({ sight: { from, to, x }, top, bottom }: { sight: Sight; top: number; bottom: number }) {
  const at = viewport.playhead.value;
  const isInSight = at >= from && at <= to;
  useLayoutEffect(() => {
    if (!isInSight) viewport.scrollTo(at - (to - from) / 4);
  }, [position.value]);
  return (
    isInSight && (
      // The key keeps it from gliding when the columns move under it.
      <g key={`${from} ${viewport.zoom.value}`} class="playhead" data-export="no">
        <path
          d={`M0 ${top + 3}V${bottom}M-4 ${top}H4L0 ${top + 5}Z`}
          style={{ transform: `translateX(${x(at)}px)` }}
        />
      </g>
    )
  );
}

interface SheetProps {
  columns: Columns;
  playerHeight: number;
  /** The lanes are scrolled down, so a copy of the head stays in view. */
  isLowered: boolean;
}

function Sheet({ columns, playerHeight, isLowered }: SheetProps) {
  const { lanes = [], switched = [] } = timing.answer.value ?? {};
  const left = viewport.left.value;
  const room = viewport.room.value;
  const width = viewport.frameWidth.value;
  const names = viewport.rowNames.value;
  const timed = viewport.timed.value;
  const head = useMemo(() => headOf(columns, rowsOfNames(playerHeight)), [columns, playerHeight]);
  const bars = useMemo(() => lanes.map((lane, row) => barsOf(columns, lane, switched[row])), [columns]);
  const spoken = useMemo(() => inWords(columns.run, lanes, switched, timed), [lanes, timed]);

  const from = Math.max(0, Math.min(viewport.scrolled.value, columns.width - room));
  const x = (along: number) => Math.round(10 * (left + Math.max(0, Math.min(along - from, room)))) / 10;
  const sight = { columns, from, to: from + room, x };
  const height = Math.max(
    LOWEST_ROW,
    Math.min(Math.floor((playerHeight - ABOVE_ROWS) / names.length), HIGHEST_ROW),
  );
  const y = (row: number) => head.height + row * height;
  const bottom = y(names.length) + 2;

  return (
    <div style={{ width: `${Math.floor(width + Math.max(0, columns.width - room))}px` }}>
      {isLowered && (
        <svg
          class="pinned"
          data-export="no"
          width={width}
          height={head.height}
          style={{ marginBottom: `${-head.height}px` }}
          aria-hidden="true"
        >
          <Steps sight={sight} head={head} bottom={bottom} />
          <Head sight={sight} head={head} />
        </svg>
      )}
      <svg
        width={width}
        height={bottom + 2}
        role="img"
        aria-label={shortened(spoken, 2 * LONGEST_SPOKEN) || "The steps of the run"}
        onPointerUp={scrub}
        onPointerMove={scrub}
      >
        <g class="lanes">
          <Steps sight={sight} head={head} bottom={bottom} />
          <Head sight={sight} head={head} />
          {timed.map((each, row) => (
            <Windows key={each.title} sight={sight} of={each} y={y(row + 0.5)} />
          ))}
          {lanes.map((lane, row) => (
            <Stays
              key={row}
              sight={sight}
              lane={lane}
              bars={bars[row] ?? []}
              y={y(timed.length + row)}
              height={height}
            />
          ))}
          {names.map((name, row) => (
            <text key={row} class={`name ${row < timed.length ? "timed" : ""}`} x={left - 8} y={y(row + 0.5)}>
              {shortened(name, Math.round((left - 12) / CHARACTER))}
            </text>
          ))}
          <Playhead sight={sight} top={head.height - 4} bottom={bottom + 2} />
        </g>
      </svg>
    </div>
  );
}

export function Timeline({ playerHeight }: { playerHeight: number }) {
  const frame = useRef<HTMLElement>(null);
  const { width } = useSize(frame);
  const [isLowered, setLowered] = useState(false);
  const columns = viewport.columns.value;
  const scrolled = viewport.scrolled.value;
  useLayoutEffect(() => {
    viewport.frameWidth.value = width;
  }, [width]);
  useLayoutEffect(() => {
    if (frame.current && Math.abs(frame.current.scrollLeft - scrolled) >= 1)
      frame.current.scrollLeft = scrolled;
  });
  const isAtSwitch = viewport.isAtSwitch.value;
  useLayoutEffect(() => {
    const mode = isAtSwitch && frame.current?.querySelector(".reconfiguration.switched");
    if (!mode || !frame.current) return;
    const floor = frame.current.getBoundingClientRect().top + frame.current.clientHeight;
    frame.current.scrollTop += Math.max(0, Math.ceil(mode.getBoundingClientRect().bottom - floor));
  }, [isAtSwitch]);
  const onScroll = () => {
    const { scrollLeft = 0, scrollTop = 0 } = frame.current ?? {};
    if (Math.abs(scrollLeft - viewport.scrolled.peek()) >= 1) viewport.scrollTo(scrollLeft);
    setLowered(scrollTop > 0);
  };
  return (
    <section
      class="timeline"
      ref={frame}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
      tabIndex={0}
      aria-label="Timeline"
      aria-keyshortcuts="+ - 0"
      onScroll={onScroll}
      onWheel={onWheel}
      onKeyDown={onKeyDown}
    >
      {columns && viewport.rowNames.value.length + columns.steps.length > 0 && (
        <Sheet columns={columns} playerHeight={playerHeight} isLowered={isLowered} />
      )}
    </section>
  );
}
