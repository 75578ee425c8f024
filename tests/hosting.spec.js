// Files that are gone, old browsers, and releases that follow one another.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "@playwright/test";
import { App, expect } from "./support/app.js";
import { ROOT, serve } from "./support/server.js";

// These tests cause errors in the console on purpose, so they do without the fixture that forbids them.
let site;
test.beforeAll(async () => {
  site = await serve();
});
test.afterAll(() => site.close());

test.describe(() => {
  test.use({ serviceWorkers: "block" });

  const serving = (files, response) => (page) => page.route(files, (route) => route.fulfill(response));
  const CAUSES = {
    "a missing wasm file": [serving("**/*.wasm", { status: 404 }), /wasm did not load/],
    "a page in place of the wasm file": [
      serving("**/*.wasm", { body: "<!doctype html>" }),
      /wasm did not load/,
    ],
    "a missing worker": [serving("**/workspace.worker*", { status: 404 }), /script did not load/],
    "wasm of a later kind": [serving("**/*.wasm", { body: "\0asm\x02\0\0\0" }), /browser is too old/],
    "a lack of WebAssembly": [
      (page) => page.addInitScript("delete window.WebAssembly"),
      /WebAssembly switched off/,
    ],
    "old JavaScript": [
      (page) => page.addInitScript("delete Promise.withResolvers"),
      /browser is too old for Retick\. It needs/,
    ],
  };
  for (const [name, [cause, message]] of Object.entries(CAUSES)) {
    test(`${name} is told as what it is`, async ({ page }) => {
      await cause(page);
      await page.goto(site.url);
      await expect(page.locator("body")).toContainText(message);
      await expect(page.locator("body")).not.toContainText("memory");
    });
  }

  const blockStorage = () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    });
  for (const hasStorage of [true, false]) {
    test(`a chunk that is gone offers a reload that keeps the text, ${hasStorage ? "with" : "without"} storage`, async ({
      page,
    }) => {
      const app = new App(page, site.url);
      if (!hasStorage) await page.addInitScript(blockStorage);
      await app.open();
      await app.append("# my edit\n");
      await page.route("**/ImportDialog*", (route) => route.fulfill({ status: 404 }));
      await app.menu("Open", "Paste time bounds");
      await expect(app.alert.filter({ hasText: /load|fetch/i })).toHaveText([
        /A part of Retick did not load/,
      ]);
      await page.unroute("**/ImportDialog*");
      await Promise.all([page.waitForEvent("load"), app.button("Reload").click()]);
      await expect(app.status).toContainText("482 states");
      expect(await app.text()).toContain("# my edit");
    });
  }
});

test("a failed install does not cost the release in use its cache", async ({ page }, { outputDir }) => {
  cpSync(`${ROOT}/www/dist`, outputDir, { recursive: true });
  const own = await serve(outputDir);
  const worker = readFileSync(`${outputDir}/offline.js`, "utf8");
  const publish = (version, extra = "") =>
    writeFileSync(
      `${outputDir}/offline.js`,
      worker.replace(/"version":"\w+"/, `"version":"${version}"`).replace('"files":[', `"files":[${extra}`),
    );
  const update = () =>
    page.evaluate(async () => {
      const { installing } = await (await navigator.serviceWorker.ready).update();
      while (!["activated", "redundant"].includes(installing.state))
        await new Promise((changed) => installing.addEventListener("statechange", changed));
      return [installing.state, ...(await caches.keys()).map((name) => name.split(" ").at(-1)).sort()];
    });
  publish("1");
  await new App(page, own.url).open();
  await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");

  publish("2", '"not-there.js",');
  expect((await update())[0]).toBe("redundant");
  publish("3");
  expect(await update()).toEqual(["activated", "1", "3"]);
  // Back to an earlier release, whose cache is the oldest and yet the one in use.
  publish("1");
  await update();
  publish("4");
  expect(await update()).toEqual(["activated", "1", "4"]);
  own.close();
});
