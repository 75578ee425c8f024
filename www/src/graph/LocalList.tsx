// The choice among the local automata.

import { analyst } from "../engine/aside";
import { query } from "../engine/query";
import { afterAnswers } from "../state/question";
import { localOf, showStage, stage } from "../state/view";
import { Select } from "../ui/controls";

const locals = query(
  () =>
    stage.value === "decentralized" || localOf(stage.value) !== null
      ? analyst("localization").ask("localize")
      : null,
  afterAnswers,
);

export function LocalList() {
  const names = locals.answer.value?.locals.map(({ name }, index) => [index, name] as const) ?? [];
  const local = locals.answer.value?.locals[localOf(stage.value) ?? -1];
  const duty = {
    controller: `Disables ${local?.event}`,
    preemptor: `Holds back tick for ${local?.event}`,
    marker: "Marks",
  };
  return (
    <div class="tools">
      <Select
        class="small"
        label="Local automaton"
        options={[...names, [-1, "Closed loop of all"]]}
        value={localOf(stage.value) ?? -1}
        onChange={(index) => showStage(index < 0 ? "decentralized" : { local: index })}
      />
      {local && (
        <span class="quiet">
          {duty[local.kind]}; hears {local.alphabet.join(", ")}
        </span>
      )}
    </div>
  );
}
