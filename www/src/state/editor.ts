// The one CodeMirror view. Its document is the model: every other way of editing changes this text.

import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { ChangeSet, EditorState, type Extension, StateEffect } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { batch, signal } from "@preact/signals";
import type { Edit, Fix } from "retick";
import { runTool } from "../engine/client";
import { recompute, text } from "../engine/session";
import { clearNotices } from "../ui/Notices";
import { LAYOUT, withoutLayout } from "./layoutLines";
import { following, type Rewrite } from "./places";

const TYPING_PAUSE_MS = 180;
let pause: ReturnType<typeof setTimeout> | undefined;

/** The document as it is saved and shared. `text` is this without the layout lines at its end. */
export const wholeText = signal("");
/** The edits that have been asked for, and are not yet in the text. */
const queued = signal<readonly Edit[]>([]);
/** What a field that is still being typed in would change. */
export const draft = signal<Edit | null>(null);
/** These are stored with the text, so that a reload loses none. */
export const unappliedEdits = () => [...queued.value, ...(draft.value ? [draft.value] : [])];

function publish({ doc }: EditorState) {
  batch(() => {
    wholeText.value = doc.toString();
    text.value = withoutLayout(wholeText.peek());
  });
}

const extensions: Extension[] = [
  lineNumbers(),
  highlightActiveLineGutter(),
  history(),
  indentOnInput(),
  bracketMatching(),
  keymap.of([...defaultKeymap, ...historyKeymap]),
  EditorView.contentAttributes.of({ "aria-label": "Model text", tabindex: "0" }),
  EditorView.updateListener.of((update) => {
    if (!update.docChanged) return;
    const before = text.peek();
    publish(update.state);
    clearNotices();
    if (text.peek() === before && wholeText.peek() !== update.startState.doc.toString()) return;
    const isTyping = update.transactions.some(
      (each) => each.isUserEvent("input.type") || each.isUserEvent("delete"),
    );
    clearTimeout(pause);
    pause = setTimeout(() => recompute(), isTyping ? TYPING_PAUSE_MS : 0);
  }),
];

export const editor = new EditorView({ extensions });

/** Adds to the editor, for this model and for those opened later. */
export function extendEditor(more: Extension) {
  extensions.push(more);
  editor.dispatch({ effects: StateEffect.appendConfig.of(more) });
}

/** Shows another model, with an undo history of its own. */
export function replaceText(model: string) {
  clearTimeout(pause);
  queued.value = [];
  draft.value = null;
  editor.setState(EditorState.create({ doc: model, extensions }));
  publish(editor.state);
}

/** Makes changes one after another, as one step of the undo history. */
export function rewrite(...steps: Rewrite[]) {
  let changes = editor.state.changes();
  for (const step of steps) {
    const doc = changes.apply(editor.state.doc);
    changes = changes.compose(ChangeSet.of(step(doc.toString()), doc.length));
  }
  editor.dispatch({ changes, annotations: isolateHistory.of("full") });
}

/** Makes the text this one, as one step of the undo history. */
export const editInto = (insert: string) => rewrite((whole) => [{ from: 0, to: whole.length, insert }]);

/** Has the engine turn edits into changes to the text. Those to the places of states come last. */
async function workedOut(edits: readonly Edit[]) {
  let doc = editor.state.toText(text.peek());
  const steps: Rewrite[] = [];
  for (const edit of edits) {
    const changes = await runTool("edit", doc.toString(), edit);
    doc = ChangeSet.of(changes, doc.length).apply(doc);
    steps.push(() => changes);
  }
  const edited = doc.toString();
  if (wholeText.peek().includes(LAYOUT)) {
    for (const edit of edits) steps.push(...(await following(edit, wholeText.peek(), edited)));
  }
  return { steps, edited };
}

/** Edits take their turns, since each is worked out from the text that the one before leaves. */
let editing: Promise<unknown> = Promise.resolve();

/** Is shown the text that edits will leave, and gives a step to take the moment that they are made. */
type Follower = (edited: string) => Promise<() => void>;

function enqueue(edits: readonly Edit[], lastly: Rewrite[], follower?: Follower): Promise<void> {
  queued.value = [...queued.peek(), ...edits];
  const applied = editing.then(async () => {
    const before = text.peek();
    try {
      const { steps, edited } = await workedOut(edits);
      const follow = await follower?.(edited);
      // Opening another model empties the queue.
      if (before !== text.peek() || !edits.every((edit) => queued.peek().includes(edit)))
        throw new Error("the text changed meanwhile; try again");
      rewrite(...steps, ...lastly);
      follow?.();
    } finally {
      queued.value = queued.peek().filter((other) => !edits.includes(other));
    }
  });
  editing = applied.catch(() => {});
  return applied;
}

/** Applies all as one step of the undo history, or fails, with the reason, if one would break the model. */
export const applyEdits = (edits: readonly Edit[], ...lastly: Rewrite[]) => enqueue(edits, lastly);
export const applyEdit = (edit: Edit) => applyEdits([edit]);
export const applyFollowed = (edits: readonly Edit[], follower: Follower) => enqueue(edits, [], follower);

export const undoEdit = () => undo(editor);
export const redoEdit = () => redo(editor);

/** Undo works from the diagram and the table too. Text fields keep their own. */
export function handleHistoryKeys() {
  addEventListener("keydown", (event) => {
    const isTyping = (event.target as Element).matches("input:not([type=checkbox]), textarea, .cm-content");
    const command = { z: event.shiftKey ? redoEdit : undoEdit, y: redoEdit }[event.key.toLowerCase()];
    if (command && (event.ctrlKey || event.metaKey) && !isTyping) {
      event.preventDefault();
      command();
    }
  });
}

/** A fix holds places in the text that was checked, so it is void once that has changed. */
export function applyFix({ change }: Fix, checkedText: string) {
  if (checkedText === text.peek()) rewrite(() => [change]);
}

export function reveal(from: number, to: number) {
  const end = editor.state.doc.length;
  editor.dispatch({
    selection: { anchor: Math.min(from, end), head: Math.min(to, end) },
    scrollIntoView: true,
  });
  editor.focus();
}
