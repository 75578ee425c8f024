// The page on zones, where the answer comes first and the counts follow.

import { expect, test } from "./support/app.js";
import { caseModel, exampleModel, oven } from "./support/models.js";
import { watchWorkers } from "./support/workers.js";

const OVEN = { model: oven(2_000_000, 3_000_000), question: { event: "switch", where: "true" } };

test("the answer, the graph and the player wait for no count, and outlast its Cancel", async ({
  app,
  page,
}) => {
  const workers = await watchWorkers(page, ["matching"]);
  await app.open({ ...OVEN, view: { engine: "zones" } });
  await expect(app.answer).toContainText("switch can occur within 3,000,000 ticks");
  await expect(app.answer).toContainText("There is a guarantee from all states");
  await expect(app.token).toBeVisible();
  await expect(app.graph).toContainText(/\d+ of the states/);
  await expect(app.status).toHaveText(/^Supervisor: found · /);

  await app.button("Cancel").click();
  await expect(app.status).toContainText("found, but not counted");
  await expect(app.status).toHaveClass("good");
  await expect(app.answer).toContainText("within 3,000,000 ticks");
  await expect(app.token).toBeVisible();

  await workers.stall([]);
  await app.button("Count").click();
  await expect(app.status).toContainText("3,000,002 states, 4,000,004 transitions");
  await expect(app.answer).toContainText("There is a guarantee from all 3,000,002 states");
  await expect(app.answer).toContainText("3,000,002 states. The worst:");
  await expect(app.graph).toContainText("of 3,000,002 states");
  expect(await workers.count("synthesize")).toBe(1);
});

test("the counts that follow are those of the other engines", async ({ app, page }) => {
  const question = { event: "22", where: "true", forcing: "weak" };
  await app.open({ model: caseModel("small-factory"), question });
  const counts = app.answer
    .locator(".results:not(.stale)")
    .getByText(/There is a guarantee from|stands in the way/);
  const shown = async () => (await counts.allTextContents()).map((text) => text.split(".")[0]);
  await expect(app.token).toBeVisible();
  const expected = await shown();
  expect(expected.join()).toMatch(/\d+ of 482 states/);

  for (const sets of ["zones", "diagrams"]) {
    await app.chooseEngine(sets);
    await app.button("symbolic engine").click();
    await expect(page.getByRole("dialog")).toContainText(
      `on ${sets}, found exactly 482 states and 1,296 transitions`,
    );
    await page.keyboard.press("Escape");
    await expect.poll(shown).toEqual(expected);
  }
});

test("the furnace is answered with no click, and no other worker starts on it", async ({ app, page }) => {
  const workers = await watchWorkers(page);
  await app.open({ model: exampleModel("furnace") });
  await expect(app.answer).toContainText("to_standby can occur within 1,122,500 ticks");
  await expect(app.token).toBeVisible();
  await expect(app.status).toContainText("1.46 × 10^19 states");
  await app.tab("Panels", "Analyse").click();
  await expect(app.button(/^Run/, app.region("Self-check"))).toBeVisible();
  await expect(page.locator(".callout.bad")).toHaveCount(0);
  await expect(page.getByRole("list", { name: "Problems" })).toBeHidden();
  for (const method of ["verify", "size", "localize"]) expect(await workers.count(method)).toBe(0);
});
