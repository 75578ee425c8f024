// From and Want as conditions.

import { expect, test } from "./support/app.js";
import { caseModel, oven } from "./support/models.js";

const line = caseModel("language/line");
const from = (page) => page.getByLabel("From", { exact: true });
const wanted = (page) => page.getByLabel("Target condition");

test("conditions are answered for their worst state, and kept in a link", async ({ app, page }) => {
  await app.open({ model: oven(6, 6), question: { event: "switch" } });
  await from(page).fill("Oven is busy and elapsed(done) >= 2");
  await expect(app.answer).toContainText(
    "From any such state, whatever the plant does, switch can occur within 4 ticks.",
  );
  await page.getByLabel("Want").selectOption({ label: "a condition…" });
  await wanted(page).fill("Oven is idle or elapsed(done) = 5");
  await expect(app.answer).toContainText("Oven is idle or elapsed(done) = 5 holds within 3 ticks.");
  await app.button("Share").click();
  const address = await page.getByLabel("Link").inputValue();
  await page.goto("about:blank");
  await page.goto(address);
  await expect(app.answer).toContainText("holds within 3 ticks.");
  await expect(from(page)).toHaveValue("Oven is busy and elapsed(done) >= 2");
  await expect(wanted(page)).toHaveValue("Oven is idle or elapsed(done) = 5");
  await page.getByLabel("Want").selectOption("switch");
  await expect(wanted(page)).toHaveCount(0);
});

test("a fault in a condition is shown at its field", async ({ app, page }) => {
  await app.open({ model: line, question: { reach: "M.1 is busy" } });
  await from(page).fill("M.1 is bussy");
  await expect(from(page)).toHaveAccessibleDescription(/bussy/);
  await expect(wanted(page)).toHaveAttribute("aria-invalid", "false");
  await from(page).fill("");
  await wanted(page).fill("Buffer.1.level = 1 and Buffer.1.level = 2");
  await expect(wanted(page)).toHaveAccessibleDescription(/No state .* condition of the target/);
  await expect(from(page)).toHaveAttribute("aria-invalid", "false");
});

test("names are completed by key and by click, and a let is a condition", async ({ app, page }) => {
  await app.open({ model: caseModel("language/bottling") });
  const offers = page.getByRole("listbox", { name: "Completions" }).getByRole("option");
  await from(page).pressSequentially("Filler is b");
  await expect(offers).toHaveText([/^busy/]);
  await page.keyboard.press("Enter");
  await from(page).pressSequentially(" and Belt.");
  await offers.filter({ hasText: "Belt.bottles" }).click();
  await page.keyboard.type(" = 1");
  await expect(from(page)).toHaveValue("Filler is busy and Belt.bottles = 1");
  await expect(app.answer.locator(".question")).toContainText(/The worst: Filler busy.*Belt.bottles = 1/);
  await from(page).fill("empty");
  await expect(app.answer.locator(".question")).toContainText(/The worst: Filler idle.*Belt.bottles = 0/);
});

test("problems with where, anywhere and reach open", async ({ app, page }) => {
  const problems = `problem late {
  where Oven is busy and elapsed(done) >= 4
  reach Oven is idle
}
problem all {
  anywhere
  event switch
}`;
  await app.open({ model: oven(6, 6) + problems });
  await expect(app.answer).toContainText("within 2 ticks");
  await expect(from(page)).toHaveValue("Oven is busy and elapsed(done) >= 4");
  await app.button("all").click();
  await expect(app.answer).toContainText(
    "From any state, whatever the plant does, switch can occur within 6 ticks",
  );
  await expect(page.getByLabel("any state: the worst case")).toBeChecked();
});

const KETTLE = `event on, pour [1, inf] prohibitible forcible
event boil [120, 180]
plant Kettle {
  initial cold
  marked cold
  cold -> heating : on
  heating -> hot : boil
  hot -> cold : pour
}`;

test("From takes the name of a state, and a model that folds to a few states is drawn whole", async ({
  app,
  page,
}) => {
  await app.open({ model: KETTLE, question: { event: "pour" } });
  await page.locator("#source").fill("heating");
  await expect(app.answer).toContainText(
    "From any such state, whatever the plant does, pour can occur within 181 ticks",
  );
  await expect(app.graph.locator("p.corner")).toContainText("185 states, ");
  await expect(app.graph.locator(".edge", { hasText: "pour" })).toHaveCount(1);
});

test("an event that the supervisor never gets to is traced to what it holds back", async ({ app }) => {
  await app.open({ model: KETTLE.replace("hot -> cold", "hot -> heating"), question: { event: "pour" } });
  await expect(app.answer).toContainText("The first thing that the supervisor holds back");
  await expect(app.answer).toContainText("on is disabled in state 1");
});
