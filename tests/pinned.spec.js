// The links and storage that each release wrote are in people's hands. Never change what a `stored.json` holds.

import second from "./pinned/3b9943d/stored.json" with { type: "json" };
import first from "./pinned/61183ed/stored.json" with { type: "json" };
import { App, expect, test } from "./support/app.js";

async function expectPinnedView({ page, ...app }, text) {
  await expect(app.status).toContainText("Supervisor: 9 states");
  await expect(page.getByLabel("From", { exact: true })).toHaveValue("tick");
  await expect(page.getByLabel("Forcing", { exact: true })).toHaveValue("weak");
  await expect(page.getByLabel("Rank paths by")).toHaveValue("events");
  await expect(app.paths.nth(1)).toHaveClass(/chosen/);
  await expect(page.getByLabel("Step", { exact: true })).toHaveValue("2");
  await expect(page.getByLabel("Find a state")).toHaveValue("dock");
  await expect(page.getByRole("tab", { selected: true })).toHaveText([
    "Events",
    "Supervisor",
    "Table",
    "Components",
    "Answer",
  ]);
  expect(await text()).toBe(first.model);
}

test("links of release 61183ed open whole, and so does a link shared from one", async ({
  app,
  page,
  browser,
}) => {
  await page.goto(app.url + first.bareLink);
  await expect(app.status).toContainText("Supervisor: 9 states");
  await page.goto(app.url + first.fullLink);
  await expectPinnedView(app, () => app.text());
  await app.button("Share").click();
  const other = new App(await browser.newPage(), await page.getByLabel("Link").inputValue());
  await other.open();
  await expectPinnedView(other, () => other.text());
  await other.page.close();
});

test("storage of release 61183ed opens whole", async ({ app, page }) => {
  await page.addInitScript((storage) => Object.assign(localStorage, storage), first.storage);
  await app.open();
  await expectPinnedView(app, () => app.text());
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
});

const SHOWN = {
  async state(app, page) {
    await expect(app.button("symbolic engine")).toBeVisible();
    await expect(app.tab("Panels", "State")).toHaveAttribute("aria-selected", "true");
    await expect(app.graph.locator(".node.selected")).toContainText("Mode cleaning");
    await expect(app.graph.locator(".node.selected")).toContainText("Kiln.loads = 0");
    await expect(app.button("Collapse")).toBeVisible();
    await app.tab("Panels", "Answer").click();
    await expect(page.getByLabel("From", { exact: true })).toHaveValue("Kiln is hot and Kiln.loads = 2");
    await expect(page.getByLabel("Forcing", { exact: true })).toHaveValue("weak");
    await expect(app.answer).toContainText(/Mode is cleaning.* within 4 ticks \(2 s\)/);
  },

  async overview(app) {
    await expect(app.tab("Panels", "Design")).toHaveAttribute("aria-selected", "true");
    await expect(app.answer).toContainText(
      "From any state, whatever the plant does, clean can occur within 4 ticks",
    );
    await expect(app.graph).toContainText("15 states in 3 groups");
    await expect(app.button("Leave Mode is firing")).toBeVisible();
  },

  async layout(app) {
    await expect(app.nodes.filter({ hasText: "firing" })).toHaveAttribute("transform", "translate(0,0)");
    await expect(app.nodes.filter({ hasText: "cleaning" })).toHaveAttribute(
      "transform",
      "translate(240,120)",
    );
  },
};

for (const [name, expectShown] of Object.entries(SHOWN)) {
  test(`a link of release 3b9943d opens on its ${name}`, async ({ app, page }) => {
    await page.goto(app.url + second.links[name]);
    await expectShown(app, page);
    expect(await app.text()).toBe(second.model);
  });

  test(`storage of release 3b9943d opens on its ${name}`, async ({ app, page }) => {
    await page.addInitScript((storage) => Object.assign(localStorage, storage), second.storage[name]);
    await app.open();
    await expectShown(app, page);
    expect(await app.text()).toBe(second.model);
  });
}
