// Work that needs the full module, such as an export. It builds the model again in a worker of its own, so
// the page goes on answering, and the memory is given back afterwards.

import { signal } from "@preact/signals";
import type { Progress } from "retick";
import { type Engine, fullEngine } from "./client";
import { checked, setup } from "./session";

export interface Errand {
  progress: Progress | null;
  cancel: () => void;
}

/** Those under way, oldest first. */
export const errands = signal<ReadonlyMap<Engine, Errand>>(new Map());

/** Runs `work` on the latest text without errors. */
export async function runErrand(work: (engine: Engine) => Promise<unknown>) {
  const engine = fullEngine();
  const show = (progress: Progress | null) => {
    errands.value = new Map(errands.peek()).set(engine, { progress, cancel: () => engine.stop() });
  };
  show(null);
  try {
    const model = checked.peek()?.text ?? "";
    await engine.open(model, setup(), (latest) => errands.peek().has(engine) && show(latest));
    await work(engine);
  } finally {
    engine.stop();
    errands.value = new Map([...errands.peek()].filter(([other]) => other !== engine));
  }
}
