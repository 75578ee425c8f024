// Nothing is lost: autosave, tabs, bad storage, crashes and no network.

import { App, expect, PROVOKED, test } from "./support/app.js";
import { benchModel, caseModel, link } from "./support/models.js";
import { watchWorkers } from "./support/workers.js";

const recent = async (app) => {
  await app.button("Open").click();
  return app.page.getByRole("list", { name: "Recent models" }).locator(".menu-item");
};

test("work survives a reload, an example and a link", async ({ app, page }) => {
  await app.open({ model: `# Mine\n${caseModel("race")}` });
  await app.append("# my edit\n");
  await page.reload();
  await expect(app.editor).toContainText("# my edit");
  await app.append("# and another\n");
  await app.menu("Examples", "Microgrid");
  await app.open({ model: caseModel("detour") });
  await expect(app.status).toContainText("10 states");
  await expect(await recent(app)).toHaveText([/The fastest path/, /Microgrid/, /Mine/]);
  await app.button(/^Mine/).click();
  await expect(app.editor).toContainText("# my edit# and another");
});

test("two tabs keep their own edits", async ({ app, context }) => {
  const other = new App(await context.newPage(), app.url);
  await app.open();
  await other.open();
  for (const [tab, mark] of [
    [app, "# first tab\n"],
    [other, "# second tab\n"],
    [app, "# first again\n"],
  ]) {
    await tab.append(mark);
    await tab.page.reload();
    await expect(tab.status).toContainText("482 states");
  }
  expect(await app.text()).toMatch(/reconstruction.\n# first tab\n# first again\n$/);
  expect(await other.text()).toMatch(/reconstruction.\n# second tab\n$/);
  await expect(await recent(app)).toHaveCount(2);
});

const STORAGE_FAULTS = {
  "storage is full": () => {
    for (let size = 1 << 22; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {}
    }
  },
  "blocks storage": () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    }),
};

for (const [message, cause] of Object.entries(STORAGE_FAULTS)) {
  test(`"${message}" is reported, and the tab still keeps earlier work`, async ({ app, page }) => {
    await page.addInitScript(cause);
    await app.open();
    await expect(app.alert).toContainText(message);
    await app.append("# unsaved\n");
    await app.menu("Examples", "Detour");
    await (await recent(app)).filter({ hasText: "Small Factory" }).click();
    expect(await app.text()).toContain("# unsaved");
  });
}

test("a worker that crashes is restarted with the text intact", async ({ app, page }) => {
  await app.open({ model: caseModel("detour") });
  await expect(app.token).toBeVisible();
  for (const worker of page.workers().filter((each) => each.url().includes("workspace"))) {
    await worker.evaluate((message) => void setTimeout(() => reportError(new Error(message)), 100), PROVOKED);
  }
  await expect(app.answer).toContainText("Your text is intact.");
  await app.button("Run again").click();
  await expect(app.paths).toHaveCount(3);
  expect(await app.text()).toBe(caseModel("detour"));
});

test("a model that killed the tab is not run again by itself", async ({ app, page, context }) => {
  await page.goto(app.url + link({ model: benchModel("line-7"), view: { engine: "explicit" } }));
  await page.waitForFunction(() => Object.keys(localStorage).some((key) => key.includes("running")));
  await expect(page.getByText(/so far/)).toBeVisible();
  const crashed = page.waitForEvent("crash");
  (await context.newCDPSession(page)).send("Page.crash").catch(() => {});
  await crashed;
  const next = new App(await context.newPage(), app.url);
  await next.page.goto(app.url + link({ model: benchModel("line-7"), view: { engine: "explicit" } }));
  await expect(next.status).toContainText("Not run");
  await expect(next.editor).toContainText("A line of 7 machines");
  await next.button("Run again").click();
  await expect(next.button("Cancel")).toBeVisible();
});

test("a second tab does not take a busy first one for crashed", async ({ app, page, context }) => {
  await watchWorkers(page, ["synthesize"]);
  await page.goto(app.url);
  await page.waitForFunction(() => Object.keys(localStorage).some((key) => key.includes("running")));
  const other = new App(await context.newPage(), app.url);
  await other.open();
  await expect(other.status).toContainText("482 states");
});

test("Back and Forward return to the model that was left", async ({ app, page }) => {
  await app.open();
  await app.append("# my edit\n");
  await app.open({ model: caseModel("detour") });
  await expect(app.status).toContainText("10 states");
  await app.append("# in the link\n");
  await expect(page).toHaveURL(app.url);
  await page.goBack();
  await expect(app.status).toContainText("482 states");
  expect(await app.text()).toContain("# my edit");
  await page.goForward();
  await expect(app.status).toContainText("10 states");
  expect(await app.text()).toContain("# in the link");
});
