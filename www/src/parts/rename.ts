import { batch } from "@preact/signals";
import type { Symbol as Named, Question } from "retick";
import { withRenamed } from "../state/conditions";
import { applyEdit } from "../state/editor";
import { asked } from "../state/question";
import { simulation } from "../state/simulation";
import { expanded, type Pick, selected } from "../state/view";
import { askForName } from "../ui/Dialog";
import { withEventRenamed } from "../ui/words";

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

export function askToRename(symbol: Named) {
  askForName({
    title: `Rename ${symbol.kind} ${symbol.name}`,
    action: "Rename",
    initial: symbol.name,
    async onSubmit(name) {
      await applyEdit({ edit: "rename", symbol, name });
      batch(() => follow(symbol, name));
    },
  });
}
