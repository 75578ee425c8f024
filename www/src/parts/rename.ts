// Renames a symbol in the text, and in all that the page remembers by name.

import { batch, type Signal } from "@preact/signals";
import type { Edit, Symbol as Named, Question } from "retick";
import { runTool } from "../engine/client";
import { applyFollowed } from "../state/editor";
import { asked } from "../state/question";
import { type Simulation, simulation } from "../state/simulation";
import { expanded, type Pick, selected } from "../state/view";
import { askForName } from "../ui/Dialog";

interface Renaming {
  symbols: Named[];
  name: string;
}

function remembersCondition() {
  const question = asked.peek();
  const ends = [question?.where, question?.reach, simulation.peek().start?.where];
  return [...ends, selected.peek(), ...expanded.peek()].some((each) => typeof each === "string");
}

/** A state or a variable in a template or a loop has been renamed in every block that this makes. */
async function alsoRenamed(symbol: Named, edited: string): Promise<Named[]> {
  if (symbol.kind !== "state" && symbol.kind !== "variable") return [];
  if (!remembersCondition()) return [];
  const blocks = await runTool("blocksWithout", edited, symbol);
  return blocks.map((block) => ({ ...symbol, block }));
}

const inQuestion = (question: Question, { symbols, name }: Renaming) =>
  runTool("renameIn", question, symbols, name);

async function inPick(pick: Pick, renaming: Renaming) {
  if (typeof pick === "number") return pick;
  const { where } = await inQuestion({ where: pick }, renaming);
  return where ?? pick;
}

async function inSimulation({ start, moves, pledge }: Simulation, renaming: Renaming): Promise<Simulation> {
  const isRenamed = (event: string) =>
    renaming.symbols.some(({ kind, name }) => kind === "event" && name === event);
  const renamedStart = start && (await inQuestion(start, renaming));
  return {
    start: renamedStart && { after: renamedStart.after, where: renamedStart.where },
    moves: moves.map((move) => (isRenamed(move.event) ? { ...move, event: renaming.name } : move)),
    pledge,
  };
}

/** Works out a signal's next value, and gives the step that sets it. A choice made in between wins. */
async function prepared<T>(signal: Signal<T>, next: (value: T) => T | Promise<T>) {
  const before = signal.peek();
  const after = await next(before);
  return () => {
    if (signal.peek() === before) signal.value = after;
  };
}

/** Gives the step by which all that the page remembers takes the new name. */
async function following(symbol: Named, name: string, edited: string) {
  const others = await alsoRenamed(symbol, edited);
  const renaming = { symbols: [symbol, ...others], name };
  const steps = await Promise.all([
    prepared(asked, (question) => question && inQuestion(question, renaming)),
    prepared(selected, (pick) => pick && inPick(pick, renaming)),
    prepared(expanded, (picks) => Promise.all(picks.map((pick) => inPick(pick, renaming)))),
    prepared(simulation, (now) => inSimulation(now, renaming)),
  ]);
  return () =>
    batch(() => {
      for (const step of steps) step();
    });
}

/** `further` edits know the new name, and share the step of the undo history. */
export function rename(symbol: Named, name: string, further: Edit[] = []) {
  const edits: Edit[] = [{ edit: "rename", symbol, name }, ...further];
  return applyFollowed(edits, (edited) => following(symbol, name, edited));
}

export function askToRename(symbol: Named, onRenamed?: (name: string) => void) {
  askForName({
    title: `Rename ${symbol.kind} ${symbol.name}`,
    action: "Rename",
    initial: symbol.name,
    onSubmit: (name) => rename(symbol, name).then(() => onRenamed?.(name)),
  });
}
