// Every small block side by side, each with its own token.

import { useRef } from "preact/hooks";
import { Diagram } from "../diagram/Diagram";
import { type Drawing, draw } from "../diagram/drawing";
import { tokenOnBlock } from "../diagram/tokenOnBlock";
import { usePlaced } from "../diagram/usePlaced";
import { query } from "../engine/query";
import { checked, checker } from "../engine/session";
import { currentState } from "../state/playback";
import { playerTab, showStage } from "../state/view";
import { Button } from "../ui/controls";
import { counted } from "../ui/words";

const MOST_STATES = 16;
const MOST_BLOCKS = 30;
const MARGIN = 16;

const drawings = query(
  ({ outline }) => {
    if (playerTab.value !== "components") return null;
    const drawn = outline.blocks.map(async ({ name, states }, block) => {
      const slice =
        states <= MOST_STATES &&
        block < MOST_BLOCKS &&
        (await checker.ask("slice", { stage: { block }, whole: true }));
      return { name, states, drawing: slice ? draw(slice, outline, true) : null };
    });
    return Promise.all(drawn);
  },
  () => checked.value,
);

function Miniature({ name, drawing }: { name: string; drawing: Drawing }) {
  const frame = useRef<HTMLDivElement>(null);
  const { placed } = usePlaced(drawing, frame);
  const box = placed && [
    -MARGIN,
    -MARGIN,
    placed.layout.width + 2 * MARGIN,
    placed.layout.height + 2 * MARGIN,
  ];
  return (
    <div class="miniature" ref={frame}>
      {placed && (
        <svg
          viewBox={box?.join(" ")}
          style={{ maxWidth: `${box?.[2]}px` }}
          role="img"
          aria-label={`Diagram of ${name}`}
        >
          <Diagram placed={placed} token={tokenOnBlock(name, placed.drawing)} />
        </svg>
      )}
    </div>
  );
}

export function Components() {
  return (
    <div class="components">
      {drawings.answer.value?.map(({ name, states, drawing }, block) => (
        <figure key={name}>
          <figcaption>
            <Button class="link" onClick={() => showStage({ block })}>
              {name}
            </Button>{" "}
            {currentState.value?.locations[block]?.state}
          </figcaption>
          {drawing ? (
            <Miniature name={name} drawing={drawing} />
          ) : (
            <p class="quiet">{counted(states, "state")}: open it to see its token.</p>
          )}
        </figure>
      ))}
    </div>
  );
}
