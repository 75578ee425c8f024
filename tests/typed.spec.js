// What the engine reads and writes for the page: typed sources, remembered names, groups and titles.

import { expect, test } from "./support/app.js";
import { caseModel, oven } from "./support/models.js";

const from = (page) => page.getByLabel("From", { exact: true });

test("the last source that is typed is the one asked", async ({ app, page }) => {
  await app.open({ model: oven(6, 6), question: { event: "switch" } });
  await from(page).pressSequentially("start tick tick");
  await expect(app.answer).toContainText("within 4 ticks");
  await from(page).fill("busy");
  await expect(app.answer).toContainText("From any such state");
  await from(page).blur();
  await expect(from(page)).toHaveValue("Oven is busy");
});

test("a state of a component stays selected when it gets a name that needs backticks", async ({ app }) => {
  await app.open({ model: oven(6, 6), view: { stage: { block: 0 } } });
  await app.node(1).click();
  await app.page.keyboard.press("F2");
  await app.answerDialog("2nd");
  await expect(app.graph.locator(".node.selected")).toContainText("2nd");
});

test("the overview knows what a link has settled, and finds the run's group there", async ({ app, page }) => {
  await app.open({
    model: caseModel("language/line"),
    question: { event: "service" },
    view: { display: "overview", grouping: ["parts", "M.2"], within: ["M.1 is idle", "Buffer.1.level = 0"] },
  });
  const parts = page.getByRole("group", { name: "Components to group by" }).getByRole("button");
  await expect(parts).toHaveText(["Mode", "M.2", "M.3", "Buffer.2.level"]);
  await expect(app.token).toContainText("M.2 idle");

  await from(page).fill("M.1 is busy");
  await expect(app.answer).toContainText("From any such state");
  await expect(app.token).toHaveCount(0);
});

test("a recent model without a heading goes by its first plant", async ({ app, page }) => {
  await app.open({ model: oven(6, 6) });
  await app.append("# edited\n");
  await app.button("Open").click();
  await expect(page.getByRole("list", { name: "Recent models" }).locator(".menu-item")).toHaveText([/^Oven/]);
});
