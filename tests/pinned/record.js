// Records what a release answers: node tests/pinned/record.js RELEASE BINARY FOLDER_OF_ITS_WASM_PACKAGE
// Run it only on a build of that release, to add cases.
//
// A later build may add keys, and must keep each recorded value. Wording may improve, so "…" stands for any
// string, "[…]" for any list of strings, "#" for any number, and { "…among": items } for a list that may grow.

import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { outcome, pinnedFile } from "./replay.js";

const release = process.argv[2];
const [binary, wasm] = process.argv.slice(3).map((path) => resolve(path));
const { CALLS, COMMANDS } = await import(`./${release}/cases.js`);
const FOLDER = pinnedFile(release, "");

const SENTENCES = "summary reason report message help title detail warning error file".split(" ");
const LISTS_OF_SENTENCES = ["warnings", "losses", "notes"];
/** What an answer cost is not part of it. */
const COSTS = ["peak_nodes", "syntheses", "table_rows", "steps"];
/** The symbolic engine's handles begin here. They depend on the order in which it met the states. */
const FIRST_HANDLE = 2 ** 30;

function loosen(key, value) {
  if (typeof value === "string" && SENTENCES.includes(key)) return "…";
  if (key === "text" && ("kind" in this || "name" in this)) return "…";
  if (typeof value === "number" && COSTS.includes(key)) return "#";
  if (typeof value === "number" && value > FIRST_HANDLE && value < 1.5 * FIRST_HANDLE) return "#";
  if (LISTS_OF_SENTENCES.includes(key)) return "[…]";
  if (key === "examples") return { "…among": value };
  return key === "states" && this.kind === "memory_limit" ? "#" : value;
}

const loosened = (value) => JSON.parse(JSON.stringify(value, loosen));
const save = (name, rows) =>
  writeFileSync(new URL(name, FOLDER), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));

function recordCommand(line) {
  const folder = mkdtempSync(join(tmpdir(), "retick-"));
  cpSync(FOLDER, folder, { recursive: true });
  const words = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
  const input = words.includes("-") ? readFileSync(join(folder, "waiting.tdes")) : "";
  const { status, stdout } = spawnSync(binary, [...words, "--json"], {
    cwd: folder,
    input,
    encoding: "utf8",
  });
  const json = loosened(JSON.parse(stdout));
  if (words[0] === "example" && json.text) json.text = "…";
  // A model that is written out or converted may be laid out better, and may keep more comments.
  if (release !== "61183ed" && json.text) json.text = "…";
  // A later build may write more files.
  if (words[0] === "generate" && json.files?.length > 0) json.files = { "…among": json.files };
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const made = words.filter((word) => word.startsWith("out."));
  const files = made.map((name) => [name, name.endsWith(".json") ? loosened(JSON.parse(read(name))) : "…"]);
  rmSync(folder, { recursive: true });
  return { words, status, json, files: Object.fromEntries(files) };
}

const retick = await import(pathToFileURL(join(wasm, "retick.js")));
retick.initSync({ module: readFileSync(join(wasm, "retick_bg.wasm")) });

function recordCall([file, name, ...words]) {
  const [model, limits, settings] = [file].flat();
  const request = { file: model, limits, settings, name, words };
  const row = { request, ...loosened(outcome(retick, release, request)) };
  return name.startsWith("complete") ? { request, answer: { "…among": row.answer } } : row;
}

save("commands.jsonl", COMMANDS.map(recordCommand));
save("calls.jsonl", CALLS.map(recordCall));
const types = readFileSync(join(wasm, "retick.d.ts"), "utf8").matchAll(/^export (?:type|interface) (\w+)/gm);
writeFileSync(new URL("types.txt", FOLDER), `${[...types].map(([, name]) => name).join(" ")}\n`);
