// The one CodeMirror view. Its document is the model: every other way of editing changes this text.

import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { EditorState, type Extension, StateEffect } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { signal } from "@preact/signals";
import type { Edit, Fix, TextChange } from "retick";
import { runTool } from "../engine/client";
import { recompute, text } from "../engine/session";
import { clearNotices } from "../ui/Notices";

const TYPING_PAUSE_MS = 180;
let pause: ReturnType<typeof setTimeout> | undefined;

/** The document as it is saved and shared. */
export const wholeText = text;
/** The edits that have been asked for, and are not yet in the text. */
const queued = signal<readonly Edit[]>([]);
/** What a field that is still being typed in would change. */
export const draft = signal<Edit | null>(null);
/** These are stored with the text, so that a reload loses none. */
export const unappliedEdits = () => [...queued.value, ...(draft.value ? [draft.value] : [])];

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
    text.value = update.state.doc.toString();
    clearNotices();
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
  text.value = editor.state.doc.toString();
}

/** Applies changes as one step of the undo history. */
function applyChanges(changes: readonly TextChange[]) {
  editor.dispatch({ changes, annotations: isolateHistory.of("full") });
}

/** Makes the text this one, as one step of the undo history. */
export const editInto = (insert: string) => applyChanges([{ from: 0, to: editor.state.doc.length, insert }]);

/** Edits take their turns, since each is worked out from the text that the one before leaves. */
let editing: Promise<unknown> = Promise.resolve();

/** Has the engine turn an edit into changes to the text. Fails, with the reason, if it would break the model. */
export function applyEdit(edit: Edit): Promise<void> {
  const dequeue = () => (queued.value = queued.peek().filter((other) => other !== edit));
  queued.value = [...queued.peek(), edit];
  const applied = editing.then(async () => {
    const before = text.peek();
    try {
      const changes = await runTool("edit", before, edit);
      // Opening another model empties the queue.
      if (before !== text.peek() || !queued.peek().includes(edit))
        throw new Error("the text changed meanwhile; try again");
      applyChanges(changes);
    } finally {
      dequeue();
    }
  });
  editing = applied.catch(() => {});
  return applied;
}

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
  if (checkedText === text.peek()) applyChanges([change]);
}

export function reveal(from: number, to: number) {
  const end = editor.state.doc.length;
  editor.dispatch({
    selection: { anchor: Math.min(from, end), head: Math.min(to, end) },
    scrollIntoView: true,
  });
  editor.focus();
}
