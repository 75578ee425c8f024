// Makes the recorded calls of a release on a wasm package.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export const pinnedFile = (release, name) =>
  new URL(`../../crate/tests/pinned/${release}/${name}`, import.meta.url);
export const pinnedText = (release, name) => readFileSync(pinnedFile(release, name), "utf8");

function joined(chunks, format) {
  assert(chunks.every((chunk) => chunk instanceof Uint8Array));
  const whole = Buffer.concat(chunks).toString();
  return format === "json" ? JSON.parse(whole) : whole;
}

function call(retick, release, { file, limits, settings, name, words }) {
  const bytes = (name) => new Uint8Array(readFileSync(pinnedFile(release, name)));
  const text = (name) => pinnedText(release, name);
  switch (name) {
    case "edit":
    case "hover":
    case "complete":
    case "completeCondition":
      return retick[name](text(file), ...words);
    case "fileNames":
      return retick.fileNames(...words);
    case "decode":
    case "identify":
      return retick[name](file, bytes(file));
    case "convert":
      return retick.convert(
        words[0].map((each) => ({ ...each, bytes: bytes(each.name) })),
        words[1],
      );
  }
  const workspace = settings
    ? new retick.Workspace(text(file), limits, null, settings)
    : new retick.Workspace(text(file), limits);
  try {
    const answer = workspace[name](...words);
    if (name === "strategy") return { file: joined(answer, words[1]) };
    if (name === "export") return { file: joined(answer[0], words[1]), exported: answer[1] };
    if (name !== "fieldStates") return answer;
    assert(answer instanceof Uint32Array);
    return [...answer];
  } finally {
    workspace.free();
  }
}

/** What a call gives or throws, as JSON. */
export function outcome(retick, release, request) {
  try {
    const answer = call(retick, release, request);
    assert.notEqual(answer, null, "no answer is `undefined`");
    return { answer: answer ?? null };
  } catch (error) {
    if (!(error instanceof Error && error.name === "RetickError")) throw error;
    const { kind, message, diagnostics, states } = error;
    return { error: { kind, message, diagnostics, states } };
  }
}

/** The rules are in `record.js`. */
export function assertKept(pinned, found, place) {
  if (pinned === "…") return assert.equal(typeof found, "string", place);
  if (pinned === "#") return assert.equal(typeof found, "number", place);
  if (pinned === "[…]") return found.map((each) => assertKept("…", each, place));
  if (pinned === null || typeof pinned !== "object") return assert.equal(found, pinned, place);
  if (Array.isArray(pinned)) assert.equal(Array.isArray(found) && found.length, pinned.length, place);
  for (const [key, value] of Object.entries(pinned)) {
    if (key !== "…among") assertKept(value, found?.[key], `${place}.${key}`);
    else
      for (const item of value)
        assertKept(
          item,
          found.find((each) => each.label === item.label),
          place,
        );
  }
}

/** Throws at the first answer that has changed, and otherwise counts the calls. */
export function replay(retick, release) {
  const rows = pinnedText(release, "calls.jsonl").trim().split("\n");
  for (const { request, ...pinned } of rows.map((row) => JSON.parse(row))) {
    assertKept(pinned, outcome(retick, release, request), JSON.stringify(request));
  }
  return rows.length;
}
