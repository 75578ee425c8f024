// Which states of the stage are drawn, and where each stands in the question.

import { computed, effect, signal } from "@preact/signals";
import type { Stage } from "retick";
import { analyst } from "../engine/analyst";
import { counter } from "../engine/aside";
import type { Holder } from "../engine/client";
import { current, stateCount } from "../engine/counts";
import { EngineError } from "../engine/outcome";
import { query } from "../engine/query";
import { engine } from "../engine/session";
import { answeredQuestion } from "../state/question";
import { afterRun, run } from "../state/run";
import { afterPicks, expandedIds, holderOf, picks, selectedId } from "../state/stages";
import { blockOf, display, localOf, sameStage, scope, sideBySide, stage } from "../state/view";
import { askedRun, courseIn } from "./counterpart";
import { type Course, stepsOf, stretchOf } from "./course";
import { excerpt, FOLD, foldsToFew, type Wish } from "./excerpt";
import { unfolded } from "./waits";

/** A graph this small is always drawn whole. */
const READABLE = 24;
export const MOST_WHOLE = 600;
const MOST_FIELD = 120;
/** A longer run is drawn a stretch of this many events and waits at a time. */
const STRETCH = 20;
/** How many targets are drawn where no run leads to one. */
const MOST_TARGETS = 3;

const isDrawn = computed(
  () => blockOf(stage.value) === null && display.value === "graph" && !sideBySide.value,
);
const isDerived = (each: Stage) => each === "projected" || each === "decentralized" || localOf(each) !== null;

export const derivedCourse = query(() => {
  const within = stage.value;
  if (!isDrawn.value || !isDerived(within)) return null;
  const asked = askedRun.value;
  const holder = analyst(within === "projected" ? "projection" : "localization");
  return asked && courseIn(holder, within, asked);
}, afterRun);

export const course = computed((): Course | null => {
  if (stage.value !== "supervisor") {
    const found = derivedCourse.answer.value;
    return found && sameStage(found.stage, stage.value) ? found : null;
  }
  const shown = run.value;
  return shown && { stage: "supervisor", source: shown.stops[0]?.state ?? 0, steps: stepsOf(shown) };
});

// As text, so that the graph is fetched again only when these change.
const runPart = computed(() => {
  const { source = 0, steps: all = [], targets = [] } = course.value ?? {};
  const steps = scope.value === "whole" ? all.slice(0, MOST_WHOLE) : stretchOf(all, STRETCH);
  const around = [steps[0]?.from ?? source, ...steps.map(({ to }) => to)];
  // What follows a target is beside the point, so the run's last state is shown without its successors.
  const arrives = run.value?.wanted != null && steps.length > 0;
  const unreached = all.length > 0 ? [] : targets.slice(0, MOST_TARGETS);
  const alone = arrives ? around.splice(-1) : unreached;
  const inner =
    stage.value === "supervisor"
      ? steps.flatMap(({ start, end }) =>
          end - start > 1 && end - start < FOLD
            ? (run.value?.stops ?? []).filter(({ position }) => start < position && position < end)
            : [],
        )
      : [];
  return JSON.stringify({ steps, around: [...around, ...inner.map(({ state }) => state)], alone });
});

/** The selected state, if it is not among those drawn anyway. */
const summoned = signal<number | null>(null);

const fieldQuestion = computed(() => (scope.value === "field" ? answeredQuestion.value : null));

/** Zones are slow to count, so there the total is known only if a walk through the graph ends within `few` states. */
async function sizeOf(holder: Holder, within: Stage, few: number) {
  const { engine: kind, sets } = await holder.ask("storage", within);
  if (sets !== "zones") return { kind, total: (await holder.ask("count", within)).states };
  const { nodes } = await holder.ask("slice", { stage: within, whole: true, depth: 0, most: few + 1 });
  return { kind, total: nodes.length <= few ? String(nodes.length) : null };
}

export const scene = query(
  ({ outline }) => {
    if (!isDrawn.value) return null;
    // The graph takes the same work, which must not start again once it is cancelled or has met a limit.
    const failure = derivedCourse.failure.peek();
    if (failure && failure.kind !== "input" && isDerived(stage.value))
      return Promise.reject(new EngineError(failure));
    const within = stage.value;
    const reach = scope.value;
    const expanded = expandedIds.value;
    const question = within === "supervisor" && fieldQuestion.value;
    const holder = holderOf(within);
    const { steps, around, alone }: Pick<Wish, "steps" | "around" | "alone"> = JSON.parse(runPart.value);
    if (summoned.value !== null) around.push(summoned.value);
    const inside = unfolded.value;
    const mostWhole = reach === "whole" ? MOST_WHOLE : READABLE;
    return sizeOf(holder, within, mostWhole).then(async ({ total, kind }) => {
      const all = Number(total ?? Number.POSITIVE_INFINITY);
      const isWhole = all <= mostWhole || (all <= MOST_WHOLE && (await foldsToFew(holder, within)));
      if (question && !isWhole) alone.push(...(await engine.ask("fieldStates", question, MOST_FIELD)));
      const partly = question ? "named" : "near";
      const wish: Wish = {
        steps,
        around,
        alone,
        unfolded: inside,
        expanded,
        reach: isWhole ? "whole" : partly,
        byHandle: kind === "symbolic",
      };
      const drawing = await excerpt(holder, outline, within, all, wish);
      return { stage: within, total, isWhole, drawing };
    });
  },
  () => afterPicks.value && (isDerived(stage.value) ? derivedCourse.settled.value : afterRun()),
);

const uncountedStage = computed(() => {
  const shown = scene.answer.value;
  return shown?.total === null && shown.stage !== "supervisor" ? shown.stage : null;
});

const lateTotal = query(() => {
  const within = uncountedStage.value;
  return within && counter.ask("matching", within, "true").then((total) => ({ within, total }));
});

/** The states of the stage that is drawn. Null until that is known. */
export const drawnTotal = computed(() => {
  const shown = scene.answer.value;
  if (shown?.total !== null) return shown?.total ?? null;
  if (shown.stage === "supervisor") return stateCount.value;
  const late = current(lateTotal);
  return late?.within === shown.stage ? late.total : null;
});

export const standings = query(
  () => {
    const shown = scene.answer.value;
    const question = answeredQuestion.value;
    if (shown?.stage !== "supervisor" || !question) return null;
    const asked = engine.ask(
      "standings",
      question,
      shown.drawing.shapes.map(({ state }) => state.id),
    );
    return asked.then((list) => new Map(list.map((standing) => [standing.state, standing])));
  },
  () => scene.settled.value,
);

effect(() => {
  const state = selectedId.value;
  const isThere = scene.answer.peek()?.drawing.shapes.some((shape) => shape.state.id === state);
  // After an edit the drawing is still the old model's, and says nothing of this one.
  const isDrawnAlready = isThere && scene.about.peek() === picks.about.peek();
  if (!isDrawnAlready) summoned.value = state;
});
