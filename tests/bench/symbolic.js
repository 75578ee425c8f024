// The benchmark of the symbolic engine, in multiples of Y: the explicit engine's time on line-7, in the same run.
// Takes names of rows.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/server.js";
import { printCif } from "./cif.js";
import { inWorker, natively } from "./commands.js";
import { FOLDER, MODELS, modelFile, SCRATCH } from "./models.js";
import { count, judged, table, time } from "./report.js";
import { shuffled } from "./shuffle.js";

const SEED = 1;
const EXPLICIT = ["--engine", "explicit", "--max-states", "100000000"];
const CHECKED = {
  synth: ["states", "transitions"],
  guarantee: ["states", "worst_ticks", "max_ticks", "winning"],
};
const COMMANDS = Object.keys(CHECKED);
const WORKER_TARGET = { ratio: 2.5, bytes: 1e9 };

function expectedRows() {
  const lines = readFileSync(join(FOLDER, "expected.tsv"), "utf8").trim().split("\n");
  const [header, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((cells) => {
    const expected = Object.fromEntries(header.map((key, index) => [key, cells[index]]));
    const name = expected.model.replace(".tdes", "");
    const target = ["line-7", "line-10"].includes(name)
      ? { synth: 0.05, guarantee: 0.1 }
      : { synth: 0.3, guarantee: 1 };
    return { name, file: join(FOLDER, expected.model), event: expected.event, expected, target };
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

function check(name, command, { answer }, expected) {
  for (const key of answer && expected ? CHECKED[command] : [])
    if (answer[key] === undefined || String(answer[key]) !== String(expected[key]))
      throw new Error(`${name}, ${command}: ${key} is ${answer[key]}, and should be ${expected[key]}`);
}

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

async function measureChoice(name, command) {
  const row = { file: modelFile(name), event: "service" };
  const [explicit, auto] = [await natively(command, row, ...EXPLICIT), await natively(command, row)];
  if (explicit.failed || auto.failed)
    throw new Error(`${name}, ${command}: ${explicit.failed ?? auto.failed}`);
  check(`${name} under auto`, command, auto, explicit.answer);
  const ratio = judged(
    (auto.seconds / explicit.seconds).toFixed(2),
    auto.seconds <= 1.5 * explicit.seconds + 0.01,
  );
  return [name, command, auto.answer.engine, time(explicit.seconds), time(auto.seconds), ratio];
}

const known = expectedRows();
const names = [
  ...new Set([...[...known, ...FURTHER].map(({ name }) => name), ...Object.keys(MODELS), "cif"]),
];
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !names.includes(name));
if (unknown) throw new Error(`there is no row ${unknown}; there are ${names.join(", ")}`);
const isAsked = ({ name }) => asked.length === 0 || asked.includes(name);

execFileSync("cargo", ["build", "--quiet", "--locked", "--release", "-p", "retick"], {
  cwd: ROOT,
  stdio: "inherit",
});
const line7 = known.find(({ name }) => name === "line-7");
const yardstick = await natively("synth", line7, ...EXPLICIT);
if (yardstick.failed) throw new Error(`there is no Y: line-7 ${yardstick.failed}`);
check("Y", "synth", yardstick, line7.expected);

const [large, choices] = [[], []];
for (const row of [
  ...known.filter(isAsked).flatMap((row) => [row, inRandomOrder(row)]),
  ...FURTHER.filter(isAsked),
]) {
  console.error(`Measuring ${row.name}`);
  for (const command of COMMANDS) large.push(await measureLarge(row, command, yardstick.seconds));
}
for (const name of Object.keys(MODELS).filter((name) => isAsked({ name }))) {
  console.error(`Measuring ${name} on both engines`);
  for (const command of COMMANDS) choices.push(await measureChoice(name, command));
}

table(
  `Whole commands with no flags, where Y is ${time(yardstick.seconds)}`,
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
table(
  "The cost of choosing an engine; the target is 1.5 times, plus 10 ms",
  ["Model", "Command", "Engine chosen", "Explicit", "Auto", "Times explicit"],
  choices,
);
if (isAsked({ name: "cif" })) await printCif(yardstick.seconds);
