// The benchmark of the symbolic engine, in multiples of Y: the explicit engine's time on line-7, in the same run.
// Takes names of rows. With `choice` among them, only the choice of an engine is measured.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { HARD_SHAPES, printChoice } from "./choice.js";
import { printCif } from "./cif.js";
import { check, inWorker, natively } from "./commands.js";
import { buildRetick, expectedIn, FOLDER, MODELS, modelFile, SCRATCH } from "./models.js";
import { count, judged, table, time } from "./report.js";
import { FINE, MIDDLE, printFine, printMiddle } from "./resolution.js";
import { shuffled } from "./shuffle.js";

const SEED = 1;
const EXPLICIT = ["--engine", "explicit", "--max-states", "100000000"];
const COMMANDS = ["synth", "guarantee"];
const WORKER_TARGET = { ratio: 2.5, bytes: 1e9 };

function expectedRows() {
  return expectedIn(FOLDER).map((row) => {
    const isQuick = ["line-7", "line-10"].includes(row.name);
    return { ...row, target: isQuick ? { synth: 0.05, guarantee: 0.1 } : { synth: 0.3, guarantee: 1 } };
  });
}

function inRandomOrder(row) {
  const file = join(SCRATCH, `${row.name}-shuffled.tdes`);
  mkdirSync(SCRATCH, { recursive: true });
  writeFileSync(file, shuffled(readFileSync(row.file, "utf8"), SEED));
  const target = { synth: 2 * row.target.synth, guarantee: 2 * row.target.guarantee };
  return { ...row, name: `${row.name}, shuffled`, file, target };
}

/** Their answers are known from nowhere else, so the worker is only held against the command. */
const FURTHER = [
  {
    name: "line-30",
    file: join(FOLDER, "line.tdes"),
    event: "service",
    set: { N: 30 },
    target: { synth: 1 },
  },
  { name: "tools", file: join(FOLDER, "tools.tdes"), event: "service", target: {} },
  { name: "grid", file: join(FOLDER, "grid.tdes"), event: "service", target: {} },
];

const megabytes = (bytes) => (bytes ? `${count(bytes / 1e6)} MB` : "unknown");

async function measureLarge(row, command, y) {
  const [native, worker] = [await natively(command, row), await inWorker(command, row)];
  check(row.name, command, native, row.expected);
  check(`${row.name} in the worker`, command, worker, row.expected ?? native.answer);
  const [target, share, ratio] = [row.target[command], native.seconds / y, worker.seconds / native.seconds];
  return [
    row.name,
    command,
    native.answer ? BigInt(native.answer.states).toLocaleString("en-US") : "",
    native.failed ?? time(native.seconds),
    native.failed ? "" : judged(`${share.toPrecision(2)} Y`, !target || share <= target),
    target ? `${target} Y` : "",
    native.answer?.peak_nodes ? count(native.answer.peak_nodes) : "",
    megabytes(native.bytes),
    worker.failed ??
      (native.failed ? time(worker.seconds) : judged(ratio.toFixed(2), ratio <= WORKER_TARGET.ratio)),
    worker.failed ? "" : judged(megabytes(worker.bytes), worker.bytes < WORKER_TARGET.bytes),
  ];
}

async function printLarge(rows, y) {
  const large = [];
  for (const row of rows) {
    console.error(`Measuring ${row.name}`);
    for (const command of COMMANDS) large.push(await measureLarge(row, command, y));
  }
  table(
    `Whole commands with no flags, where Y is ${time(y)}`,
    [
      "Model",
      "Command",
      "States",
      "Time",
      "In Y",
      "Target",
      "Peak nodes",
      "Peak memory",
      "Worker, times native",
      "Wasm memory",
    ],
    large,
  );
}

async function measureY(line7) {
  const yardstick = await natively("synth", line7, ...EXPLICIT);
  if (yardstick.failed) throw new Error(`there is no Y: line-7 ${yardstick.failed}`);
  check("Y", "synth", yardstick, line7.expected);
  return yardstick.seconds;
}

const known = expectedRows();
const small = Object.keys(MODELS)
  .filter((name) => !known.some((row) => row.name === name))
  .map((name) => ({ name, findFile: () => modelFile(name), event: "service", keepsNumbers: true }));
const sixMachines = {
  name: "line-6-variables",
  file: join(FOLDER, "line.tdes"),
  event: "service",
  set: { N: 6 },
};
const rows = [...small, sixMachines, ...known, ...FURTHER, ...HARD_SHAPES];

const names = [...new Set([...rows, ...FINE, ...MIDDLE].map(({ name }) => name)), "cif"];
const isOnlyChoice = process.argv.includes("choice");
const asked = process.argv.slice(2).filter((name) => name !== "choice");
const unknown = asked.find((name) => !names.includes(name));
if (unknown) throw new Error(`there is no row ${unknown}; there are ${names.join(", ")}`);
const isAsked = ({ name }) => asked.length === 0 || asked.includes(name);

buildRetick();
await printChoice(rows.filter(isAsked));
if (!isOnlyChoice) {
  const y = await measureY(known.find(({ name }) => name === "line-7"));
  await printLarge(
    [...known.filter(isAsked).flatMap((row) => [row, inRandomOrder(row)]), ...FURTHER.filter(isAsked)],
    y,
  );
  await printFine(FINE.filter(isAsked), y);
  await printMiddle(MIDDLE.filter(isAsked), y);
  if (isAsked({ name: "cif" })) await printCif(y);
}
