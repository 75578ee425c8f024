import { batch } from "@preact/signals";
import type { Edit, Symbol as Named, Question } from "retick";
import { runTool } from "../engine/client";
import { checked, text } from "../engine/session";
import { withRenamed } from "../state/conditions";
import { applyEdits } from "../state/editor";
import { asked } from "../state/question";
import { simulation } from "../state/simulation";
import { expanded, type Pick, selected } from "../state/view";
import { askForName } from "../ui/Dialog";
import { isSpelling, quoted, withEventRenamed } from "../ui/words";

/** All that the page remembers by name follows the new one. */
function follow(symbol: Named, name: string) {
  const old = symbol.kind === "event" ? symbol.name : null;
  const inPick = (pick: Pick) => (typeof pick === "string" ? withRenamed(pick, symbol, name) : pick);
  const inQuestion = ({ after = "", where, event, reach, ...rest }: Question): Question => ({
    ...rest,
    after: old === null ? after : withEventRenamed(after, old, name),
    where: where && withRenamed(where, symbol, name),
    event: event && event === old ? name : event,
    reach: reach && withRenamed(reach, symbol, name),
  });
  const { start, moves, pledge } = simulation.value;
  asked.value &&= inQuestion(asked.value);
  selected.value &&= inPick(selected.value);
  expanded.value = expanded.value.map(inPick);
  simulation.value = {
    start: start && inQuestion(start),
    moves: moves.map((move) => (move.event === old ? { ...move, event: name } : move)),
    pledge,
  };
}

/** A state or a variable in a template or a loop has been renamed in every block that this makes. */
async function alsoRenamed(symbol: Named, name: string): Promise<Named[]> {
  if (symbol.kind !== "state" && symbol.kind !== "variable") return [];
  const questions = [asked.peek()?.where, asked.peek()?.reach, simulation.peek().start?.where];
  const remembered = [...questions, selected.peek(), ...expanded.peek()].join(" and ");
  const mentioned = (checked.peek()?.outline.blocks ?? [])
    .map((block) => ({ ...symbol, block: block.name }))
    .filter((other) => other.block !== symbol.block && withRenamed(remembered, other, name) !== remembered);
  const lost = mentioned.map(async (other) => {
    const [start, old] =
      other.kind === "state"
        ? [`${quoted(other.block)} is `, other.name]
        : ["", `${other.block}.${other.name}`];
    const names = await runTool("completeCondition", text.peek(), start, start.length);
    return names.some(({ label }) => isSpelling(label, old)) ? [] : [other];
  });
  return (await Promise.all(lost)).flat();
}

/** `further` edits know the new name, and share the step of the undo history. */
export async function rename(symbol: Named, name: string, further: Edit[] = []) {
  await applyEdits([{ edit: "rename", symbol, name }, ...further]);
  batch(() => follow(symbol, name));
  const others = await alsoRenamed(symbol, name);
  batch(() => {
    for (const other of others) follow(other, name);
  });
}

export function askToRename(symbol: Named, onRenamed?: (name: string) => void) {
  askForName({
    title: `Rename ${symbol.kind} ${symbol.name}`,
    action: "Rename",
    initial: symbol.name,
    onSubmit: (name) => rename(symbol, name).then(() => onRenamed?.(name)),
  });
}
