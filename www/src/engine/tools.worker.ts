// The functions that need no workspace. They have a module of their own, which the first screen does not load.

import { expose } from "comlink";
import { complete, convert, decode, edit, hover, identify, initSync } from "retick";
import { attempt, type Outcome } from "./outcome";

const tools = { complete, convert, decode, edit, hover, identify };

const service = {
  start: (module: WebAssembly.Module) => void initSync({ module }),
  use: (tool: keyof Tools, parameters: unknown[]): Outcome<unknown> =>
    attempt(() => Reflect.apply(tools[tool], undefined, parameters)),
};

export type Tools = typeof tools;
export type Service = typeof service;
expose(service);
