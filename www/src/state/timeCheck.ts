// Whether time can stop. It is asked once for each model, after the answers.

import { computed, effect } from "@preact/signals";
import { aside } from "../engine/aside";
import { query } from "../engine/query";
import { diagnostics, session } from "../engine/session";
import { answers } from "./question";

const answered = computed(() => (answers.about.value === session.value ? session.value : null));

export const timeCheck = query(
  () => aside.ask("checkTime"),
  () => answered.value,
);

effect(() => {
  const warning = timeCheck.answer.value?.warning;
  const { text, list } = diagnostics.value;
  if (
    warning &&
    timeCheck.settled.value?.text === text &&
    !list.some(({ message }) => message === warning.message)
  )
    diagnostics.value = { text, list: [...list, warning] };
});
