// Hands sketches to the layout worker, which loads on first use.

import { type Remote, wrap } from "comlink";
import { missing } from "../engine/loading";
import type { LayOut } from "./layout.worker";
import type { Layout, Sketch } from "./sketch";

const MOST_REMEMBERED = 60;
/** A layout that nobody waits for any more is given this long before its worker is ended. */
const PATIENCE_MS = 400;

let running: { worker: Worker; layOut: Remote<LayOut>; failed: Promise<never> } | undefined;
let queue: Promise<unknown> = Promise.resolve();
let hasLoaded = false;
/** The same sketch gets the very same layout, so that typing a comment moves nothing. */
const remembered = new Map<string, Layout>();

function start() {
  const worker = new Worker(new URL("./layout.worker.ts", import.meta.url), { type: "module" });
  const failed = new Promise<never>((_, reject) => {
    worker.addEventListener("error", () => reject(missing("The layout engine")));
  });
  return { worker, layOut: wrap<LayOut>(worker), failed };
}

async function compute(sketch: Sketch, abort: AbortSignal) {
  abort.throwIfAborted();
  running ??= start();
  const abandoned = new Promise<never>((_, reject) => {
    abort.addEventListener("abort", () => setTimeout(() => hasLoaded && reject(abort.reason), PATIENCE_MS));
  });
  try {
    const layout = await Promise.race([running.layOut(sketch), running.failed, abandoned]);
    hasLoaded = true;
    return layout;
  } catch (error) {
    running.worker.terminate();
    running = undefined;
    throw error;
  }
}

export async function layOut(sketch: Sketch, abort: AbortSignal): Promise<Layout> {
  const key = JSON.stringify(sketch);
  let layout = remembered.get(key);
  if (!layout) {
    const computed = queue.then(() => compute(sketch, abort));
    queue = computed.catch(() => {});
    layout = await computed;
  }
  remembered.delete(key);
  remembered.set(key, layout);
  if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value ?? "");
  return layout;
}
