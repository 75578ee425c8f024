// Long bounds, and the middle between those and many components: `guarantee --anywhere` with no flags, in multiples of Y.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inWorker, natively } from "./commands.js";
import { expectedIn, FOLDER, SCRATCH } from "./models.js";
import { judged, table, time } from "./report.js";

/** In Y. Any other model of `fine` has the least. */
const TARGETS = { "line-4-x1000": 0.1, "furnace-1ms": 0.2, "line-5-x1000": 2 };
const LEAST_TARGET = 0.05;
const MIDDLE_TARGET = 2;
const TIGHTEN = { model: "packaging-x100", within: 60_000, target: 0.5 };
const STRETCH = 100;
/** Each has a cycle that is short beside its longest job. */
const UNSTRETCHED = ["heartbeat", "furnace-1ms"];
const STRETCHED_TARGET = { ratio: 2, graceSeconds: 0.02 };
const WORKER_TARGET = { ratio: 2.5, graceSeconds: 0.2 };

function rowsOf(folder, targetOf) {
  return expectedIn(join(FOLDER, folder)).map((row) => ({
    ...row,
    anywhere: true,
    target: targetOf(row.name),
  }));
}

const packaging = expectedIn(FOLDER).find(({ name }) => name === "packaging");
export const FINE = [
  {
    ...packaging,
    expected: { ...packaging.expected, worst_ticks: packaging.expected.max_ticks },
    anywhere: true,
    target: LEAST_TARGET,
  },
  ...rowsOf("fine", (name) => TARGETS[name] ?? LEAST_TARGET),
];
export const MIDDLE = rowsOf("middle", () => MIDDLE_TARGET);

/** The same model with its bounds a hundred times as long. */
function stretched(row) {
  const text = readFileSync(row.file, "utf8")
    .replace("tick 1 ms", `tick ${1 / STRETCH} ms`)
    .replace(/(?<=const K = )\d+/, (factor) => factor * STRETCH)
    .replace(/\[(\d+), (\d+)\]/g, (_, lower, upper) => `[${lower * STRETCH}, ${upper * STRETCH}]`);
  const file = join(SCRATCH, `${row.name}-stretched.tdes`);
  mkdirSync(SCRATCH, { recursive: true });
  writeFileSync(file, text);
  return { ...row, file };
}

function checked(row, result) {
  for (const key of result.answer ? ["states", "worst_ticks"] : []) {
    const expected = row.expected[key];
    if (expected !== "" && String(result.answer[key]) !== expected)
      throw new Error(`${row.name}: ${key} is ${result.answer[key]}, and should be ${expected}`);
  }
  return result;
}

const inY = ({ seconds, failed }, target, y) =>
  failed ?? judged(`${(seconds / y).toPrecision(2)} Y`, seconds / y <= target);

const beside = ({ seconds, failed }, base, { ratio, graceSeconds }) =>
  failed ?? judged(time(seconds), seconds <= ratio * base.seconds + graceSeconds);

async function measureFine(row, y) {
  const native = checked(row, await natively("guarantee", row));
  const worker = checked(row, await inWorker("guarantee", row));
  const asText = await natively("guarantee", { ...row, isText: true });
  const longer = UNSTRETCHED.includes(row.name)
    ? ""
    : beside(await natively("guarantee", { ...stretched(row), isText: true }), asText, STRETCHED_TARGET);
  return [
    row.name,
    native.answer?.sets ?? native.answer?.engine ?? "",
    time(native.seconds),
    inY(native, row.target, y),
    `${row.target} Y`,
    time(asText.seconds),
    longer,
    beside(worker, native, WORKER_TARGET),
  ];
}

async function printTightening(row, y) {
  const native = await natively("tighten", row, "--within", String(TIGHTEN.within));
  const worker = await inWorker("tighten", { ...row, within: TIGHTEN.within });
  for (const { answer } of [native, worker])
    if (answer && !answer.met) throw new Error("the deadline is not met");
  const cells = [time(native.seconds), inY(native, TIGHTEN.target, y), beside(worker, native, WORKER_TARGET)];
  table(`tighten on ${row.name}; the target is ${TIGHTEN.target} Y`, ["Time", "In Y", "Worker"], [cells]);
}

export async function printFine(rows, y) {
  const lines = [];
  for (const row of rows) {
    console.error(`Measuring ${row.name} from anywhere`);
    lines.push(await measureFine(row, y));
  }
  table(
    `Long bounds, where Y is ${time(y)}`,
    [
      "Model",
      "Answered by",
      "Time",
      "In Y",
      "Target",
      "As text",
      `Bounds ${STRETCH} times as long`,
      "Worker",
    ],
    lines,
  );
  const tightened = rows.find(({ name }) => name === TIGHTEN.model);
  if (tightened) await printTightening(tightened, y);
}

export async function printMiddle(rows, y) {
  const lines = [];
  for (const row of rows) {
    console.error(`Measuring ${row.name} from anywhere`);
    const native = checked(row, await natively("guarantee", row));
    lines.push([row.name, native.answer?.sets ?? "", time(native.seconds), inY(native, row.target, y)]);
  }
  table(`The middle; the target is ${MIDDLE_TARGET} Y`, ["Model", "Answered by", "Time", "In Y"], lines);
}
