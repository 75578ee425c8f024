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
    const changing = outline.blocks
      .map((each, block) => ({ ...each, block }))
      .filter(({ stateless, variables }) => !stateless || variables.length > 0);
    const drawn = changing.slice(0, MOST_BLOCKS).map(async ({ name, states, stateless, block }) => {
      const slice =
        !stateless &&
        states <= MOST_STATES &&
        (await checker.ask("slice", { stage: { block }, whole: true }));
      return { name, states, stateless, block, drawing: slice ? draw(slice, outline, true) : null };
    });
    return Promise.all(drawn).then((shown) => ({ shown, rest: changing.length - shown.length }));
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
  const { shown = [], rest = 0 } = drawings.answer.value ?? {};
  const { locations = [], variables = [] } = currentState.value ?? {};
  return (
    <div class="components">
      {shown.map(({ name, states, stateless, block, drawing }) => (
        <figure key={name}>
          <figcaption>
            <Button class="link" onClick={() => showStage({ block })}>
              {name}
            </Button>{" "}
            {[
              ...locations.filter((each) => each.block === name).map(({ state }) => state),
              ...variables
                .filter((each) => each.block === name)
                .map((each) => `${each.name} = ${each.value}`),
            ].join(" · ")}
          </figcaption>
          {drawing ? (
            <Miniature name={name} drawing={drawing} />
          ) : (
            !stateless && <p class="quiet">{counted(states, "state")}: open it to see its token.</p>
          )}
        </figure>
      ))}
      {rest > 0 && <p class="quiet">{counted(rest, "more component")}: see Components above.</p>}
    </div>
  );
}
