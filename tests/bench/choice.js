// The promise of `auto`: each command on the explicit engine, on diagrams, on zones and on `auto`, as ratios within one run.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/server.js";
import { check, natively } from "./commands.js";
import { SCRATCH } from "./models.js";
import { judged, table, time } from "./report.js";

const TIMES = 3;
/** Beside that multiple of the best engine's time. */
const GRACE_SECONDS = 0.1;
/** An engine that takes this many times as long as `auto` cannot be the best, so it is stopped. */
const PATIENCE = 2;
const FAULTS = join(ROOT, "crate/tests/faults");

const fault = (name) => () => join(FAULTS, `${name}.tdes`);

/** The file is written when it is needed, since a loop of the language cannot make so many. */
function withEvents(count) {
  return () => {
    const names = Array.from({ length: count }, (_, index) => `e${index}`);
    const lines = [
      ...names.map((name) => `event ${name} prohibitible`),
      "event done [1, 2]",
      "plant P {\n  initial a\n  marked *\n  b -> a : done",
      ...names.map((name) => `  a -> b : ${name}`),
      "}\n",
    ];
    const file = join(SCRATCH, `events-${count}.tdes`);
    mkdirSync(SCRATCH, { recursive: true });
    writeFileSync(file, lines.join("\n"));
    return file;
  };
}

/** Shapes on which one of the engines does badly. */
export const HARD_SHAPES = [
  { name: "large-block", findFile: fault("auto-large-block"), event: "a", keepsNumbers: true },
  { name: "deadline", findFile: fault("auto-deadline"), event: "c", keepsNumbers: true },
  { name: "sum", findFile: fault("auto-no-fallback"), event: "reset" },
  { name: "copy", findFile: fault("relation-abort"), event: "count", keepsNumbers: true },
  { name: "copy-large", findFile: fault("relation-abort"), event: "count", set: { N: 30_000 } },
  { name: "wait", findFile: fault("auto-slow-guarantee"), event: "switch" },
  { name: "events-15000", findFile: withEvents(15_000), event: "done" },
  { name: "events-150000", findFile: withEvents(150_000), event: "done" },
];

async function measure(row, command) {
  const auto = await natively(command, row);
  if (auto.failed) throw new Error(`${row.name}, ${command}: auto ${auto.failed}`);

  const limitSeconds = Math.ceil(PATIENCE * auto.seconds) + 2;
  const explicit = await natively(command, { ...row, limitSeconds }, "--engine", "explicit");
  const diagrams = await natively(command, { ...row, limitSeconds }, "--engine", "diagrams");
  const zones = await natively(command, { ...row, limitSeconds }, "--engine", "zones");
  const answered = [explicit, diagrams, zones].filter(({ failed }) => !failed);
  if (answered.length === 0) throw new Error(`${row.name}, ${command}: only auto answers`);
  for (const engine of answered) check(`${row.name} under auto`, command, auto, engine.answer);

  const best = Math.min(...answered.map(({ seconds }) => seconds));
  if (row.keepsNumbers && auto.answer.engine !== "explicit")
    throw new Error(`${row.name} has lost its numbers`);
  const isNearBest = row.keepsNumbers || auto.seconds <= TIMES * best + GRACE_SECONDS;
  const timesExplicit = auto.seconds / explicit.seconds;
  return [
    row.name,
    command,
    explicit.failed ?? time(explicit.seconds),
    diagrams.failed ?? time(diagrams.seconds),
    zones.failed ?? time(zones.seconds),
    time(auto.seconds),
    auto.answer.sets ?? auto.answer.engine,
    judged((auto.seconds / best).toFixed(2), isNearBest),
    explicit.failed ? "" : judged(timesExplicit.toFixed(2), timesExplicit <= TIMES),
  ];
}

/** A row with `keepsNumbers` stays on the explicit engine, however quick the other one is. */
export async function printChoice(rows) {
  const lines = [];
  for (const { findFile, ...row } of rows) {
    console.error(`Measuring ${row.name} on each engine`);
    const file = row.file ?? findFile();
    for (const command of ["synth", "guarantee"]) lines.push(await measure({ ...row, file }, command));
  }
  table(
    `The choice of an engine; the targets are ${TIMES} times the best plus ${GRACE_SECONDS} s, and ${TIMES} times explicit`,
    [
      "Model",
      "Command",
      "Explicit",
      "Diagrams",
      "Zones",
      "Auto",
      "Answered by",
      "Times the best",
      "Times explicit",
    ],
    lines,
  );
}
