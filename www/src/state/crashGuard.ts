// A mark is stored while the engine works on a model, and the tab holds a lock of the same name. A mark that
// nobody holds was left by a tab that died.

import { computed, effect } from "@preact/signals";
import { sideWork } from "../engine/aside";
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

/** Plain http has no locks. There a tab can trust only its own marks. */
const locks: LockManager | undefined = navigator.locks;
const AREA = locks ? "localStorage" : "sessionStorage";

export async function hasKilledTab(model: string) {
  const key = keyOf(model);
  if (readSetting(key, AREA) === null) return false;
  const { held = [] } = (await locks?.query().catch(() => undefined)) ?? {};
  return !held.some(({ name }) => name === key) && readSetting(key, AREA) !== null;
}

const working = computed(() => (busy.value || sideWork.value ? checked.value : null));

export function guardAgainstCrashes() {
  effect(() => {
    if (!working.value) return;
    const key = keyOf(working.value.text);
    const ended = Promise.withResolvers<void>();
    let isOver = false;
    const mark = () => {
      if (!isOver) writeSetting(key, "1", AREA);
      return ended.promise;
    };
    const timer = setTimeout(
      () => (locks ? locks.request(key, { mode: "shared" }, mark).catch(() => {}) : mark()),
      GRACE_MS,
    );
    const clear = () => {
      isOver = true;
      clearTimeout(timer);
      writeSetting(key, null, AREA);
      ended.resolve();
      removeEventListener("pagehide", clear);
    };
    addEventListener("pagehide", clear);
    return clear;
  });
}
