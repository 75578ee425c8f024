// Completion, hover, rename and search in the text. This loads when the editor is first approached.

import { acceptCompletion, autocompletion, type CompletionContext } from "@codemirror/autocomplete";
import { search, searchKeymap } from "@codemirror/search";
import { type EditorView, hoverTooltip, keymap } from "@codemirror/view";
import { runTool } from "../engine/client";
import { askToRename } from "../parts/rename";
import { NAME_CHARACTERS } from "./language";

/** The name that is being typed at the end of a text. */
const LAST_WORD = new RegExp(`[${NAME_CHARACTERS}]*$`, "u");
const WHOLE_WORD = new RegExp(`^${LAST_WORD.source}`, "u");

// Help that fails stays away. A file that is missing has a notice of its own.
async function completions({ state, pos, explicit }: CompletionContext) {
  const line = state.doc.lineAt(pos);
  const typed = LAST_WORD.exec(state.sliceDoc(Math.max(line.from, pos - 200), pos))?.[0] ?? "";
  if (!typed && !explicit) return null;
  const from = pos - typed.length;
  const found = await runTool("complete", state.doc.toString(), from).catch(() => []);
  // A name that is typed out needs no offer, and Enter should then start a new line.
  if (!explicit && found.some(({ label }) => label === typed)) return null;
  const options = found.map(({ label, detail, is_keyword }) => ({
    label,
    detail,
    boost: is_keyword ? -1 : 0,
  }));
  return {
    from,
    options,
    validFor: (text: string) => WHOLE_WORD.test(text) && !found.some(({ label }) => label === text),
  };
}

const symbolAt = (view: EditorView, position: number) =>
  runTool("hover", view.state.doc.toString(), position).catch(() => null);

function element(tag: string, text: string) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export function assistance() {
  const tooltip = hoverTooltip(async (view, position) => {
    const found = await symbolAt(view, position);
    if (!found) return null;
    const { symbol, from, to, notes } = found;
    const rename = Object.assign(element("button", "Rename (F2)"), {
      className: "link",
      onclick: () => askToRename(symbol),
    });
    const dom = Object.assign(element("div", ""), { className: "hover" });
    dom.append(element("b", `${symbol.kind} ${symbol.name}`), ...notes.map((note) => element("p", note)));
    if (symbol.name !== "tick") dom.append(rename);
    return { pos: from, end: to, above: true, create: () => ({ dom }) };
  });
  const renameHere = (view: EditorView) => {
    symbolAt(view, view.state.selection.main.head).then((found) => found && askToRename(found.symbol));
    return true;
  };
  return [
    autocompletion({ override: [completions], icons: false }),
    tooltip,
    search({ top: true }),
    keymap.of([...searchKeymap, { key: "F2", run: renameHere }, { key: "Tab", run: acceptCompletion }]),
  ];
}
