// Holds one workspace. The page runs two of these: one for the text, and one for the graphs.

import { expose } from "comlink";
import {
  complete,
  edit,
  hover,
  initSync,
  type Limits,
  type Progress,
  type RetickError,
  Workspace,
} from "retick";

export type Failure = Omit<RetickError, "kind"> & {
  kind: RetickError["kind"] | "crash" | "cancelled" | "held";
};
/** Comlink keeps only the message of a thrown error, so failures travel as values. */
export type Outcome<T> = { value: T } | { failure: Failure };
export type Method = Exclude<keyof Workspace, "free" | symbol>;

const tools = { complete, edit, hover };
export type Tools = typeof tools;

let workspace: Workspace | undefined;

function attempt<T>(work: () => T): Outcome<T> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Error && error.name === "RetickError") {
      const { kind, message, diagnostics, states } = error as Error & RetickError;
      return { failure: { kind, message, diagnostics, states } };
    }
    return { failure: { kind: "crash", message: String(error), diagnostics: [], states: null } };
  }
}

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

  use: (tool: keyof Tools, parameters: unknown[]): Outcome<unknown> =>
    attempt(() => Reflect.apply(tools[tool], undefined, parameters)),
};

export type Service = typeof service;
expose(service);
