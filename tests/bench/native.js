// What runs outside the browser: the native engine and the peers.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/server.js";
import { FOLDER, RETICK, SCRATCH } from "./models.js";

const PEER_LIMIT_SECONDS = 180;
const PAIRED_RUNS = 31;

function cargoBench(name, ...files) {
  const words = ["bench", "--quiet", "--locked", "-p", "retick", "--bench", name, "--", ...files];
  return execFileSync("cargo", words, { cwd: ROOT, encoding: "utf8" });
}

export const measureNative = (file) => JSON.parse(cargoBench("synthesis", file));
export const measureReading = () => cargoBench("reading");

/** The same line with variables and as plain automata, in turns. Gives each one's size and median time. */
export function measureVariables() {
  const models = [[join(FOLDER, "line.tdes"), "--set", "N=5"], [join(FOLDER, "line-5.tdes")]];
  const run = (words) => {
    const start = performance.now();
    const size = JSON.parse(execFileSync(RETICK, ["synth", ...words, "--json"]));
    return { ...size, seconds: (performance.now() - start) / 1000 };
  };
  const pairs = Array.from({ length: PAIRED_RUNS }, () => models.map(run));
  const median = (runs) => runs.sort((a, b) => a.seconds - b.seconds)[PAIRED_RUNS >> 1];
  return models.map((_, index) => median(pairs.map((pair) => pair[index])));
}

function exportForPeers(file) {
  const folder = join(SCRATCH, "input");
  const retick = (...words) =>
    execFileSync(RETICK, ["export", file, ...words], {
      cwd: folder,
      stdio: "pipe",
    });
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  retick("--stage", "timed", "-o", "plant.gen");
  retick("--blocks", "--format", "gen", "-o", "specs");
  for (const [, name] of readFileSync(file, "utf8").matchAll(/^(?:plant|reconfiguration) ([\w.]+)/gm))
    rmSync(join(folder, `specs/${name.replaceAll(".", "_")}.gen`));
  return folder;
}

/** The peer is told to stop by a timer of its own, which starts once its input is built. */
export function measurePeer(tool, file) {
  const words = [join(ROOT, "crate/benches/peers.py"), tool, exportForPeers(file), PEER_LIMIT_SECONDS];
  const { signal, status, stdout, stderr } = spawnSync(process.env.RETICK_PEERS, words, { encoding: "utf8" });
  if (signal === "SIGALRM") return { seconds: PEER_LIMIT_SECONDS, timedOut: true };
  if (status !== 0) throw new Error(`${tool} failed: ${stderr}`);
  return JSON.parse(stdout.trim().split("\n").at(-1));
}
