// The body of the timeline: ticks as bands, events as lines, and a bar for each stay of a block.

import type { Lane } from "retick";
import { inTicks } from "../parts/ticks";
import { shortened } from "../ui/words";
import { CHARACTER, type Columns, type Sight } from "./columns";
import type { Heights } from "./Head";
import { titleOf } from "./viewport";

/** What is closer than this to the last thing drawn is left out, so the work follows the width. */
const GRAIN = 2;
const GAP = 1;

export function Steps({ sight, head, bottom }: { sight: Sight; head: Heights; bottom: number }) {
  const { run, steps, edge, middle, isTick } = sight.columns;
  const { from, to, x } = sight;
  let drawn = from - GRAIN;
  return steps.flatMap(({ event }, index) => {
    if (isTick(index)) {
      const start = x(edge(index) + GAP);
      const end = x(edge(index + 1) - GAP);
      const top = head.y(0) - 8;
      if (end - start < GRAIN) return [];
      return (
        <rect key={index} class="tick" x={start} y={top} width={end - start} height={bottom - top} rx={4} />
      );
    }
    const at = middle(index);
    const label = head.labels.get(index);
    if (at < (label ? from : drawn + GRAIN) || at > to) return [];
    drawn = at;
    const top = label ? head.y(label.row) + 7 : head.height - 3;
    return (
      <path
        key={index}
        class={`event ${index === run.moves.length ? "wanted" : ""}`}
        d={`M${x(at)} ${top}V${bottom}`}
      >
        <title>
          {event}, after {inTicks(run.stops[index]?.clock ?? 0)}
        </title>
      </path>
    );
  });
}

/** A lane's stays along the columns, and last the state that the wanted event changes it to. */
export function barsOf({ run, entry, middle, width }: Columns, lane: Lane, switched?: string) {
  const starts = lane.stays.map((stay, index) => ({
    state: stay.state,
    from: index === 0 ? -GAP : entry(stay),
    note: `for ${inTicks(stay.to_tick - stay.from_tick)}`,
    look: index % 2 ? "odd" : "",
  }));
  if (switched !== undefined)
    starts.push({
      state: switched,
      from: middle(run.moves.length),
      note: `after ${run.wanted}`,
      look: "switched",
    });
  return starts.map((bar, index) => ({ ...bar, to: starts[index + 1]?.from ?? width }));
}

interface Props {
  sight: Sight;
  lane: Lane;
  bars: ReturnType<typeof barsOf>;
  y: number;
  height: number;
}

export function Stays({ sight: { from, to, x }, lane, bars, y, height }: Props) {
  let drawn = from - GRAIN;
  return bars.flatMap((bar, index) => {
    if (bar.from > to || bar.to < Math.max(from + GAP, drawn + GRAIN)) return [];
    const start = x(bar.from + GAP);
    const width = Math.max(GAP, x(bar.to - GAP) - start);
    drawn = bar.to;
    const letters = Math.floor((width - 4) / CHARACTER);
    return (
      <g key={index} class={`stay ${lane.role} ${bar.look}`}>
        <title>
          {titleOf(lane)} {bar.state}, {bar.note}
        </title>
        <rect x={start} y={y + 1.5} width={width} height={height - 3} rx={Math.min(4, width / 2)} />
        {letters >= Math.min(3, bar.state.length) && (
          <text x={start + 4} y={y + height / 2}>
            {shortened(bar.state, letters)}
          </text>
        )}
      </g>
    );
  });
}
