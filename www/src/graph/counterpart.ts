// The question and the run on show, carried over to the projection, a local automaton or their closed loop.

import type { Question, Stage } from "retick";
import type { Analyst } from "../engine/client";
import type { ShownRun } from "../state/run";
import { spelt } from "../state/trace";
import { localOf } from "../state/view";
import { type Course, stepsOf } from "./course";

/** `alphabet` is that of a local automaton, and is looked up if it is not given. */
export async function courseIn(
  holder: Analyst,
  stage: Stage,
  question: Question,
  shown: ShownRun,
  alphabet?: string[],
) {
  const local = localOf(stage);
  const heard = local === null ? null : (alphabet ?? (await holder.ask("localize")).locals[local]?.alphabet);
  const ends = await holder.ask("counterparts", question, stage);
  if (!ends) return null;
  const steps = stepsOf(shown).filter(
    ({ event }) => heard?.includes(event) ?? (event !== "tick" || stage !== "projected"),
  );
  const events = steps.map(({ event, start, end }) => spelt({ event, times: end - start }));
  const { states } = await holder.ask("timing", { stage, source: ends.source, events });
  const idAt = (index: number) => states[index]?.id ?? ends.source;
  const course: Course = {
    ...ends,
    stage,
    steps: steps.map((step, index) => ({ ...step, from: idAt(index), to: idAt(index + 1) })),
  };
  return course;
}
