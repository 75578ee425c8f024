// How long the simulation can wait in a state.

import type { Question } from "retick";
import { engine } from "../engine/session";

/** The strategy is asked about each tick, so one wait against it is no longer than this. */
const LONGEST_RULED = 2000;
const RULED_AT_ONCE = 200;

export interface Waited {
  ticks: number;
  /** Why it is no longer, where that is not what was asked for. */
  end?: "blocked" | "idle" | "strategy" | "long";
}

/** The ticks up to the next state that offers other events. */
async function chainFrom(state: number) {
  const { arrows } = await engine.ask("slice", { states: [state], depth: 1, fold: 1 });
  return arrows.find(({ from, event }) => from === state && event === "tick");
}

/** `wanted` ticks, or as many as can pass. With none given, until other events are offered. */
export async function waitFreely(start: number, wanted?: number): Promise<Waited> {
  const seen = new Set<number>();
  let state = start;
  let ticks = 0;
  while (ticks < (wanted ?? 1)) {
    seen.add(state);
    const chain = await chainFrom(state);
    if (!chain) return { ticks, end: "blocked" };
    if (seen.has(chain.to)) return wanted ? { ticks: wanted } : { ticks: 0, end: "idle" };
    state = chain.to;
    ticks += chain.times;
  }
  return { ticks: wanted ?? ticks };
}

/** The same, but only for as long as the strategy decides as it does at the start. */
export async function waitRuled(question: Question, start: number, wanted?: number): Promise<Waited> {
  const free = await waitFreely(start, wanted);
  const most = Math.min(free.ticks, LONGEST_RULED);
  const { reason } = await engine.ask("decision", question, start);
  let source = start;
  let ticks = 0;
  while (ticks < most) {
    const events = Array.from({ length: Math.min(RULED_AT_ONCE, most - ticks) }, () => "tick");
    const { states } = await engine.ask("timing", { source, events });
    const decisions = await Promise.all(
      states.slice(1).map(({ id }) => engine.ask("decision", question, id)),
    );
    for (const decision of decisions) {
      source = decision.state;
      ticks++;
      if (ticks < free.ticks && decision.reason !== reason)
        return { ticks, end: wanted ? "strategy" : undefined };
    }
  }
  return most < free.ticks ? { ticks: most, end: "long" } : free;
}
