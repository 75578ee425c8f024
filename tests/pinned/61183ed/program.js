// A Node program written against release 61183ed. Never change it to suit a later build.

import assert from "node:assert/strict";
import { assertKept, pinnedText, replay } from "../replay.js";

const RELEASE = "61183ed";

/** Throws at the first promise that the package breaks, and otherwise counts the calls. */
export async function check(retick) {
  const calls = replay(retick, RELEASE);
  for (const name of ["default", "initSync", "start"]) assert.equal(typeof retick[name], "function", name);
  await retick.default();

  const reports = [];
  const counter = "event e [100000, inf]\nplant P {\n initial a\n marked a\n a -> a : e\n}";
  const workspace = new retick.Workspace(counter, null, (progress) => reports.push(progress));
  assert.equal(workspace.size("supervisor").states, 100_001);
  assertKept({ phase: "…", done: "#" }, reports[0], "progress");
  assert("total" in reports[0]);
  workspace[Symbol.dispose]();

  const long = new retick.Workspace(pinnedText(RELEASE, "long.tdes")).guarantee({
    event: "switch",
  }).worst_run;
  assert.deepEqual(long.events, [...Array(3000).fill("tick"), "done"]);
  for (let from = 0; from < 2000; from++) {
    assertKept({ from, event: "tick", to: from + 1, reason: "…" }, long.steps[from], "a long run");
  }
  return calls;
}
