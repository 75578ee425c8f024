// What is dragged to draw an arrow, or to give one another end.

import { useState } from "preact/hooks";
import type { Route } from "../../diagram/Arrow";
import { moved } from "../../diagram/geometry";
import type { Point } from "../../diagram/sketch";
import { type Spot, spotAt } from "./arrange";
import { drag } from "./drag";

/** A handle that is let go this near a state lands on it. */
const DROP_REACH = 16;
const OFFSET = 7;

interface Props {
  at: Point;
  /** Where the line starts that follows the handle. */
  anchor: Point;
  title: string;
  kind: "new" | "start" | "end";
  spots: Spot[];
  /** With no state, it was let go on the blank. */
  onDrop: (state: string | undefined, at: Point) => void;
  onClick?: () => void;
}

function Handle({ at, anchor, title, kind, spots, onDrop, onClick }: Props) {
  const [tip, setTip] = useState<Point | null>(null);
  const target = tip && spotAt(spots, tip, DROP_REACH);
  const grab = (press: PointerEvent) =>
    drag(press, {
      onMove: setTip,
      onDrop: (place) => onDrop(spotAt(spots, place, DROP_REACH)?.name, place),
      onEnd: () => setTip(null),
    });
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the buttons under the diagram do the same for the keyboard
    <g class={`connector ${kind}`} onPointerDown={grab} onClick={onClick}>
      <title>{title}</title>
      {target && (
        <rect
          transform={`translate(${moved(target.centre, [target.width + 10, target.height + 10], -0.5)})`}
          width={target.width + 10}
          height={target.height + 10}
          rx={14}
        />
      )}
      {tip && <line x1={anchor[0]} y1={anchor[1]} x2={tip[0]} y2={tip[1]} />}
      <g transform={`translate(${tip ?? at})`}>
        <circle r={kind === "new" ? 9 : 5} />
        {kind === "new" && <path d="M-4 0H4M1 -3L4 0L1 3" />}
      </g>
    </g>
  );
}

export function Connector({ from, ...rest }: { from: Spot } & Pick<Props, "spots" | "onDrop" | "onClick">) {
  const at = moved(from.centre, [from.width / 2 + OFFSET, -from.height / 2 - OFFSET]);
  return <Handle kind="new" at={at} anchor={at} title="Drag to draw an arrow" {...rest} />;
}

export function Ends({
  route: { curve, tip },
  spots,
  onDrop,
}: {
  route: Route;
  spots: Spot[];
  onDrop: (end: "from" | "to", state: string) => void;
}) {
  const [start = tip] = curve;
  const shared = (end: "from" | "to") => ({
    spots,
    title: "Drag to another state",
    onDrop: (state?: string) => state !== undefined && onDrop(end, state),
  });
  return (
    <>
      <Handle kind="start" at={start} anchor={tip} {...shared("from")} />
      <Handle kind="end" at={tip} anchor={start} {...shared("to")} />
    </>
  );
}
