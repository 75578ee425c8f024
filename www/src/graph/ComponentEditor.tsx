// The diagram of one block. Drawing on it edits the text.

import { useState } from "preact/hooks";
import type { Edit, Outline, State } from "retick";
import { Canvas } from "../diagram/Canvas";
import { Connector } from "../diagram/Connector";
import { type Bundle, type Drawing, draw, type Shape } from "../diagram/drawing";
import { Legend } from "../diagram/Legend";
import { tokenOnBlock } from "../diagram/tokenOnBlock";
import { query } from "../engine/query";
import { checker } from "../engine/session";
import { Stale } from "../parts/Results";
import { askToRename } from "../parts/rename";
import { applyEdit } from "../state/editor";
import { afterPicks, expandedIds, selectedId } from "../state/stages";
import { blockOf, display, expand, stage } from "../state/view";
import { Button } from "../ui/controls";
import { askForName } from "../ui/Dialog";
import { notifyOfError } from "../ui/Notices";
import { BlockFacts, Rules } from "./BlockFacts";

const MOST_DRAWN_WHOLE = 80;
const MOST_NEAR = 30;

const diagram = query(
  ({ outline }) => {
    const index = blockOf(stage.value);
    const block = outline.blocks[index ?? -1];
    if (!block || display.value !== "graph") return null;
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
    return checker
      .ask("slice", { stage: stage.value, ...request })
      .then((slice) => ({ block, outline, drawing: draw(slice, outline, true) }));
  },
  () => afterPicks.value,
);

const nameOf = ({ locations }: State) => locations[0]?.state ?? "";
const attempt = (edit: Edit) => applyEdit(edit).catch(notifyOfError);

function Editor({ block, outline, drawing }: { block: string; outline: Outline; drawing: Drawing }) {
  // By name, because an edit may number the states anew.
  const [pick, setPick] = useState<{
    state?: string;
    isDrawing?: boolean;
    edge?: { from: string; to: string };
  }>({});
  const named = (id: number) =>
    drawing.shapes.flatMap(({ state }) => (state.id === id ? nameOf(state) : [])).join();
  const chosen = drawing.shapes.find(({ state }) => nameOf(state) === pick.state)?.state;
  const isPicked = ({ from, to }: Bundle) => pick.edge?.from === named(from) && pick.edge.to === named(to);
  const state = pick.state ?? "";

  const addState = () => {
    const onSubmit = (name: string) =>
      applyEdit({ edit: "add_state", block, state: name }).then(() => setPick({ state: name }));
    askForName({ title: `Add a state to ${block}`, action: "Add", onSubmit });
  };
  const connectTo = (to: string) => {
    setPick({ state: to });
    askForName({
      title: `Transition from ${state} to ${to}`,
      label: "Event (a new name is declared for you)",
      action: "Add",
      suggestions: outline.events.map(({ name }) => name),
      onSubmit: (event) => applyEdit({ edit: "add_transition", block, from: state, event, to }),
    });
  };
  const onSelect = (shape: Shape) =>
    pick.isDrawing ? connectTo(nameOf(shape.state)) : setPick({ state: nameOf(shape.state) });
  const onDrop = (id?: number) =>
    id === undefined ? setPick({ state, isDrawing: true }) : connectTo(named(id));
  const removable = drawing.bundles.filter((bundle) => isPicked(bundle) || bundle.from === chosen?.id);

  return (
    <>
      <div class="tools edit-tools">
        {pick.isDrawing ? (
          <>
            <span class="hint">Now choose the state that the transition from {state} leads to.</span>
            <Button onClick={() => setPick({ state })}>Cancel</Button>
          </>
        ) : (
          <>
            <Button onClick={addState}>Add state</Button>
            {chosen ? (
              <>
                <Button onClick={() => setPick({ state, isDrawing: true })}>Draw transition</Button>
                <Button onClick={() => askToRename({ kind: "state", block, name: state })}>Rename</Button>
                <Button
                  aria-pressed={chosen.marked}
                  onClick={() => attempt({ edit: "set_marked", block, state, marked: !chosen.marked })}
                >
                  Marked
                </Button>
                <Button
                  aria-pressed={chosen.initial}
                  onClick={() => attempt({ edit: "set_initial", block, state })}
                >
                  Initial
                </Button>
                <Button onClick={() => attempt({ edit: "remove_state", block, state })}>Delete state</Button>
              </>
            ) : (
              <>
                <Button onClick={() => askToRename({ kind: "block", name: block })}>Rename {block}</Button>
                <span class="quiet">Choose a state or an arrow to change it.</span>
              </>
            )}
          </>
        )}
      </div>
      <Canvas
        drawing={drawing}
        label={`Diagram of ${block}`}
        focus={selectedId.value ?? 0}
        nodeLook={(shape) => ({ marks: nameOf(shape.state) === pick.state ? "selected" : "" })}
        edgeMarks={(bundle) => (isPicked(bundle) ? "on-run" : "")}
        token={tokenOnBlock(block, drawing)}
        onSelect={onSelect}
        overlay={(placed) =>
          chosen && !pick.isDrawing && <Connector placed={placed} from={chosen.id} onDrop={onDrop} />
        }
        onExpand={(shape) => expand(shape.state)}
        onSelectEdge={({ from, to }) => setPick({ edge: { from: named(from), to: named(to) } })}
      >
        <Stale when={diagram.stale.value} />
        <div class="corner row">
          {!pick.isDrawing &&
            removable.flatMap(({ from, to, events }) =>
              events.map((event) => (
                <Button
                  key={event}
                  onClick={() => attempt({ edit: "remove_transition", block, from: named(from), event })}
                >
                  Delete {event} → {named(to)}
                </Button>
              )),
            )}
        </div>
      </Canvas>
    </>
  );
}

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
  const Drawn = block.requirement ? Deadline : Editor;
  return (
    <>
      <BlockFacts block={block} />
      {block.stateless ? (
        <Rules block={block} drawing={drawing} />
      ) : (
        <>
          <Drawn key={block.name} block={block.name} outline={outline} drawing={drawing} />
          <Legend />
        </>
      )}
    </>
  );
}
