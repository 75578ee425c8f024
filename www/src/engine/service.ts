// What a worker offers: one workspace, from whichever wasm module it was built with.

import type { initSync, Limits, Progress, Workspace } from "retick";
import { attempt, type Outcome } from "./outcome";

export type Method = Exclude<keyof Workspace, "free" | symbol>;

type Opened = Partial<Workspace> & Pick<Workspace, "free" | "outline" | "warnings">;

export function workspaceService(
  initialise: (options: Parameters<typeof initSync>[0]) => unknown,
  Opener: new (...parameters: ConstructorParameters<typeof Workspace>) => Opened,
) {
  let workspace: Opened | undefined;
  return {
    start: (module: WebAssembly.Module) => void initialise({ module }),

    /** A text with errors leaves the last good workspace in place. */
    open: (text: string, limits: Limits, onProgress?: (progress: Progress) => void) =>
      attempt(() => {
        const next = new Opener(text, limits, onProgress && ((progress) => void onProgress(progress)));
        workspace?.free();
        workspace = next;
        return { outline: next.outline(), warnings: next.warnings() };
      }),

    ask: (method: Method, parameters: unknown[]): Outcome<unknown> =>
      attempt(() => workspace?.[method] && Reflect.apply(workspace[method], workspace, parameters)),
  };
}

export type Service = ReturnType<typeof workspaceService>;
