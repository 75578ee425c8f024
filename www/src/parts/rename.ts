// Renames a symbol in the text, and in all that the page remembers by name.

import { batch, type Signal } from "@preact/signals";
import type { Edit, Symbol as Named, Question, Renaming } from "retick";
import { runTool } from "../engine/client";
import { applyFollowed, wholeText } from "../state/editor";
import { asked } from "../state/question";
import { type Simulation, simulation } from "../state/simulation";
import { expanded, type Pick, selected } from "../state/view";
import { askForName } from "../ui/Dialog";

const inQuestion = (question: Question, renamings: Renaming[]) => runTool("renameIn", question, renamings);

async function inPick(pick: Pick, renamings: Renaming[]) {
  if (typeof pick === "number") return pick;
  const { where } = await inQuestion({ where: pick }, renamings);
  return where ?? pick;
}

function inEvent(event: string, renamings: Renaming[]) {
  const renaming = renamings.find(({ symbol }) => symbol.kind === "event" && symbol.name === event);
  return renaming?.name ?? event;
}

async function inSimulation(
  { start, moves, pledge }: Simulation,
  renamings: Renaming[],
): Promise<Simulation> {
  const renamedStart = start && (await inQuestion(start, renamings));
  return {
    start: renamedStart && { after: renamedStart.after, where: renamedStart.where },
    moves: moves.map((move) => ({ ...move, event: inEvent(move.event, renamings) })),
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
  const renamings = await runTool("renamings", wholeText.peek(), edited, symbol, name);
  const steps = await Promise.all([
    prepared(asked, (question) => question && inQuestion(question, renamings)),
    prepared(selected, (pick) => pick && inPick(pick, renamings)),
    prepared(expanded, (picks) => Promise.all(picks.map((pick) => inPick(pick, renamings)))),
    prepared(simulation, (now) => inSimulation(now, renamings)),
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
