// The page's side of a worker that runs a wasm module.

import { type Remote, wrap } from "comlink";
import { compile, missing } from "./loading";
import { EngineError, type Failure, type Outcome, plainFailure } from "./outcome";

export const failureOf = (error: unknown): Failure =>
  error instanceof EngineError
    ? error.failure
    : plainFailure("crash", error instanceof Error ? error.message : String(error));

export interface Hooks {
  onBusy?: (busy: boolean) => void;
  onCrash?: (failure: Failure) => void;
}

interface Startable {
  start(module: WebAssembly.Module): void;
}

/** A wasm module, with the worker that runs it. */
export interface Build {
  spawn: () => Worker;
  wasmUrl: string;
}

export class Channel<Service> {
  #running?: { worker: Worker; service: Promise<{ remote: Remote<Service> }> };
  #pending = new Map<Promise<unknown>, (error: EngineError) => void>();

  constructor(
    private build: Build,
    private readonly hooks: Hooks = {},
  ) {}

  get isRunning() {
    return this.#running !== undefined;
  }

  /** Ends the worker if it is of another build. */
  runOn(build: Build) {
    if (build !== this.build) this.stop();
    this.build = build;
  }

  /** Says whether the work in hand ended within that time. */
  settles(milliseconds: number) {
    const timeout = new Promise<boolean>((resolve) => setTimeout(resolve, milliseconds, false));
    return Promise.race([Promise.allSettled(this.#pending.keys()).then(() => true), timeout]);
  }

  /** Without shared memory, ending the worker is the only way to interrupt it. The next call starts another. */
  stop(reason = plainFailure("superseded", "Stopped")) {
    this.#running?.worker.terminate();
    this.#running = undefined;
    for (const reject of this.#pending.values()) reject(new EngineError(reason));
  }

  start() {
    if (this.#running) return this.#running.service;
    const worker = this.build.spawn();
    worker.addEventListener("error", (event) =>
      this.#crash(
        event.message ? plainFailure("crash", event.message) : missing("The engine's script").failure,
      ),
    );
    const remote = wrap<Startable>(worker);
    // Boxed, because a promise would take a Comlink proxy for another promise.
    const service = compile(this.build.wasmUrl).then((module) =>
      remote.start(module).then(() => ({ remote: remote as Remote<Startable> & Remote<Service> })),
    );
    this.#running = { worker, service };
    return service;
  }

  #crash(reason: Failure) {
    this.stop(reason);
    this.hooks.onCrash?.(reason);
  }

  send<T>(call: (remote: Remote<Service>) => Promise<Outcome<T>>): Promise<T> {
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    this.#pending.set(promise, reject);
    this.hooks.onBusy?.(true);
    this.start()
      .then(({ remote }) => call(remote))
      .catch((error: unknown) => ({ failure: failureOf(error) }))
      .then((outcome) => {
        if ("value" in outcome) resolve(outcome.value);
        else if (["crash", "unavailable"].includes(outcome.failure.kind)) this.#crash(outcome.failure);
        else reject(new EngineError(outcome.failure));
      });
    return promise.finally(() => {
      this.#pending.delete(promise);
      this.hooks.onBusy?.(this.#pending.size > 0);
    });
  }
}
