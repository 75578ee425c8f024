// The link decoder against Node's zlib, on damaged links. `FUZZ_SECONDS` makes this a longer search.

import { deflateRawSync, inflateRawSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { decodeLink } from "../www/src/state/link.ts";
import { caseModel } from "./support/models.js";

const QUICK_ROUNDS = 4000;
const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const PAYLOADS = [
  { model: caseModel("race"), question: { event: "switch" }, view: { stage: { block: 1 } } },
  { model: "é😀".repeat(3000) },
  { model: "" },
].map((payload) => Buffer.from(JSON.stringify(payload)));

let seed = 7;
function below(limit) {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * limit);
}

function damaged(bytes) {
  const at = below(bytes.length + 1);
  const noise = Buffer.from(Array.from({ length: below(4) }, () => below(256)));
  const rest = [at + noise.length, at, below(bytes.length), bytes.length][below(4)];
  return Buffer.concat([bytes.subarray(0, at), noise, bytes.subarray(rest)]);
}

/** One of the three layers of a link is damaged: the JSON, the DEFLATE stream or the address. */
function damagedLink() {
  const layer = below(3);
  const through = (own, bytes) => (layer === own ? damaged(below(2) ? bytes : damaged(bytes)) : bytes);
  const deflated = deflateRawSync(through(0, PAYLOADS[below(PAYLOADS.length)]), {
    level: below(10),
    strategy: below(5),
  });
  return `#v1:${through(2, Buffer.from(through(1, deflated).toString("base64url"))).toString("latin1")}`;
}

/** What zlib makes of a link, or null. Stray characters are left to the tests of links as people paste them. */
function reference(hash) {
  try {
    const bytes = Buffer.from(hash.slice(4), "base64url");
    const payload = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(inflateRawSync(bytes)));
    return `#v1:${bytes.toString("base64url")}` === hash && typeof payload.model === "string"
      ? payload
      : null;
  } catch {
    return null;
  }
}

test("a damaged link gives what zlib reads in it, or a message", () => {
  test.setTimeout((SECONDS + 90) * 1000);
  const end = Date.now() + SECONDS * 1000;
  let [rounds, opened] = [0, 0];
  for (; rounds < QUICK_ROUNDS || Date.now() < end; rounds++) {
    const hash = damagedLink();
    const expected = reference(hash);
    let found;
    try {
      found = decodeLink(hash);
    } catch (error) {
      if (expected || !/^This link /.test(error.message)) throw new Error(`${error}\n${hash}`);
      continue;
    }
    opened++;
    if (expected && JSON.stringify(found) !== JSON.stringify(expected)) expect(found, hash).toEqual(expected);
  }
  expect(opened).toBeGreaterThan(rounds / 50);
  if (SECONDS > 0) console.log(`${rounds} links, of which ${opened} opened`);
});
