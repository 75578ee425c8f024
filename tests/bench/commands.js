// One question about one model, as a whole command and in a worker of Chromium. Counts are strings of digits.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { CHROMIUM } from "../playwright.config.js";
import { ROOT, serve } from "../support/server.js";
import { RETICK } from "./models.js";
import { median } from "./report.js";

const LIMIT_SECONDS = 300;
/** A quick measurement is repeated for this long, and the median is taken. */
const REPEAT_SECONDS = 3;
const MOST_RUNS = { native: 15, worker: 3 };
/** A browser that has just started competes with its worker for the cores. */
const SETTLING_MS = 1000;
/** The same as the page's. */
const PAGE_LIMITS = { max_states: 10_000_000, max_bytes: 3e9 };
const GNU_TIME = ["/usr/bin/time", "--quiet", "--format", "peak %M"];
const hasGnuTime = spawnSync(GNU_TIME[0], [...GNU_TIME.slice(1), "true"]).status === 0;

const CHECKED = {
  synth: ["states", "transitions"],
  guarantee: ["states", "worst_ticks", "max_ticks", "winning"],
};

/** Throws if an answer differs from the expected one, where there are both. */
export function check(name, command, { answer }, expected) {
  for (const key of answer && expected ? CHECKED[command] : [])
    if (answer[key] === undefined || String(answer[key]) !== String(expected[key]))
      throw new Error(`${name}, ${command}: ${key} is ${answer[key]}, and should be ${expected[key]}`);
}

async function repeated(mostRuns, run) {
  const runs = [];
  const spent = () => runs.reduce((sum, { seconds }) => sum + seconds, 0);
  do runs.push(await run());
  while (!runs.at(-1).failed && runs.length < mostRuns && spent() < REPEAT_SECONDS);
  return { ...runs.at(-1), seconds: median(runs.map(({ seconds }) => seconds)) };
}

/** `command` is "synth", "guarantee" or "tighten". A limit that was reached is given as `failed`. */
export function natively(command, row, ...flags) {
  const { file, event, anywhere, isText, set = {}, limitSeconds = LIMIT_SECONDS } = row;
  const constants = Object.entries(set).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  const question = command === "synth" ? [] : ["--event", event, ...(anywhere ? ["--anywhere"] : [])];
  const own = [RETICK, command, file, ...constants, ...question, ...flags, ...(isText ? [] : ["--json"])];
  // The time limit is inside, since ending `time` would leave its child running.
  const [program, ...words] = hasGnuTime ? [...GNU_TIME, "timeout", String(limitSeconds), ...own] : own;
  const options = {
    encoding: "utf8",
    maxBuffer: 1e9,
    timeout: hasGnuTime ? undefined : limitSeconds * 1000,
  };
  return repeated(MOST_RUNS.native, () => {
    const start = performance.now();
    const { status, error, stdout, stderr } = spawnSync(program, words, options);
    const seconds = (performance.now() - start) / 1000;
    if (status === 124 || error?.code === "ETIMEDOUT") return { seconds, failed: `over ${limitSeconds} s` };
    if (status === 3) return { seconds, failed: "reached a limit" };
    if (status === 2 && stderr.includes("counts ticks itself")) return { seconds, failed: "counts ticks" };
    if (status !== 0 && status !== 1) throw new Error(`${own.join(" ")} failed: ${error ?? stderr}`);
    if (isText) return { seconds };
    const answer = JSON.parse(
      stdout.replace(/("(?:states|transitions|winning|matching)":\s*)(\d+)/g, '$1"$2"'),
    );
    return { answer, seconds, bytes: /peak (\d+)\s*$/.exec(stderr)?.[1] * 1024 };
  });
}

/** Runs in the worker. It times all from the text to the answer, on a module that has not run before. */
async function work({ data: { url, command, text, question, within, set, limits } }) {
  try {
    const { default: initialise, Workspace } = await import(`${url}retick.js`);
    const bytes = await (await fetch(`${url}retick_bg.wasm`)).arrayBuffer();
    const { memory } = await initialise({ module_or_path: bytes });
    const start = performance.now();
    const workspace = new Workspace(text, limits, () => {}, { engine: "auto", folded: true, set });
    const calls = {
      synth: () => workspace.count("supervisor"),
      guarantee: () => workspace.guarantee(question),
      tighten: () => workspace.tighten(question, { within }, () => {}),
    };
    const found = calls[command]();
    const seconds = (performance.now() - start) / 1000;
    postMessage({ answer: { ...found, ...found.exact }, seconds, bytes: memory.buffer.byteLength });
  } catch (error) {
    postMessage(
      /_limit|too_large/.test(error.kind) ? { failed: "reached a limit" } : { fault: String(error) },
    );
  }
}

function askWorker({ source, job, seconds }) {
  const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })), {
    type: "module",
  });
  return new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => resolve({ fault: message ?? "it did not start" });
    setTimeout(resolve, seconds * 1000, { failed: `over ${seconds} s` });
    worker.postMessage(job);
  });
}

/** The page's full module, with a new browser for each run. `bytes` is the size of its wasm memory. */
export async function inWorker(command, { file, event, anywhere, within, set = {} }) {
  const site = await serve(join(ROOT, "web/pkg/full"));
  const question = anywhere ? { event, where: "true" } : { event };
  const text = readFileSync(file, "utf8");
  const job = { url: site.url, command, text, question, within, set, limits: PAGE_LIMITS };
  return repeated(MOST_RUNS.worker, async () => {
    const browser = await chromium.launch(CHROMIUM);
    try {
      const page = await browser.newPage();
      await page.goto(`${site.url}retick.js`);
      await page.waitForTimeout(SETTLING_MS);
      const result = await page.evaluate(askWorker, {
        source: `onmessage = ${work}`,
        job,
        seconds: LIMIT_SECONDS,
      });
      if (result.fault) throw new Error(`${command} of ${file} failed in the worker: ${result.fault}`);
      return result;
    } finally {
      await browser.close();
    }
  }).finally(() => site.close());
}
