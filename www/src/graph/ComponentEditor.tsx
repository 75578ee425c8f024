// The diagram of one block. Drawing on it edits the text.

import type { BlockOutline } from "retick";
import { Canvas } from "../diagram/Canvas";
import { type Drawing, draw } from "../diagram/drawing";
import { Legend } from "../diagram/Legend";
import { tokenOnBlock } from "../diagram/tokenOnBlock";
import { query } from "../engine/query";
import { checker } from "../engine/session";
import { interval } from "../parts/bounds";
import { Stale } from "../parts/Results";
import { afterPicks, expandedIds, selectedId } from "../state/stages";
import { blockOf, display, expand, stage } from "../state/view";
import { BlockFacts, Rules } from "./BlockFacts";
import { BlockButtons } from "./draw/Bar";
import { Editor } from "./draw/Editor";

const MOST_DRAWN_WHOLE = 80;
const MOST_NEAR = 30;

const NOTHING: Drawing = { shapes: [], bundles: [] };

/** Such a block waits for its first state. */
const isBlank = ({ stateless, transitions, variables, requirement }: BlockOutline) =>
  stateless && transitions === 0 && variables.length === 0 && !requirement;

const diagram = query(
  ({ outline }) => {
    const index = blockOf(stage.value);
    const block = outline.blocks[index ?? -1];
    if (!block || display.value !== "graph") return null;
    if (isBlank(block)) return Promise.resolve({ block, outline, drawing: NOTHING });
    const bounds = new Map(outline.events.map(({ name, bounds }) => [name, interval(bounds)]));
    const isThere = (state: number) => state < block.states;
    const request =
      block.states <= MOST_DRAWN_WHOLE
        ? { whole: true }
        : {
            states: [selectedId.value ?? 0, 0].filter(isThere),
            expanded: expandedIds.value.filter(isThere),
            depth: 4,
            most: MOST_NEAR * (1 + expandedIds.value.length),
          };
    return checker.ask("slice", { stage: stage.value, ...request }).then((slice) => ({
      block,
      outline,
      drawing: draw(slice, outline, true, (event) => bounds.get(event) ?? ""),
    }));
  },
  () => afterPicks.value,
);

/** The counter that a deadline stands for. Only its line can change it. */
function Deadline({ block, drawing }: { block: string; drawing: Drawing }) {
  return (
    <Canvas
      drawing={drawing}
      label={`Diagram of ${block}`}
      focus={selectedId.value ?? 0}
      nodeLook={() => ({ marks: "" })}
      edgeMarks={() => ""}
      token={tokenOnBlock(block, drawing)}
      onSelect={(shape) => expand(shape.state)}
      onExpand={(shape) => expand(shape.state)}
    >
      <Stale when={diagram.stale.value} />
    </Canvas>
  );
}

export function ComponentEditor() {
  const shown = diagram.answer.value;
  if (!shown) return <div class="canvas" />;
  const { block, outline, drawing } = shown;
  return (
    <>
      <BlockFacts block={block} />
      {block.stateless && !isBlank(block) ? (
        <>
          <Rules block={block} drawing={drawing} />
          {!block.requirement && (
            <div class="tools">
              <BlockButtons block={block.name} />
            </div>
          )}
        </>
      ) : (
        <>
          {block.requirement ? (
            <Deadline key={block.name} block={block.name} drawing={drawing} />
          ) : (
            <Editor
              key={block.name}
              block={block}
              outline={outline}
              drawing={drawing}
              isStale={diagram.stale.value}
            />
          )}
          <Legend />
        </>
      )}
    </>
  );
}
