// A Node program written against release 3b9943d. Never change it to suit a later build.

import assert from "node:assert/strict";
import { assertKept, pinnedText, replay } from "../replay.js";

const RELEASE = "3b9943d";

/** Throws at the first promise that the package breaks, and otherwise counts the calls. */
export function check(retick) {
  const calls = replay(retick, RELEASE);
  const kiln = pinnedText(RELEASE, "kiln.tdes");
  const question = { where: "true", event: "clean" };

  const findings = [];
  new retick.Workspace(kiln).tighten(question, { within: 3 }, (soFar) => findings.push(soFar));
  assertKept({ worst_ticks: 4, syntheses: "#" }, findings[0], "a finding");

  // A handle has no fixed value, but it leads back to its state.
  const symbolic = new retick.Workspace(kiln, null, null, { engine: "symbolic" });
  const worst = symbolic.guarantee(question).worst_state;
  assert.deepEqual(symbolic.state("supervisor", worst.id), worst);
  assert.equal(symbolic.nearest("supervisor", worst.condition), worst.id);
  assert.equal(symbolic.row("supervisor", worst.id).state.condition, worst.condition);
  assert.equal(symbolic.decision(question, worst.id).worst_ticks, 4);
  return calls;
}
