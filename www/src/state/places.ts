// The places of moved states, as one comment line for each block: `# layout M: idle 0 0, busy 160 40`.

import type { Edit, TextChange } from "retick";
import { runTool } from "../engine/client";
import { LAYOUT, withoutLayout } from "./layoutLines";

export type Places = ReadonlyMap<string, [x: number, y: number]>;
/** Works out changes from the document as it is when they are made. */
export type Rewrite = (whole: string) => readonly TextChange[];

const FARTHEST = 99_999;
const NAME = "`(?:[^`]|``)+`|[^\\s,:`]+";
const NUMBER = "-?\\d{1,5}(?:\\.\\d+)?";
const LINE = new RegExp(`^\\s*${LAYOUT}\\s*(${NAME})\\s*:(.*)$`);
const ENTRY = new RegExp(`^(${NAME})\\s+(${NUMBER})\\s+(${NUMBER})$`);
const UP_TO_COMMA = /(?:`[^`]*`|[^,])+/g;
const PLAIN_NAME = /^[\p{L}\p{N}_.']+$/u;

const quoted = (name: string) => (PLAIN_NAME.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);
const unquoted = (word: string) => (word.startsWith("`") ? word.slice(1, -1).replaceAll("``", "`") : word);

/** A damaged entry is passed over. A line with no sound one is a comment like any other. */
function parsed(line: string) {
  const [, block = "", entries = ""] = LINE.exec(line) ?? [];
  const places: Places = new Map(
    (entries.match(UP_TO_COMMA) ?? []).flatMap((entry) => {
      const [, state, x, y] = ENTRY.exec(entry.trim()) ?? [];
      return state ? [[unquoted(state), [Number(x), Number(y)]]] : [];
    }),
  );
  return places.size > 0 ? { block: unquoted(block), places } : null;
}

function spelt(block: string, places: Places) {
  const whole = (value: number) => Math.round(Math.max(-FARTHEST, Math.min(value, FARTHEST)));
  const entries = [...places].map(([state, [x, y]]) => `${quoted(state)} ${whole(x)} ${whole(y)}`);
  return `${LAYOUT}${quoted(block)}: ${entries.join(", ")}`;
}

const linesOf = (whole: string) => whole.split("\n").flatMap((line) => parsed(line) ?? []);

export const readPlaces = (whole: string, block: string): Places =>
  new Map(linesOf(whole).flatMap((line) => (line.block === block ? [...line.places] : [])));

/** The block's line goes to the end of the document, or away if there are no places. */
export const writePlaces =
  (block: string, places: Places): Rewrite =>
  (whole) => {
    const model = withoutLayout(whole);
    const isOwn = (line: string) => parsed(line)?.block === block;
    const strays = [...model.matchAll(/^.*\n?/gm)]
      .filter(([line]) => isOwn(line.trimEnd()))
      .map(({ 0: line, index }) => ({ from: index, to: index + line.length, insert: "" }));
    const old = whole.slice(model.length).split("\n").filter(Boolean);
    const lines = old.filter((line) => !isOwn(line));
    if (places.size > 0)
      lines.splice(old.some(isOwn) ? old.findIndex(isOwn) : lines.length, 0, spelt(block, places));
    const insert = lines.length > 0 ? `\n${lines.join("\n")}\n` : "";
    const isSame = insert === whole.slice(model.length);
    return isSame ? strays : [...strays, { from: model.length, to: whole.length, insert }];
  };

/** Leaves alone a block that has no places. */
const changing =
  (block: string, change: (places: Places) => Places, heir = block): Rewrite =>
  (whole) => {
    const places = readPlaces(whole, block);
    return places.size > 0 ? writePlaces(heir, change(places))(whole) : [];
  };

const dropping = (block: string) => changing(block, () => new Map());

/** A state in a template or a loop is lost to every block that this makes. */
async function losers(whole: string, edited: string, block: string, state: string) {
  const others = linesOf(whole).filter((line) => line.block !== block && line.places.has(state));
  if (others.length === 0) return [block];
  const without = await runTool("blocksWithout", edited, { kind: "state", block, name: state });
  return [block, ...others.map((line) => line.block).filter((other) => without.includes(other))];
}

/** The state `old` gives its place to `name` or, with no name, loses it. */
function replaced(places: Places, old: string, name?: string): Places {
  const next = new Map<string, [x: number, y: number]>();
  for (const [state, place] of places) {
    if (state === old && name) next.set(name, place);
    else if (state !== old && state !== name) next.set(state, place);
  }
  return next;
}

/** What keeps the places of a document right after an edit, which leaves the model `edited`. */
export async function following(edit: Edit, whole: string, edited: string): Promise<Rewrite[]> {
  const replacing = async (block: string, old: string, name?: string) => {
    const change = (places: Places) => replaced(places, old, name);
    return (await losers(whole, edited, block, old)).map((each) => changing(each, change));
  };
  if (edit.edit === "remove_block") return [dropping(edit.name)];
  if (edit.edit === "remove_state") return replacing(edit.block, edit.state);
  if (edit.edit !== "rename" || edit.symbol.name === edit.name) return [];
  const { symbol, name } = edit;
  if (symbol.kind === "state") return replacing(symbol.block, symbol.name, name);
  if (symbol.kind !== "block") return [];
  return [changing(symbol.name, (places) => places, name), dropping(symbol.name)];
}
