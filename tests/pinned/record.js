// Records what a release answers: node tests/pinned/record.js BINARY FOLDER_OF_ITS_WASM_PACKAGE
// Run it only on a build of release 61183ed, to add cases.
//
// A later build may add keys, and must keep each recorded value. Wording may improve, so "…" stands for any
// string, "[…]" for any list of strings, "#" for any number, and { "…among": items } for a list that may grow.

import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { CALLS, COMMANDS } from "./cases.js";
import { FOLDER, outcome } from "./program.js";

const SENTENCES = "summary reason report message help title detail warning error file".split(" ");
const LISTS_OF_SENTENCES = ["warnings", "losses", "notes"];

function loosen(key, value) {
  if (typeof value === "string" && (SENTENCES.includes(key) || (key === "text" && "kind" in this)))
    return "…";
  if (LISTS_OF_SENTENCES.includes(key)) return "[…]";
  if (key === "examples") return { "…among": value };
  return key === "states" && this.kind === "memory_limit" ? "#" : value;
}

const loosened = (value) => JSON.parse(JSON.stringify(value, loosen));
const save = (name, rows) =>
  writeFileSync(new URL(name, FOLDER), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));

const [binary, wasm] = process.argv.slice(2).map((path) => resolve(path));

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
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const made = words.filter((word) => word.startsWith("out."));
  const files = made.map((name) => [name, name.endsWith(".json") ? loosened(JSON.parse(read(name))) : "…"]);
  rmSync(folder, { recursive: true });
  return { words, status, json, files: Object.fromEntries(files) };
}

const retick = await import(pathToFileURL(join(wasm, "retick.js")));
retick.initSync({ module: readFileSync(join(wasm, "retick_bg.wasm")) });

function recordCall([file, name, ...words]) {
  const [model, limits] = [file].flat();
  const request = { file: model, limits, name, words };
  const row = { request, ...loosened(outcome(retick, request)) };
  return name === "complete" ? { request, answer: { "…among": row.answer } } : row;
}

save("commands.jsonl", COMMANDS.map(recordCommand));
save("calls.jsonl", CALLS.map(recordCall));
const types = readFileSync(join(wasm, "retick.d.ts"), "utf8").matchAll(/^export (?:type|interface) (\w+)/gm);
writeFileSync(new URL("types.txt", FOLDER), `${[...types].map(([, name]) => name).join(" ")}\n`);
