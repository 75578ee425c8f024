// The drawn tree. An arrow is a forcible step, so it points up, towards the target.

import { Lines } from "../../diagram/Arrow";
import { LINE_HEIGHT } from "../../diagram/drawing";
import { counted } from "../../ui/words";
import { LABEL_GAP, type Spot } from "./arrange";
import { isLeaf, isProper } from "./twigs";

export const FATES = {
  source: "the source, so this branch is a forcible path",
  proper: "on a proper branch",
  pruned: "pruned, as it does not lead to the source",
  repeated: "already on this branch, which is cut here",
};

const NOTES: Record<string, string> = { source: "source", repeated: "again" };

export const Cross = ({ x, y }: { x: number; y: number }) => (
  <path class="cross" d={`M${x - 4} ${y - 4}L${x + 4} ${y + 4}M${x + 4} ${y - 4}L${x - 4} ${y + 4}`} />
);

function Step({ spot, parent }: { spot: Spot; parent: Spot }) {
  const { x, label, branch } = spot;
  const start = spot.y - spot.height / 2;
  const tip = parent.y + parent.height / 2;
  const labelled = start - (label.length * LINE_HEIGHT) / 2 - 3;
  const bend = start - label.length * LINE_HEIGHT - 2;
  const end = tip + 7;
  const middle = (bend + end) / 2;
  const isKept = branch && isProper(spot.twig);
  const fate = isKept ? "on-run" : "cut";
  return (
    <g class={`edge ${branch ? fate : "unseen"}`}>
      <path
        class="line"
        d={`M${x} ${start}C${x} ${start} ${x} ${bend} ${x} ${bend}C${x} ${middle} ${parent.x} ${middle + 4} ${parent.x} ${end}`}
      />
      {branch && (
        <path class="head" d={`M${parent.x} ${tip}L${parent.x - 3.6} ${tip + 9}H${parent.x + 3.6}Z`} />
      )}
      {branch && !isKept && isProper(parent.twig) && <Cross x={x} y={labelled} />}
      <Lines lines={label} at={[x + LABEL_GAP, labelled]} />
    </g>
  );
}

function Box({ spot: { branch, twig, inner, lines, width, height, level } }: { spot: Spot }) {
  const box = (inset: number) => ({
    x: inset - width / 2,
    y: inset - height / 2,
    width: width - 2 * inset,
    height: height - 2 * inset,
    rx: 10 - inset,
  });
  const step = inner.length > 0 ? counted(inner.length + 1, "tick") : branch?.event;
  const note = (branch && NOTES[branch.fate]) ?? null;
  const isDeadEnd = branch && twig.total === 0;
  return (
    <>
      <title>
        {branch
          ? [
              branch.state.label,
              `state ${branch.state.id}`,
              step ? `before ${step}` : "a target",
              FATES[branch.fate],
            ].join(", ")
          : `Show ${lines[0]}`}
      </title>
      <rect class="halo" data-export="no" {...box(-4)} />
      <rect class="body" {...box(0)} />
      <Lines lines={lines.slice(0, -1)} at={[0, -LINE_HEIGHT / 2]} />
      <Lines class="number" lines={lines.slice(-1)} at={[0, ((lines.length - 1) * LINE_HEIGHT) / 2]} />
      {branch && level === 0 && <Lines class="role" lines={["target"]} at={[0, -height / 2 - 9]} />}
      {note && <Lines class="role" lines={[note]} at={[0, height / 2 + 9]} />}
      {branch && !twig.isOpen && !isLeaf(twig) && !isDeadEnd && (
        <g class="more" transform={`translate(${width / 2 - 2} ${height / 2 - 2})`}>
          <circle r={7} />
          <text>+</text>
        </g>
      )}
    </>
  );
}

function neighbour(spot: Spot, spots: Spot[], key: string) {
  const row = spots.filter(({ level }) => level === spot.level);
  const moves: Record<string, Spot | undefined> = {
    ArrowUp: spot.parent,
    ArrowDown: spot.children[0],
    ArrowLeft: row[row.indexOf(spot) - 1],
    ArrowRight: row[row.indexOf(spot) + 1],
    Home: spots[0],
  };
  return key in moves ? (moves[key] ?? spot) : null;
}

interface Props {
  spots: Spot[];
  chosen?: Spot;
  onChoose: (spot: Spot) => void;
  onToggle: (spot: Spot) => void;
}

export function TreeFigure({ spots, chosen, onChoose, onToggle }: Props) {
  const onKeyDown = (event: KeyboardEvent, spot: Spot) => {
    const next = neighbour(spot, spots, event.key);
    const opens = event.key === "ArrowDown" && spot.branch && !spot.twig.isOpen;
    const figure = (event.currentTarget as SVGGElement).parentElement;
    if (opens || event.key === "Enter" || event.key === " ") onToggle(spot);
    else if (next) figure?.querySelector<SVGGElement>(`[data-key="${next.key}"]`)?.focus();
    else return;
    event.preventDefault();
  };
  return (
    <g class="diagram">
      {/* Proper steps lie on top where arrows meet. */}
      {spots
        .toReversed()
        .map((spot) => spot.parent && <Step key={`to ${spot.key}`} spot={spot} parent={spot.parent} />)}
      {spots.map((spot) => {
        const { branch, twig } = spot;
        const unfolds = branch && !isLeaf(twig);
        return (
          // biome-ignore lint/a11y/useSemanticElements: no HTML element can stand in a drawing
          <g
            key={spot.key}
            class={`node ${branch?.fate ?? "rest"} ${branch && !spot.parent ? "target" : ""} ${spot === chosen ? "selected" : ""}`}
            data-key={spot.key}
            transform={`translate(${spot.x} ${spot.y})`}
            role="button"
            tabindex={spot === (chosen ?? spots[0]) ? 0 : -1}
            aria-expanded={unfolds ? Boolean(twig.isOpen) : undefined}
            onClick={() => onToggle(spot)}
            onFocus={() => onChoose(spot)}
            onKeyDown={(event) => onKeyDown(event, spot)}
          >
            <Box spot={spot} />
          </g>
        );
      })}
    </g>
  );
}
