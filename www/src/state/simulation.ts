// A run that the user makes by hand. It is a start and events, so that it means the same after an edit.

import { computed, effect, signal } from "@preact/signals";
import type { Question, State } from "retick";
import { checkedText, checker, forgotten } from "../engine/session";
import { answers, askFrom, posed } from "./question";
import { type Move, spelt } from "./trace";

type Start = Pick<Question, "after" | "where">;

export interface Simulation {
  /** With none, it starts at the question's source. */
  start: Start | null;
  /** A wait is one move, so that it is taken back whole. */
  moves: Move[];
  /** Set while the strategy is in charge: after how many moves it took over, and what it promised. */
  pledge: { since: number; ticks: number } | null;
}

const FRESH: Simulation = { start: null, moves: [], pledge: null };

export const simulation = signal(FRESH);

const chosenStart = computed(() => simulation.value.start);

export const origin = computed((): Start => {
  const found = answers.answer.value;
  if (chosenStart.value || !found) return chosenStart.value ?? {};
  const { after, from, where } = found.placed;
  return from === null && where === null ? { after } : { where: found.source.condition };
});

export function restart(start: Start | null = null) {
  simulation.value = { ...FRESH, start };
}

export function move(event: string, reason: string, times = 1) {
  const now = simulation.peek();
  simulation.value = { ...now, start: origin.peek(), moves: [...now.moves, { event, times, reason }] };
}

export function takeBack() {
  const { start, moves, pledge } = simulation.peek();
  const endsPledge = pledge?.since === moves.length;
  simulation.value = {
    start,
    moves: endsPledge ? moves : moves.slice(0, -1),
    pledge: endsPledge ? null : pledge,
  };
}

export function pledge(ticks: number | null) {
  const now = simulation.peek();
  simulation.value = { ...now, pledge: ticks === null ? null : { since: now.moves.length, ticks } };
}

/** Makes the state reached the source, by a trace where there is one. */
export async function askFromHere(here: State) {
  const { after = "", where } = origin.peek();
  if (where) return askFrom({ where: here.condition });
  const events = await checker.ask("traceText", simulation.peek().moves.map(spelt));
  askFrom({ after: `${after} ${events}`.trim() });
}

effect(() => {
  forgotten.value;
  posed.value;
  restart();
});

// A promise holds for one model.
effect(() => {
  checkedText.value;
  if (simulation.peek().pledge) pledge(null);
});
