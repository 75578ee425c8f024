import type { Symbol as Named } from "retick";
import { applyEdit } from "../state/editor";
import { asked } from "../state/question";
import { askForName } from "../ui/Dialog";
import { withEventRenamed } from "../ui/words";

export function askToRename(symbol: Named) {
  const onSubmit = async (name: string) => {
    await applyEdit({ edit: "rename", symbol, name });
    const question = asked.peek();
    if (symbol.kind !== "event" || !question) return;
    const after = withEventRenamed(question.after ?? "", symbol.name, name);
    asked.value = { ...question, after, event: question.event === symbol.name ? name : question.event };
  };
  askForName({
    title: `Rename ${symbol.kind} ${symbol.name}`,
    action: "Rename",
    initial: symbol.name,
    onSubmit,
  });
}
