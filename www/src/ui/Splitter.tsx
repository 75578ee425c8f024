import type { Signal } from "@preact/signals";

const LEAST = 12;
const MOST = 60;
const KEY_STEP = 2;

interface Props {
  label: string;
  /** The share of the parent, in percent, of the pane on `side`. */
  share: Signal<number>;
  side: "left" | "right" | "bottom";
}

export function Splitter({ label, share, side }: Props) {
  const resize = (percent: number) => {
    share.value = Math.min(MOST, Math.max(LEAST, percent));
  };
  const onPointerMove = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent) => {
    const handle = currentTarget as HTMLElement;
    const box = handle.parentElement?.getBoundingClientRect();
    if (!box || !handle.hasPointerCapture(pointerId)) return;
    const across = (clientX - box.left) / box.width;
    resize(100 * { left: across, right: 1 - across, bottom: (box.bottom - clientY) / box.height }[side]);
  };
  const onKeyDown = ({ key }: KeyboardEvent) => {
    const [grow, shrink] = { left: ["Right", "Left"], right: ["Left", "Right"], bottom: ["Up", "Down"] }[
      side
    ];
    const steps: Record<string, number> = { [`Arrow${grow}`]: KEY_STEP, [`Arrow${shrink}`]: -KEY_STEP };
    resize(share.value + (steps[key] ?? 0));
  };
  return (
    <hr
      class={`splitter ${side}`}
      tabIndex={0}
      aria-label={label}
      aria-orientation={side === "bottom" ? "horizontal" : "vertical"}
      aria-valuenow={Math.round(share.value)}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
    />
  );
}
