import { signal } from "@preact/signals";
import { query } from "../engine/query";
import { holderOf, stageModel } from "../state/stages";
import { controlledOnly, display, filter, stage } from "../state/view";

export const MOST_IN_SIGHT = 50;

export const firstRow = signal(0);

/** The rows for the table or, beside a graph, the first that match the search. */
export const rows = query(() => {
  const isTable = display.value === "table";
  if (!isTable && !filter.value.trim()) return null;
  const request = {
    stage: stage.value,
    filter: filter.value,
    controlled: isTable && controlledOnly.value,
    start: isTable ? firstRow.value : 0,
  };
  return holderOf(stage.value)
    .ask("rows", { ...request, count: MOST_IN_SIGHT })
    .then((found) => ({ ...found, start: request.start }));
}, stageModel);
