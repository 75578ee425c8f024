// Fetches the wasm modules, and tells apart the reasons why one cannot be had.

import { signal } from "@preact/signals";
import { EngineError, plainFailure } from "./outcome";

/** Counts the files of the site that did not load. A new release takes the old ones away. */
export const missingFiles = signal(0);

const unavailable = (message: string) => new EngineError(plainFailure("unavailable", message));

export function missing(what: string) {
  missingFiles.value = missingFiles.peek() + 1;
  return unavailable(`${what} did not load: the connection is down, or the site no longer has that file`);
}

const MAGIC = "\0asm";

async function load(url: string) {
  if (typeof WebAssembly !== "object")
    throw unavailable("This browser is too old for Retick, or has WebAssembly switched off");
  const bytes = await fetch(url)
    .then((response) => (response.ok ? response.arrayBuffer() : null))
    .catch(() => null);
  // Some hosts answer with a page of their own for a file that they lack.
  if (!bytes || new TextDecoder().decode(bytes.slice(0, MAGIC.length)) !== MAGIC)
    throw missing(`The engine's file \`${url.split("/").at(-1)}\``);
  return WebAssembly.compile(bytes).catch((error: unknown) => {
    throw unavailable(`This browser is too old for Retick's engine, or the file is damaged (${error})`);
  });
}

const modules = new Map<string, Promise<WebAssembly.Module>>();

/** Compiled once, so that restarting a worker is quick. Not streamed: some hosts mislabel wasm. */
export function compile(url: string) {
  const module = modules.get(url) ?? load(url);
  modules.set(url, module);
  module.catch(() => modules.delete(url));
  return module;
}
