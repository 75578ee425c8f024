// The CIF benchmarks of the corpus, each read and then synthesized with no flags, beside ESCET's stored times.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/server.js";
import { natively } from "./commands.js";
import { RETICK, SCRATCH } from "./models.js";
import { judged, table, time } from "./report.js";

const CORPUS = join(ROOT, "../shared/corpus/cif");
/** Y in the run in which ESCET was timed. */
const ESCET_Y = 11.8;
const TARGET = 0.8;
/** ESCET rounds a count above 2^53. */
const DIGITS = 12;

async function measure([path, states, escetSeconds]) {
  const file = join(SCRATCH, "imported.tdes");
  const started = performance.now();
  execFileSync(RETICK, ["convert", join(CORPUS, path), "-o", file], { stdio: "pipe" });
  const reading = (performance.now() - started) / 1000;
  const startsUp = /^plant Startup /m.test(readFileSync(file, "utf8"));
  const flags = startsUp ? ["--where", "Startup is done"] : [];
  const { answer, seconds, failed } = await natively("synth", { file }, ...flags);
  if (failed) throw new Error(`${path}: ${failed}`);
  const found = String(answer.matching ?? answer.states);
  if (Number(found).toPrecision(DIGITS) !== Number(states).toPrecision(DIGITS))
    throw new Error(`${path}: ${found} states, and ESCET has ${states}`);
  return { path, found, engine: answer.engine, seconds: reading + seconds, escet: escetSeconds / ESCET_Y };
}

export async function printCif(y) {
  if (!existsSync(CORPUS)) return console.log("\nThe CIF benchmarks are skipped: there is no corpus.");
  mkdirSync(SCRATCH, { recursive: true });
  const lines = readFileSync(join(CORPUS, "expected.tsv"), "utf8").split("\n");
  const results = [];
  for (const line of lines.filter((each) => each.startsWith("benchmarks/")))
    results.push(await measure(line.split("\t")));
  const total = results.reduce((sum, { seconds }) => sum + seconds, 0);
  table(
    `CIF benchmarks, read and synthesized: ${judged(`${(total / y).toPrecision(2)} Y in all`, total / y <= TARGET)}`,
    ["Model", "States", "Engine", "Time", "In Y", "ESCET, in Y"],
    results.map(({ path, found, engine, seconds, escet }) => [
      path.replace(/^benchmarks\/|\.cif$/g, ""),
      BigInt(found).toLocaleString("en-US"),
      engine,
      time(seconds),
      judged((seconds / y).toPrecision(2), seconds / y <= escet),
      escet.toPrecision(2),
    ]),
  );
}
