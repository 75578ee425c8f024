// The full module, which adds analyses, edits, imports and exports. The first screen does not load it.

import { expose } from "comlink";
import { initSync, Workspace } from "retick";
import { attempt, type Outcome } from "./outcome";
import { workspaceService } from "./service";
import * as functions from "./tools";

const tools = { ...functions };

const service = {
  ...workspaceService(initSync, Workspace),
  use: (tool: keyof Tools, parameters: unknown[]): Outcome<unknown> =>
    attempt(() => Reflect.apply(tools[tool], undefined, parameters)),
};

export type Tools = typeof tools;
export type ToolService = typeof service;
expose(service);
