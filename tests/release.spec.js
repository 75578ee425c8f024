// Each way of getting Retick, tried in an empty folder outside the checkout.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { pinnedText } from "./pinned/replay.js";
import { App, test as base, expect } from "./support/app.js";
import { ROOT, serve } from "./support/server.js";

const BUILD_TIME = 900_000;
const VERSION = /^version = "(.*)"/m.exec(readFileSync(join(ROOT, "Cargo.toml"), "utf8"))[1];

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "retick-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});

const run = (cwd, program, ...words) =>
  execFileSync(program, words, {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, FORCE_COLOR: "0" },
  });

function checkTypes(folder) {
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "esnext"];
  run(folder, join(ROOT, "www/node_modules/.bin/tsc"), ...flags, "main.ts");
}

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

test("the npm package runs its README in Node, and its types hold", ({ folder }) => {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", "--offline", "--no-audit", join(ROOT, `target/dist/retick-${VERSION}.tgz`));
  const [, example] = /```js\n([^`]*`[^`]*`[^`]*)```/.exec(
    readFileSync(join(folder, "node_modules/retick/README.md"), "utf8"),
  );
  writeFileSync(join(folder, "main.js"), example.replace("await init();", ""));
  const promised = [...example.matchAll(/\/\/ (\d+)$/gm)].map(([, number]) => `${number}\n`).join("");
  expect(run(folder, "node", "main.js")).toBe(promised);
  writeFileSync(join(folder, "main.js"), example);
  expect(run(folder, "node", "main.js")).toBe(promised);

  writeFileSync(join(folder, "main.ts"), `${example}\n// @ts-expect-error\nkettle.size("no such stage");\n`);
  checkTypes(folder);
});

for (const [release, calls] of [
  ["61183ed", 80],
  ["3b9943d", 60],
]) {
  test(`a Node program written against release ${release} still works`, async ({ folder }) => {
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    run(folder, "npm", "install", "--offline", "--no-audit", join(ROOT, `target/dist/retick-${VERSION}.tgz`));
    writeFileSync(join(folder, "package.js"), 'export * from "retick";\nexport { default } from "retick";\n');
    const { check } = await import(`./pinned/${release}/program.js`);
    expect(await check(await import(pathToFileURL(join(folder, "package.js")).href))).toBeGreaterThan(calls);

    const types = pinnedText(release, "types.txt").trim().split(" ");
    writeFileSync(join(folder, "main.ts"), `export type { ${types.join(", ")} } from "retick";\n`);
    checkTypes(folder);
  });
}

test("the site's archive runs from a static server", async ({ folder, page }) => {
  run(folder, "tar", "-xzf", join(ROOT, `target/dist/retick-site-${VERSION}.tar.gz`));
  const site = await serve(join(folder, "retick-site"));
  const app = new App(page, site.url);
  await app.open();
  await expect(app.status).toContainText("482 states");
  await expect(app.token).toBeVisible();
  site.close();
});
