// The offline cache, as releases follow one another.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "@playwright/test";
import { App, expect } from "./support/app.js";
import { ROOT, serve } from "./support/server.js";

test.use({ serviceWorkers: "allow" });

test("the site works offline, and a new release replaces it", async ({ page }, { outputDir }) => {
  cpSync(`${ROOT}/www/dist`, outputDir, { recursive: true });
  const site = await serve(outputDir);
  const app = new App(page, site.url);
  const rewrite = (file, from, to) =>
    writeFileSync(`${outputDir}/${file}`, readFileSync(`${outputDir}/${file}`, "utf8").replace(from, to));
  await app.open();
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  rewrite("index.html", "<title>Retick", "<title>Retick 2");
  rewrite("offline.js", /"version":"\w+"/, '"version":"2"');
  await page.reload();
  await expect(page).toHaveTitle("Retick 2");
  await page.evaluate(
    () =>
      new Promise((replaced) => {
        navigator.serviceWorker.addEventListener("controllerchange", replaced);
        navigator.serviceWorker.ready.then((registration) => registration.update());
      }),
  );

  site.close();
  await page.reload();
  await expect(page).toHaveTitle("Retick 2");
  await app.menu("Examples", "Microgrid");
  await expect(app.answer).toContainText("island can occur within 7 ticks");
  await expect(app.token).toBeVisible();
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
