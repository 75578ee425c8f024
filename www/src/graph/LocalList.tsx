// The choice among the local automata.

import { batch } from "@preact/signals";
import type { Local } from "retick";
import { analyst } from "../engine/analyst";
import { query } from "../engine/query";
import { afterAnswers } from "../state/question";
import { display, localOf, showStage, sideBySide, stage } from "../state/view";
import { Button, Select } from "../ui/controls";

const CLOSED_LOOP = -1;
const ALL = -2;

const locals = query(
  () =>
    stage.value === "decentralized" || localOf(stage.value) !== null
      ? analyst("localization").ask("localize")
      : null,
  afterAnswers,
);

export const dutyOf = ({ kind, event }: Local) =>
  ({ controller: `Disables ${event}`, preemptor: `Holds back tick for ${event}`, marker: "Marks" })[kind];

function choose(choice: number) {
  batch(() => {
    showStage(choice < 0 ? "decentralized" : { local: choice });
    sideBySide.value = choice === ALL;
    if (choice === ALL) display.value = "graph";
  });
}

export function LocalList() {
  const names = locals.answer.value?.locals.map(({ name }, index) => [index, name] as const) ?? [];
  const chosen = localOf(stage.value) ?? (sideBySide.value && display.value === "graph" ? ALL : CLOSED_LOOP);
  const local = locals.answer.value?.locals[chosen];
  return (
    <div class="tools">
      <Select
        class="small"
        label="Local automaton"
        options={[[ALL, "All side by side"], ...names, [CLOSED_LOOP, "Closed loop of all"]]}
        value={chosen}
        onChange={choose}
      />
      <Button class="link" onClick={() => choose(chosen === ALL ? CLOSED_LOOP : ALL)}>
        {chosen === ALL ? "Show their closed loop" : "Back to all"}
      </Button>
      {local && (
        <span class="quiet">
          {dutyOf(local)}; hears {local.alphabet.join(", ")}
        </span>
      )}
    </div>
  );
}
