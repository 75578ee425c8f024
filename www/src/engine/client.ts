// The page's side of a worker.

import { proxy, type Remote, wrap } from "comlink";
import type { Limits, Progress, Workspace } from "retick";
import wasmUrl from "../../../web/pkg/retick_bg.wasm?url";
import type { Failure, Method, Outcome, Service, Tools } from "./worker";

export class EngineError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export const plainFailure = (kind: Failure["kind"], message: string): Failure => ({
  kind,
  message,
  diagnostics: [],
  states: null,
});

export const failureOf = (error: unknown): Failure =>
  error instanceof EngineError
    ? error.failure
    : plainFailure("crash", error instanceof Error ? error.message : String(error));

let compiled: Promise<WebAssembly.Module> | undefined;

/** Compiled once, so that restarting a worker is quick. Not streamed: some hosts mislabel wasm. */
function wasmModule() {
  compiled ??= fetch(wasmUrl)
    .then((response) => response.arrayBuffer())
    .then((bytes) => WebAssembly.compile(bytes))
    .catch((error: unknown) => {
      compiled = undefined;
      throw error;
    });
  return compiled;
}

export class Engine {
  #running?: { worker: Worker; service: Promise<{ remote: Remote<Service> }> };
  #pending = new Map<Promise<unknown>, (error: EngineError) => void>();

  constructor(
    private readonly hooks: { onBusy?: (busy: boolean) => void; onCrash?: (failure: Failure) => void } = {},
  ) {}

  open(text: string, limits: Limits = {}, onProgress?: (progress: Progress) => void) {
    return this.#send((remote) => remote.open(text, limits, onProgress && proxy(onProgress)));
  }

  ask<M extends Method>(method: M, ...parameters: Parameters<Workspace[M]>) {
    return this.#send((remote) => remote.ask(method, parameters)) as Promise<ReturnType<Workspace[M]>>;
  }

  /** Calls a function that needs no workspace. */
  use<T extends keyof Tools>(tool: T, ...parameters: Parameters<Tools[T]>) {
    return this.#send((remote) => remote.use(tool, parameters)) as Promise<ReturnType<Tools[T]>>;
  }

  /** Says whether the work in hand ended within that time. */
  settles(milliseconds: number) {
    const timeout = new Promise<boolean>((resolve) => setTimeout(resolve, milliseconds, false));
    return Promise.race([Promise.allSettled(this.#pending.keys()).then(() => true), timeout]);
  }

  /** Without shared memory, ending the worker is the only way to interrupt it. The next call starts another. */
  stop(reason = plainFailure("cancelled", "Cancelled")) {
    this.#running?.worker.terminate();
    this.#running = undefined;
    for (const reject of this.#pending.values()) reject(new EngineError(reason));
  }

  start() {
    if (this.#running) return this.#running.service;
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("error", (event) =>
      this.#crash(plainFailure("crash", event.message ?? "the worker did not load")),
    );
    const remote = wrap<Service>(worker);
    // Boxed, because a promise would take a Comlink proxy for another promise.
    const service = wasmModule().then((module) => remote.start(module).then(() => ({ remote })));
    this.#running = { worker, service };
    return service;
  }

  #crash(reason: Failure) {
    this.stop(reason);
    this.hooks.onCrash?.(reason);
  }

  #send<T>(call: (remote: Remote<Service>) => Promise<Outcome<T>>): Promise<T> {
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    this.#pending.set(promise, reject);
    this.hooks.onBusy?.(true);
    this.start()
      .then(({ remote }) => call(remote))
      .catch((error: unknown) => ({ failure: failureOf(error) }))
      .then((outcome) => {
        if ("value" in outcome) resolve(outcome.value);
        else if (outcome.failure.kind === "crash") this.#crash(outcome.failure);
        else reject(new EngineError(outcome.failure));
      });
    return promise.finally(() => {
      this.#pending.delete(promise);
      this.hooks.onBusy?.(this.#pending.size > 0);
    });
  }
}
