// The browser's storage. Each model has a key of its own, so that tabs never rewrite a shared list.

import type { Edit } from "retick";
import type { Snapshot } from "./snapshot";

const PREFIX = "retick:v1:";
const MODELS = `${PREFIX}model:`;

export interface Stored extends Snapshot {
  id: string;
  /** Milliseconds since 1970. */
  saved: number;
  /** Edits that had not yet reached the text. The engine checks them as it checks any. */
  edits?: Edit[];
}

/** What storage would not take, kept for as long as the tab lives. */
export const unsaved = new Map<string, Stored>();

/** Where storage is blocked, even naming it throws. */
function tolerating<T>(access: () => T): T | null {
  try {
    return access();
  } catch {
    return null;
  }
}

type Area = "localStorage" | "sessionStorage";

export const readSetting = (key: string, area: Area = "localStorage") =>
  tolerating(() => window[area].getItem(PREFIX + key));

export function writeSetting(key: string, value: string | null, area: Area = "localStorage") {
  tolerating(() =>
    value === null ? window[area].removeItem(PREFIX + key) : window[area].setItem(PREFIX + key, value),
  );
}

/** The model that this tab had open. */
export const readTabModel = () => readModel(tolerating(() => sessionStorage.getItem(`${PREFIX}open`)) ?? "");

export function readModel(id: string): Stored | null {
  const stored = tolerating((): Partial<Stored> | null =>
    JSON.parse(localStorage.getItem(MODELS + id) ?? ""),
  );
  const fromStorage =
    typeof stored?.model === "string"
      ? { ...stored, id, model: stored.model, saved: Number(stored.saved) || 0 }
      : null;
  return unsaved.get(id) ?? fromStorage;
}

/** Newest first. */
export function listModels(): Stored[] {
  const keys = tolerating(() => Object.keys(localStorage)) ?? [];
  const ids = new Set([
    ...keys.filter((key) => key.startsWith(MODELS)).map((key) => key.slice(MODELS.length)),
    ...unsaved.keys(),
  ]);
  return [...ids].flatMap((id) => readModel(id) ?? []).sort((a, b) => b.saved - a.saved);
}

export function writeModel({ id, ...rest }: Stored): "saved" | "full" | "blocked" {
  try {
    localStorage.setItem(MODELS + id, JSON.stringify(rest));
    sessionStorage.setItem(`${PREFIX}open`, id);
    unsaved.delete(id);
    return "saved";
  } catch (error) {
    unsaved.set(id, { id, ...rest });
    return error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : "blocked";
  }
}

export function removeModel(id: string) {
  unsaved.delete(id);
  tolerating(() => localStorage.removeItem(MODELS + id));
}
