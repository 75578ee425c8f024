// What a worker offers: one workspace, from whichever wasm module it was built with.

import type { EngineChoice, initSync, Limits, Progress, Workspace } from "retick";
import { attempt, type Outcome } from "./outcome";

export type Method = Exclude<keyof Workspace, "free" | symbol>;

type Opened = Partial<Workspace> & Pick<Workspace, "count" | "free" | "outline" | "storage" | "warnings">;
export type Setup = Limits & { engine?: EngineChoice; uncounted?: boolean };
type Opening = [text: string, setup: Setup, onProgress?: (progress: Progress) => void];

export function workspaceService(
  initialise: (options: Parameters<typeof initSync>[0]) => unknown,
  Opener: new (...parameters: ConstructorParameters<typeof Workspace>) => Opened,
) {
  let workspace: Opened | undefined;

  /** A text with errors leaves the last good workspace in place. */
  function replace(...[text, { engine = "explicit", uncounted = true, ...limits }, onProgress]: Opening) {
    const next = new Opener(text, limits, onProgress && ((progress) => void onProgress(progress)), {
      folded: true,
      engine,
      uncounted,
    });
    workspace?.free();
    workspace = next;
    return next;
  }

  return {
    start: (module: WebAssembly.Module) => void initialise({ module }),

    open: (...opening: Opening) =>
      attempt(() => {
        const opened = replace(...opening);
        return { outline: opened.outline(), warnings: opened.warnings() };
      }),

    /** In one message, so that the work does not wait for a page that is busy drawing. */
    synthesize: (...opening: Opening) =>
      attempt(() => {
        const started = performance.now();
        const opened = replace(...opening);
        const storage = opened.storage("supervisor");
        const size = storage.sets === "zones" && !storage.empty ? null : opened.count("supervisor");
        return { storage, size, milliseconds: performance.now() - started };
      }),

    /** A listener becomes the last parameter. Comlink cannot pass one inside a list. */
    ask(method: Method, parameters: unknown[], listener?: (news: unknown) => void): Outcome<unknown> {
      const all = listener ? [...parameters, (news: unknown) => void listener(news)] : parameters;
      return attempt(() => workspace?.[method] && Reflect.apply(workspace[method], workspace, all));
    },
  };
}

export type Service = ReturnType<typeof workspaceService>;
