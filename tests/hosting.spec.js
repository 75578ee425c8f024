// Files that are gone, and old browsers.

import { test } from "@playwright/test";
import { App, expect } from "./support/app.js";
import { serve } from "./support/server.js";

// These tests cause errors in the console on purpose, so they do without the fixture that forbids them.
let site;
test.beforeAll(async () => {
  site = await serve();
});
test.afterAll(() => site.close());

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
    await expect(app.alert.filter({ hasText: /load|fetch/i })).toHaveText([/A part of Retick did not load/]);
    await page.unroute("**/ImportDialog*");
    await Promise.all([page.waitForEvent("load"), app.button("Reload").click()]);
    await expect(app.status).toContainText("482 states");
    expect(await app.text()).toContain("# my edit");
  });
}
