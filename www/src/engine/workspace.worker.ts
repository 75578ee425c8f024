// Holds one workspace. The page runs two of these: one for the text, and one for the graphs.

import { expose } from "comlink";
import { initSync, type Limits, type Progress, Workspace } from "retick-slim";
import { attempt, type Outcome } from "./outcome";

export type Method = Exclude<keyof Workspace, "free" | symbol>;

let workspace: Workspace | undefined;

const service = {
  start(module: WebAssembly.Module) {
    initSync({ module });
  },

  /** A text with errors leaves the last good workspace in place. */
  open: (text: string, limits: Limits, onProgress?: (progress: Progress) => void) =>
    attempt(() => {
      const next = new Workspace(text, limits, onProgress && ((progress) => void onProgress(progress)));
      workspace?.free();
      workspace = next;
      return { outline: next.outline(), warnings: next.warnings() };
    }),

  ask: (method: Method, parameters: unknown[]): Outcome<unknown> =>
    attempt(() => workspace && Reflect.apply(workspace[method], workspace, parameters)),
};

export type Service = typeof service;
expose(service);
