import { App, expect, test } from "./support/app.js";
import { benchModel, link } from "./support/models.js";

test("a first visit shows the Small Factory, solved", async ({ app }) => {
  await app.open();
  await expect(app.status).toContainText("482 states, 1,296 transitions");
  await expect(app.paths.first()).toContainText("23 tick tick 31");
  await expect(app.token).toHaveAttribute("data-state", "250");
});

test("edit, solve, play, and open the link in a fresh profile", async ({ app, page, browser }) => {
  await app.open();
  await app.append("spec Once {\n initial a\n marked *\n a -> b : 93\n}");
  await expect(app.status).toContainText("872 states");
  await page.getByLabel("From", { exact: true }).fill("tick tick 91");
  await page.getByLabel("Want").selectOption("93");
  await expect(app.paths.first()).toContainText("tick tick");
  await app.button("Play").click();
  await expect(app.token).toHaveAttribute("data-state", "16");
  await app.button("Share").click();
  const address = await page.getByLabel("Link").inputValue();

  const profile = await browser.newContext();
  const other = new App(await profile.newPage(), address);
  await other.open();
  await expect(other.status).toContainText("872 states");
  await expect(other.paths).toHaveText(await app.paths.allTextContents());
  await profile.close();
});

test("errors show as they are typed", async ({ app, page }) => {
  await app.open();
  await app.append("spec S {\n initial a\n marked a\n a -> a : 913\n}");
  await expect(page.getByRole("list", { name: "Problems" })).toContainText("Unknown event 913");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("913");
  await expect(app.status).toContainText("1 error");
});

test("a link to line-5 is synthesized in the worker", async ({ app, page }) => {
  await app.open({ model: benchModel("line-5") });
  await expect(app.status).toContainText("136,087 states");
  await expect(app.token).toBeVisible();
  expect(await app.graph.locator(".node").count()).toBeLessThan(100);
  expect(page.workers().length).toBeGreaterThan(0);
});

test("long work shows progress and can be cancelled", async ({ app, page }) => {
  await page.goto(app.url + link({ model: benchModel("line-7"), view: { engine: "explicit" } }));
  await expect(page.getByText(/exploring: [\d,]+ so far/)).toBeVisible();
  await app.button("Cancel").click();
  await expect(app.status).toHaveText("Cancelled.");
  await expect(app.editor).toContainText("A line of 7 machines");
});
