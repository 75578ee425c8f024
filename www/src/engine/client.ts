// What the page can ask of its workers.

import { signal } from "@preact/signals";
import { proxy } from "comlink";
import type { Progress, Workspace } from "retick";
import type { Workspace as SlimWorkspace } from "retick-slim";
import fullWasm from "../../../web/pkg/full/retick_bg.wasm?url";
import slimWasm from "../../../web/pkg/slim/retick_bg.wasm?url";
import { type Build, Channel, type Hooks } from "./channel";
import { EngineError, type Failure, plainFailure } from "./outcome";
import type { Method, Service, Setup } from "./service";
import type { ToolService, Tools } from "./tools.worker";

export const SLIM: Build = {
  spawn: () => new Worker(new URL("./workspace.worker.ts", import.meta.url), { type: "module" }),
  wasmUrl: slimWasm,
};
export const FULL: Build = {
  spawn: () => new Worker(new URL("./tools.worker.ts", import.meta.url), { type: "module" }),
  wasmUrl: fullWasm,
};

/** Counts the times that the user has asked for cancelled work again. */
export const resumed = signal(0);

export class Engine<Offered extends Method = Method> extends Channel<Service> {
  /** The questions under way, in the order in which the worker takes them. */
  #queue = new Set<{ key: string }>();
  /** Those that the user cancelled. The page asks by itself, and must not start them again. */
  #declined = new Set<string>();

  open(text: string, setup: Setup = {}, onProgress?: (progress: Progress) => void) {
    return this.send((remote) => remote.open(text, setup, onProgress && proxy(onProgress)));
  }

  synthesize(text: string, setup: Setup, onProgress: (progress: Progress) => void) {
    return this.send((remote) => remote.synthesize(text, setup, proxy(onProgress)));
  }

  ask<M extends Offered>(method: M, ...parameters: Parameters<Workspace[M]>) {
    const entry = { key: JSON.stringify([method, parameters]) };
    if (this.#declined.has(entry.key)) return Promise.reject(new EngineError(this.#cancelled()));
    this.#queue.add(entry);
    const asked = this.send((remote) => remote.ask(method, parameters));
    return asked.finally(() => this.#queue.delete(entry)) as Promise<ReturnType<Workspace[M]>>;
  }

  /** Ends the worker, and refuses the question in hand from now on. Those behind it may be asked again. */
  declineFirst() {
    const [first] = this.#queue;
    if (first) this.#declined.add(first.key);
    this.stop();
  }

  /** Ends the worker, and refuses every question under way from now on. */
  declineAll() {
    for (const { key } of this.#queue) this.#declined.add(key);
    this.stop(this.#cancelled());
  }

  forgetDeclined() {
    this.#declined.clear();
  }

  #cancelled(): Failure {
    const start = () => {
      this.forgetDeclined();
      resumed.value++;
    };
    return { ...plainFailure("cancelled", "Cancelled"), start };
  }
}

/** Whatever answers questions about the model. */
export type Holder = Pick<ReturnType<typeof slimEngine>, "ask">;
/** A holder that also has the analyses. */
export type Analyst = Pick<Engine, "ask">;

export const slimEngine = (hooks: Hooks) => new Engine<Method & keyof SlimWorkspace>(SLIM, hooks);
export const fullEngine = (hooks?: Hooks) => new Engine(FULL, hooks);

const toolbox = new Channel<ToolService>(FULL);

export const runTool = <T extends keyof Tools>(tool: T, ...parameters: Parameters<Tools[T]>) =>
  toolbox.send((remote) => remote.use(tool, parameters)) as Promise<ReturnType<Tools[T]>>;
