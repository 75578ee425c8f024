// What the page can ask of its workers.

import { proxy } from "comlink";
import type { Limits, Progress, Workspace } from "retick";
import fullWasm from "../../../web/pkg/full/retick_bg.wasm?url";
import slimWasm from "../../../web/pkg/slim/retick_bg.wasm?url";
import { Channel, type Hooks } from "./channel";
import type { Service as ToolService, Tools } from "./tools.worker";
import type { Method, Service } from "./workspace.worker";

export class Engine extends Channel<Service> {
  constructor(hooks: Hooks) {
    super(
      () => new Worker(new URL("./workspace.worker.ts", import.meta.url), { type: "module" }),
      slimWasm,
      hooks,
    );
  }

  open(text: string, limits: Limits = {}, onProgress?: (progress: Progress) => void) {
    return this.send((remote) => remote.open(text, limits, onProgress && proxy(onProgress)));
  }

  ask<M extends Method>(method: M, ...parameters: Parameters<Workspace[M]>) {
    return this.send((remote) => remote.ask(method, parameters)) as Promise<ReturnType<Workspace[M]>>;
  }
}

const toolbox = new Channel<ToolService>(
  () => new Worker(new URL("./tools.worker.ts", import.meta.url), { type: "module" }),
  fullWasm,
);

export const runTool = <T extends keyof Tools>(tool: T, ...parameters: Parameters<Tools[T]>) =>
  toolbox.send((remote) => remote.use(tool, parameters)) as Promise<ReturnType<Tools[T]>>;
