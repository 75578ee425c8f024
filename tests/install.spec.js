// Each way of installing the command line.

import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "./support/app.js";
import { run, test, VERSION } from "./support/outside.js";
import { ROOT } from "./support/server.js";

const BUILD_TIME = 900_000;

/** Unoptimised and in a folder that lasts, which only saves time. */
function installAndRun(folder, ...source) {
  const plain = ["opt-level=0", "debug=false"].flatMap((setting) => ["--config", `profile.dev.${setting}`]);
  const build = ["--debug", ...plain, "--target-dir", join(ROOT, "target/install")];
  run(folder, "cargo", "install", "--locked", "--root", ".", ...build, ...source);
  const retick = (...words) => run(folder, join(folder, "bin/retick"), ...words);
  expect(retick("example")).toMatch(/^small-factory +Small Factory/m);
  writeFileSync(join(folder, "factory.tdes"), retick("example", "small-factory"));
  expect(retick("synth", "factory.tdes")).toContain("482 states");
  expect(retick("solve", "factory.tdes", "--problem", "to_small")).toContain("1. 23 tick tick 31");
}

/** Stands in for the repository where the sources came without one. */
function committedCopy(repository) {
  run(ROOT, "git", "init", repository);
  const git = (...words) => run(ROOT, "git", `--git-dir=${repository}/.git`, "--work-tree=.", ...words);
  git("add", ".");
  git("-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy");
  return repository;
}

test("the command line installs from the crate's archive", ({ folder }) => {
  test.setTimeout(BUILD_TIME);
  run(ROOT, "cargo", "package", "--locked", "--no-verify", "--allow-dirty", "-p", "retick");
  run(folder, "tar", "-xzf", join(ROOT, `target/package/retick-${VERSION}.crate`));
  expect(readdirSync(join(folder, `retick-${VERSION}`))).toEqual(
    expect.arrayContaining(["LICENSE", "README.md"]),
  );
  installAndRun(folder, "--path", `retick-${VERSION}`);
});

test("the command line installs from a git URL", ({ folder }) => {
  test.setTimeout(BUILD_TIME);
  const repository = existsSync(join(ROOT, ".git")) ? ROOT : committedCopy(join(folder, "repository"));
  const commit = run(repository, "git", "rev-parse", "HEAD").trim();
  installAndRun(folder, "--git", pathToFileURL(repository).href, "--rev", commit, "retick");
});
