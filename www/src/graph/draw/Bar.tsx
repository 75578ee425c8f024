// The buttons under a diagram, for whatever is chosen in it, and a word on what to do next.

import type { Shape } from "../../diagram/drawing";
import { askToRename } from "../../parts/rename";
import { redoEdit, undoEdit } from "../../state/editor";
import { askFor } from "../../state/question";
import { pane, sideTab } from "../../state/view";
import { Button } from "../../ui/controls";
import { Icon, IconButton } from "../../ui/Icon";
import { notifyOfError } from "../../ui/Notices";
import { shortened } from "../../ui/words";
import type { Transition } from "./ArrowDialog";
import { type Actions, removeBlock } from "./actions";
import { nameOf } from "./arrange";

const LONGEST_NAME = 20;

const isTouch = () => matchMedia("(pointer: coarse)").matches;
const short = (name: string) => shortened(name, LONGEST_NAME);

function askHowSoon(event: string) {
  askFor({ event });
  sideTab.value = "answer";
  pane.value = "answer";
}

export const BlockButtons = ({ block }: { block: string }) => (
  <>
    <Button onClick={() => askToRename({ kind: "block", name: block })}>Rename {short(block)}</Button>
    <Button onClick={() => removeBlock(block).catch(notifyOfError)}>Delete {short(block)}</Button>
  </>
);

function StateButtons({ shape, actions }: { shape: Shape; actions: Actions }) {
  const state = nameOf(shape);
  const { marked, initial } = shape.state;
  return (
    <>
      <Button onClick={() => actions.choose({ state, isDrawing: true })}>Draw transition</Button>
      <Button title="F2, or double-click the state" onClick={() => actions.renameState(state)}>
        Rename
      </Button>
      <Button
        title="Work is complete in a marked state"
        aria-pressed={marked}
        onClick={() => actions.setMarked(state, !marked)}
      >
        Marked
      </Button>
      <Button aria-pressed={initial} onClick={() => actions.setInitial(state)}>
        Initial
      </Button>
      <Button aria-label="Delete state" onClick={() => actions.removeState(state)}>
        Delete
      </Button>
    </>
  );
}

function ArrowButtons({ arrow, actions }: { arrow: Transition; actions: Actions }) {
  const name = `${arrow.event} → ${arrow.to}`;
  return (
    <span class="arrow-buttons">
      <Button onClick={() => actions.editArrow(arrow)}>Edit {name}</Button>
      <IconButton
        icon="close"
        label={`Delete ${name}`}
        class="small"
        onClick={() => actions.removeArrows([arrow])}
      />
    </span>
  );
}

interface Props {
  block: string;
  actions: Actions;
  state?: Shape;
  isEmpty: boolean;
  isDrawing: boolean;
  /** Those that are chosen, or that leave the chosen state. */
  arrows: Transition[];
  /** An event to offer a question about. */
  wanted?: string;
  onAddState: () => void;
  /** Given once states have been moved. */
  onArrange?: () => void;
}

function hintFor({ state, arrows, isEmpty }: Props) {
  if (state)
    return `Drag the handle at its corner to draw an arrow.${isTouch() ? "" : " Shift+arrow keys move the state."}`;
  if (arrows.length > 0) return "Drag an end to redirect it.";
  return isEmpty
    ? ""
    : `Drag a state to move it. Double-${isTouch() ? "tap" : "click"} to add or rename one.`;
}

export function Bar(props: Props) {
  const { block, actions, state, isDrawing, arrows, wanted, onAddState, onArrange } = props;
  if (state && isDrawing) {
    return (
      <div class="tools draw-bar">
        <span class="prompt spacer">
          Now choose the state that the transition from {short(nameOf(state))} leads to.
        </span>
        <Button onClick={() => actions.choose({ state: nameOf(state) })}>Cancel</Button>
      </div>
    );
  }
  const arrowButtons = arrows.map((arrow) => (
    <ArrowButtons key={`${arrow.event}\n${arrow.to}`} arrow={arrow} actions={actions} />
  ));
  return (
    <div class="tools draw-bar">
      <div class="strip">
        <Button aria-label="Add state" title="Add a state" onClick={onAddState}>
          {state ? <Icon name="plus" /> : "Add state"}
        </Button>
        {state ? <StateButtons shape={state} actions={actions} /> : arrowButtons}
        {!state && arrows.length === 0 && (
          <>
            {onArrange && (
              <Button title="Forget the places of moved states" onClick={onArrange}>
                Arrange
              </Button>
            )}
            <BlockButtons block={block} />
          </>
        )}
      </div>
      <div class="strip rest">
        {wanted && (
          <Button class="small primary" onClick={() => askHowSoon(wanted)}>
            How soon can {short(wanted)} occur?
          </Button>
        )}
        {state && arrowButtons}
        <p class="quiet">
          <span>{hintFor(props)}</span>
        </p>
      </div>
      <span class="history">
        <IconButton icon="undo" label="Undo" class="plain small" onClick={undoEdit} />
        <IconButton icon="redo" label="Redo" class="plain small" onClick={redoEdit} />
      </span>
    </div>
  );
}

export const Welcome = ({ block, onAddState }: { block: string; onAddState: () => void }) => (
  <div class="welcome stack">
    <h2>Draw {short(block)}</h2>
    <ol>
      <li>{isTouch() ? "Double-tap" : "Double-click"} anywhere to add a state.</li>
      <li>Choose a state, and drag the handle at its corner to draw an arrow with time bounds.</li>
      <li>Lead back to the first state, and ask how soon an event can occur.</li>
    </ol>
    <Button class="primary" onClick={onAddState}>
      Add the first state
    </Button>
  </div>
);
