// A Node program written against release 61183ed. Never change it to suit a later build.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export const FOLDER = new URL("../../crate/tests/pinned/", import.meta.url);

const bytes = (name) => new Uint8Array(readFileSync(new URL(name, FOLDER)));
const text = (name) => readFileSync(new URL(name, FOLDER), "utf8");

function joined(chunks, format) {
  assert(chunks.every((chunk) => chunk instanceof Uint8Array));
  const whole = Buffer.concat(chunks).toString();
  return format === "json" ? JSON.parse(whole) : whole;
}

function call(retick, { file, limits, name, words }) {
  switch (name) {
    case "edit":
    case "hover":
    case "complete":
      return retick[name](text(file), ...words);
    case "decode":
    case "identify":
      return retick[name](file, bytes(file));
    case "convert":
      return retick.convert(
        words[0].map((each) => ({ ...each, bytes: bytes(each.name) })),
        words[1],
      );
  }
  const workspace = new retick.Workspace(text(file), limits);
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
export function outcome(retick, request) {
  try {
    const answer = call(retick, request);
    assert.notEqual(answer, null, "no answer is `undefined`");
    return { answer: answer ?? null };
  } catch (error) {
    if (!(error instanceof Error && error.name === "RetickError")) throw error;
    const { kind, message, diagnostics, states } = error;
    return { error: { kind, message, diagnostics, states } };
  }
}

/** The rules are in `record.js`. */
function assertKept(pinned, found, place) {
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

/** Throws at the first promise that the package breaks, and otherwise counts the calls. */
export async function check(retick) {
  const rows = text("calls.jsonl").trim().split("\n");
  for (const { request, ...pinned } of rows.map((row) => JSON.parse(row))) {
    assertKept(pinned, outcome(retick, request), JSON.stringify(request));
  }
  for (const name of ["default", "initSync", "start"]) assert.equal(typeof retick[name], "function", name);
  await retick.default();

  const reports = [];
  const counter = "event e [100000, inf]\nplant P {\n initial a\n marked a\n a -> a : e\n}";
  const workspace = new retick.Workspace(counter, null, (progress) => reports.push(progress));
  assert.equal(workspace.size("supervisor").states, 100_001);
  assertKept({ phase: "…", done: "#" }, reports[0], "progress");
  assert("total" in reports[0]);
  workspace[Symbol.dispose]();

  const long = new retick.Workspace(text("long.tdes")).guarantee({ event: "switch" }).worst_run;
  assert.deepEqual(long.events, [...Array(3000).fill("tick"), "done"]);
  for (let from = 0; from < 2000; from++) {
    assertKept({ from, event: "tick", to: from + 1, reason: "…" }, long.steps[from], "a long run");
  }
  return rows.length;
}
