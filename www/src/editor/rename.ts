import type { Symbol as Named } from "retick";
import { askForName } from "../app/Dialog";
import { applyEdit } from "./editor";

export function askToRename(symbol: Named) {
  const onSubmit = (name: string) => applyEdit({ edit: "rename", symbol, name });
  askForName({
    title: `Rename ${symbol.kind} ${symbol.name}`,
    action: "Rename",
    initial: symbol.name,
    onSubmit,
  });
}
