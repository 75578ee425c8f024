// What the page can ask of its workers.

import { proxy } from "comlink";
import type { Limits, Progress, Workspace } from "retick";
import type { Workspace as SlimWorkspace } from "retick-slim";
import fullWasm from "../../../web/pkg/full/retick_bg.wasm?url";
import slimWasm from "../../../web/pkg/slim/retick_bg.wasm?url";
import { Channel, type Hooks } from "./channel";
import type { Method, Service } from "./service";
import type { ToolService, Tools } from "./tools.worker";

const spawnSlim = () => new Worker(new URL("./workspace.worker.ts", import.meta.url), { type: "module" });
const spawnFull = () => new Worker(new URL("./tools.worker.ts", import.meta.url), { type: "module" });

export class Engine<Offered extends Method = Method> extends Channel<Service> {
  open(text: string, limits: Limits = {}, onProgress?: (progress: Progress) => void) {
    return this.send((remote) => remote.open(text, limits, onProgress && proxy(onProgress)));
  }

  synthesize(text: string, limits: Limits, onProgress: (progress: Progress) => void) {
    return this.send((remote) => remote.synthesize(text, limits, proxy(onProgress)));
  }

  ask<M extends Offered>(method: M, ...parameters: Parameters<Workspace[M]>) {
    return this.send((remote) => remote.ask(method, parameters)) as Promise<ReturnType<Workspace[M]>>;
  }
}

export const slimEngine = (hooks: Hooks) =>
  new Engine<Method & keyof SlimWorkspace>(spawnSlim, slimWasm, hooks);
export const fullEngine = () => new Engine(spawnFull, fullWasm);

const toolbox = new Channel<ToolService>(spawnFull, fullWasm);

export const runTool = <T extends keyof Tools>(tool: T, ...parameters: Parameters<Tools[T]>) =>
  toolbox.send((remote) => remote.use(tool, parameters)) as Promise<ReturnType<Tools[T]>>;
