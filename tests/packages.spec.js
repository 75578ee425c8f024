// The npm package and the site's archive.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { pinnedText } from "./pinned/replay.js";
import { App, expect } from "./support/app.js";
import { run, test, VERSION } from "./support/outside.js";
import { ROOT, serve } from "./support/server.js";

function installPackage(folder) {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", "--offline", "--no-audit", join(ROOT, `target/dist/retick-${VERSION}.tgz`));
}

function checkTypes(folder) {
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "esnext"];
  run(folder, join(ROOT, "www/node_modules/.bin/tsc"), ...flags, "main.ts");
}

test("the npm package runs its README in Node, and its types hold", ({ folder }) => {
  installPackage(folder);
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
    installPackage(folder);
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
