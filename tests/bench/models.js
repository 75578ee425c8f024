import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/server.js";

/** `$RETICK` names another build to measure. */
export const RETICK = process.env.RETICK ?? join(ROOT, "target/release/retick");
export const SCRATCH = join(ROOT, "target/bench");
export const FOLDER = join(ROOT, "crate/benches/models");

/** No peer is asked where libFAUDES needs more than the time limit, and PiTCT has no timed synthesis. */
export const MODELS = {
  "line-4": { peers: ["faudes"] },
  "line-5": { peers: ["faudes"] },
  "line-6": { peers: [] },
  "line-7": { peers: [] },
  "line-8-untimed": { peers: ["faudes", "pitct"] },
  "ring-33": { peers: ["faudes"], isExpanded: true },
  "ladder-10": { peers: ["faudes"], isExpanded: true },
  "ladder-100": { peers: [], isExpanded: true },
};

export function buildRetick() {
  if (process.env.RETICK) return;
  const build = ["build", "--quiet", "--locked", "--release", "-p", "retick"];
  execFileSync("cargo", build, { cwd: ROOT, stdio: "inherit" });
}

export function modelFile(name) {
  if (!MODELS[name].isExpanded) return join(FOLDER, `${name}.tdes`);
  const [family, size] = name.split("-");
  const file = join(SCRATCH, `${name}.tdes`);
  mkdirSync(SCRATCH, { recursive: true });
  buildRetick();
  const expand = ["expand", join(FOLDER, `${family}.tdes`), "--set", `N=${size}`];
  writeFileSync(file, execFileSync(RETICK, expand));
  return file;
}

/** The models of a folder that have known answers. Each value of `expected` is text. */
export function expectedIn(folder) {
  const lines = readFileSync(join(folder, "expected.tsv"), "utf8").trim().split("\n");
  const [header, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((cells) => {
    const expected = Object.fromEntries(header.map((key, index) => [key, cells[index]]));
    const name = expected.model.replace(".tdes", "");
    return { name, file: join(folder, expected.model), event: expected.event, expected };
  });
}
