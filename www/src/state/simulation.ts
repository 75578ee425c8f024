// A run that the user makes by hand.

import { computed, effect, signal } from "@preact/signals";
import type { Arrow } from "retick";
import { session } from "../engine/session";
import { trace } from "../ui/words";
import { answers, ask } from "./question";

export interface Simulation {
  /** With none, it starts at the question's source. */
  start: number | null;
  moves: (Arrow & { reason: string })[];
  /** Set while the strategy is in charge: after how many moves it took over, and what it promised. */
  pledge: { since: number; ticks: number } | null;
}

const FRESH: Simulation = { start: null, moves: [], pledge: null };

export const simulation = signal(FRESH);
export const origin = computed(() => simulation.value.start ?? answers.answer.value?.source.id ?? 0);
export const here = computed(() => simulation.value.moves.at(-1)?.to ?? origin.value);

export function restart(start: number | null = null) {
  simulation.value = { ...FRESH, start };
}

export function move(arrow: Arrow, reason: string) {
  const now = simulation.peek();
  simulation.value = { ...now, moves: [...now.moves, { ...arrow, reason }] };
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

/** Makes the state reached the source: by a trace where there is one, since that outlives edits to the model. */
export function askFromHere() {
  const { start, moves } = simulation.peek();
  const before = answers.answer.peek()?.question;
  const lead = start === 0 ? "" : start === null && before?.from === null ? before.after : null;
  const after = `${lead} ${trace(moves.map(({ event }) => event))}`.trim();
  ask(lead === null ? { from: here.peek(), after: "" } : { from: null, after });
}

// State numbers belong to one supervisor, and a pledge to one question.
const question = computed(() => answers.answer.value?.question);
effect(() => {
  session.value;
  question.value;
  restart();
});
