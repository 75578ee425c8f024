// A mark is stored while the engine works on a model. If it is still there at the next visit, the tab died.

import { effect } from "@preact/signals";
import { busy, checked } from "../engine/session";
import { readSetting, writeSetting } from "./storage";

/** Work that ends sooner cannot have filled the memory. */
const GRACE_MS = 200;

function keyOf(model: string) {
  let hash = 0;
  for (let index = 0; index < model.length; index++)
    hash = (Math.imul(hash, 31) + model.charCodeAt(index)) | 0;
  return `running:${model.length}:${hash}`;
}

export const hasKilledTab = (model: string) => readSetting(keyOf(model)) !== null;

export function guardAgainstCrashes() {
  effect(() => {
    if (!busy.value || !checked.value) return;
    const key = keyOf(checked.value.text);
    const timer = setTimeout(writeSetting, GRACE_MS, key, "1");
    const clear = () => {
      clearTimeout(timer);
      writeSetting(key, null);
      removeEventListener("pagehide", clear);
    };
    addEventListener("pagehide", clear);
    return clear;
  });
}
