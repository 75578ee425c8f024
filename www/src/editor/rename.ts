import type { Symbol as Named } from "retick";
import { askForName } from "../app/Dialog";
import { withEventRenamed } from "../app/words";
import { asked } from "../reconfigure/question";
import { applyEdit } from "./editor";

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
