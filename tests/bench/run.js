// The benchmark: Retick, natively and in Chromium, beside its peers, in one run. Takes names of models.

import { Browser } from "./browser.js";
import { MODELS, modelFile } from "./models.js";
import { measureNative, measurePeer, measureReading, measureVariables } from "./native.js";
import { count, table, time } from "./report.js";

const WORKER_CASES = ["Worker", "Worker, after an edit", "Worker, link on a first visit"];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !(name in MODELS));
if (unknown) throw new Error(`there is no model ${unknown}; there are ${Object.keys(MODELS).join(", ")}`);

function checkSize(name, who, found, native) {
  if (found.states !== native.states || found.transitions !== native.transitions)
    throw new Error(`${name}: ${who} has ${JSON.stringify(found)}, but Retick ${JSON.stringify(native)}`);
}

const browser = await Browser.launch();
const results = [];
for (const name of asked.length > 0 ? asked : Object.keys(MODELS)) {
  console.error(`Measuring ${name}`);
  const file = modelFile(name);
  const native = measureNative(file);
  const worker = await browser.synthesis(file, native.states);
  checkSize(name, "Chromium", worker, native);
  const peers = MODELS[name].peers.map((tool) => ({ tool, ...measurePeer(tool, file) }));
  for (const peer of peers) if (!peer.timedOut) checkSize(name, peer.tool, peer, native);
  results.push({ name, native, worker, peers });
}
const keystroke = await browser.keystroke();
await browser.close();

table(
  "Synthesis",
  ["Model", "States", "Whole process", "States per second", "Peak bytes per state", ...WORKER_CASES],
  results.map(({ name, native, worker }) => [
    name,
    count(native.states),
    time(native.process),
    `${(native.states / native.process / 1e6).toFixed(1)} million`,
    native.peak ? count(native.peak / native.states) : "unknown",
    ...worker.times.map(time),
  ]),
);
table(
  "Times faster than the peers",
  ["Model", "Peer", "Its synthesis call", "Whole process", ...WORKER_CASES],
  results.flatMap(({ name, native, worker, peers }) =>
    peers.map(({ tool, seconds, timedOut }) => {
      const over = timedOut ? "over " : "";
      const ratios = [native.process, ...worker.times].map((own) => over + count(seconds / own));
      return [name, tool, over + time(seconds), ...ratios];
    }),
  ),
);
table(
  "Answers, as multiples of synthesis",
  ["Model", "Synthesis and the guarantee", "Ten best paths", "Paths found"],
  results.map(({ name, native: { synthesis, guarantee, paths, found } }) => [
    name,
    (1 + guarantee / synthesis).toFixed(2),
    (paths / synthesis).toFixed(2),
    found,
  ]),
);
const [withVariables, plain] = measureVariables();
checkSize("line-5", "line.tdes", withVariables, plain);
const slowdown = (withVariables.seconds / plain.seconds).toFixed(2);
console.log(`\nline.tdes --set N=5, as a multiple of line-5.tdes: ${slowdown}`);
console.log(`\nSmall Factory, from an edit to the new answer on the page: ${time(keystroke)}`);
if (asked.length === 0) console.log(`\nReading\n\n${measureReading()}`);
