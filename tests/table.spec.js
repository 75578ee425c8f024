// Editing without the text: nothing that is typed is mangled or lost.

import { expect, test } from "./support/app.js";
import { oven } from "./support/models.js";
import { watchWorkers } from "./support/workers.js";

const TABLE = { model: oven(2, 4), view: { editor: "events" } };

for (const waits of [true, false]) {
  test(`a new event's bounds are typed ${waits ? "slowly" : "ahead of the model"}`, async ({ app, page }) => {
    await app.open(TABLE);
    await app.button("Add event").click();
    await app.answerDialog("cool");
    await page.getByLabel("Lower bound of cool").focus();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type("3");
    await page.keyboard.press("Tab");
    if (waits) await expect(page.getByLabel("Upper bound of cool")).toHaveValue("inf");
    for (const key of ["5", "Tab", "Tab", "Space"]) await page.keyboard.press(key);
    await expect.poll(() => app.text()).toContain("event cool [3, 5] forcible");
    await expect(page.getByLabel("Upper bound of cool")).toHaveValue("5");
    await expect(app.alert).toHaveCount(0);
  });
}

test("a cell at fault does not keep the others from the model", async ({ app, page }) => {
  await app.open(TABLE);
  await page.getByLabel("Upper bound of done").fill("many");
  await page.getByLabel("Forcible flag of done").check();
  await expect.poll(() => app.text()).toContain("event done [2, 4] forcible");
  await expect(app.alert).toContainText("Not applied: many is not a whole number of ticks.");
});

test("a description that is still being typed survives a reload", async ({ app, page }) => {
  await app.open(TABLE);
  await page.getByLabel("Description of done").pressSequentially("the loaf is baked");
  await page.reload();
  await expect(page.getByLabel("Description of done")).toHaveValue("the loaf is baked");
  expect(await app.text()).toContain("the loaf is baked");
});

test("an edit that is still on its way survives a reload", async ({ app, page }) => {
  const workers = await watchWorkers(page);
  await app.open(TABLE);
  await workers.stall(["use"]);
  await page.getByLabel("Forcible flag of done").check();
  await page.reload();
  await expect(page.getByLabel("Forcible flag of done")).toBeChecked();
});

for (const start of ["", "# Only a comment\nevent go\n"]) {
  test(`a first component is added to ${JSON.stringify(start)}`, async ({ app, page }) => {
    await app.open();
    await app.tab("Stages", "Components").click();
    await app.editor.press("ControlOrMeta+a");
    await page.keyboard.press("Delete");
    await app.paste(start);
    await expect(app.status).toContainText("1 error");
    await app.button("Add component").click();
    await app.answerDialog("Press");
    await expect(app.tab("Components", "Press")).toHaveAttribute("aria-selected", "true");
    await expect(app.nodes).toHaveCount(1);
  });
}
