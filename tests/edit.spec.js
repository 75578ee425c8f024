import { expect, test } from "./support/app.js";
import { benchModel, link } from "./support/models.js";

const LAMP = `# A lamp
event light [1, inf] prohibitible forcible "the lamp comes on"
event fade [2, 3] # by itself

plant Lamp {
  initial dark # at first
  marked dark
  dark -> lit : light
  lit -> dark : fade
}
`;

const lastUse = (app, name) => app.editor.locator(".code-event", { hasText: name }).last();

test("typing completes names, and results follow", async ({ app, page }) => {
  await app.open({ model: LAMP });
  await expect(app.editor.locator(".code-keyword").first()).toHaveText("event");
  await app.editor.getByText("marked dark").click();
  await page.keyboard.press("End");
  await page.keyboard.press("Enter");
  for (const [typed, offered] of [
    ["da", "dark"],
    [" -> dim : fa", "fade"],
  ]) {
    await page.keyboard.type(typed, { delay: 30 });
    await expect(page.getByRole("option", { selected: true }).and(page.locator("li"))).toContainText(offered);
    // The editor ignores a choice made in the instant that its list appears.
    await page.waitForTimeout(150);
    await page.keyboard.press("Enter");
  }
  expect(await app.text()).toContain("  marked dark\n  dark -> dim : fade\n");
  await expect(app.status).not.toContainText("6 states");
  await expect(app.status).toContainText(/Supervisor: .* ms/);
});

test("a quick fix mends a slip, and old results are marked meanwhile", async ({ app }) => {
  await app.open({ model: LAMP, question: { event: "fade" } });
  await app.append("spec S {\n  initial s\n  marked s\n  s -> s : ligth\n}\n");
  await expect(app.answer.getByText("Out of date")).toBeVisible();
  await app.button("Change to light").click();
  await expect(app.answer.getByText("Out of date")).toBeHidden();
  expect(await app.text()).toContain("s -> s : light");
});

test("hover explains a name, and F2 renames it everywhere", async ({ app, page }) => {
  await app.open({ model: LAMP });
  await lastUse(app, "fade").click();
  await expect(async () => {
    await lastUse(app, "light").hover();
    await lastUse(app, "fade").hover();
    await expect(page.locator(".hover")).toContainText("Occurs after 2 to 3 ticks.", { timeout: 2000 });
  }).toPass();
  await page.keyboard.press("F2");
  await app.answerDialog("light");
  await expect(app.alert).toHaveText("The name light is taken.");
  await app.answerDialog("go out");
  await expect(app.editor).toContainText("`go out`");
  expect(await app.text()).toBe(LAMP.replaceAll("fade", "`go out`"));
});

test("the diagram and the table edit the text, with one undo history", async ({ app, page }) => {
  await app.open({ model: LAMP, view: { stage: { block: 0 } } });
  const state = (name) => app.graph.getByRole("button", { name: `Lamp ${name},` });
  const shows = async (text) => {
    await expect(app.editor).toContainText(text);
    await expect(page.locator('.canvas[aria-busy="true"], .canvas .stale-mark')).toHaveCount(0);
  };
  await app.button("Add state").click();
  await app.answerDialog("broken");
  await expect(state("broken")).toBeVisible();
  await state("lit").click();
  await app.button("Draw transition").click();
  await state("broken").click();
  await app.answerDialog("blow");
  await expect(app.graph.locator(".edge", { hasText: "blow" })).toBeVisible();
  await shows("lit -> broken : blow");
  const place = await state("lit").getAttribute("transform");
  await app.button("Marked").click();
  await expect(state("broken").locator(".ring")).toBeVisible();
  await shows("marked dark, broken");
  await expect(state("lit")).toHaveAttribute("transform", place);
  await state("lit").click();
  await app.button("Initial").click();
  await shows("initial lit # at first");
  await app.button("Delete fade → dark").click();
  await expect(app.editor).not.toContainText(": fade");
  await app.button("Rename").click();
  await app.answerDialog("on");
  await expect(state("on")).toBeVisible();
  await state("dark").click();
  await app.button("Delete state").click();
  await expect(app.nodes).toHaveCount(2);

  await app.tab("Ways to edit", "Events").click();
  await page.getByLabel("Upper bound of blow").fill("4");
  await page.keyboard.press("Tab");
  await page.getByLabel("Forcible flag of blow").check();
  await expect(page.getByLabel("Lower bound of blow")).toHaveValue("0");
  await expect
    .poll(() => app.text())
    .toContain(
      "# by itself\nevent blow [0, 4] forcible\n\nplant Lamp {\n  initial on # at first\n  marked broken\n  on -> broken : blow\n}",
    );

  for (let edit = 0; edit < 9; edit++) await page.keyboard.press("ControlOrMeta+z");
  expect(await app.text()).toBe(LAMP);
});

test("the table refuses a bad bound, and the model keeps the old one", async ({ app, page }) => {
  await app.open({ model: LAMP, view: { editor: "events" } });
  await page.getByLabel("Lower bound of fade").fill("9");
  await page.keyboard.press("Tab");
  await expect(app.alert).toContainText("Not applied: the lower bound 9 is above the upper bound 3.");
  expect(await app.text()).toBe(LAMP);
});

test("the next edit cancels heavy work", async ({ app, page }) => {
  await page.goto(app.url + link({ model: benchModel("line-7"), view: { engine: "explicit" } }));
  await expect(app.button("Cancel")).toBeVisible();
  const ended = Promise.any(page.workers().map((worker) => worker.waitForEvent("close")));
  await app.editor.press("ControlOrMeta+a");
  await app.paste(LAMP);
  await ended;
  await expect(app.status).toContainText("Supervisor: 6 states");
});

test("dragging from a state's handle to a state draws a transition", async ({ app, page }) => {
  await app.open({ model: LAMP, view: { stage: { block: 0 } } });
  const state = (name) => app.graph.getByRole("button", { name: `Lamp ${name},` });
  await state("dark").click();
  const view = await app.graph.locator("svg > g").first().getAttribute("transform");
  await page.locator(".connector circle").dragTo(state("lit"), { force: true, steps: 4 });
  await expect(app.graph.locator("svg > g").first()).toHaveAttribute("transform", view);
  await app.answerDialog("spark");

  await expect(app.graph.locator(".edge", { hasText: "spark" })).toBeVisible();
  expect(await app.text()).toMatch(/dark -> lit : .*spark/);
});

test("both bounds can be raised one cell at a time", async ({ app, page }) => {
  await app.open();
  await app.tab("Ways to edit", "Events").click();
  await page.getByLabel("Lower bound of 30").fill("6");
  await page.keyboard.press("Tab");
  await expect(app.alert).toContainText("Not applied: the lower bound 6 is above the upper bound 4.");
  await page.getByLabel("Upper bound of 30").fill("8");
  await page.keyboard.press("Tab");
  await expect(app.alert).toHaveCount(0);
  expect(await app.text()).toContain("event 30 [6, 8]");
});

test("the question follows an event that is renamed", async ({ app, page }) => {
  await app.open();
  await page.getByLabel("From", { exact: true }).fill("tick 11 tick×2 30");
  await app.tab("Ways to edit", "Events").click();
  await app.button("11", page.getByRole("group", { name: "Events" })).click();
  await app.answerDialog("take one");
  await expect(page.getByLabel("From", { exact: true })).toHaveValue("tick `take one` tick×2 30");
  await expect(app.answer.locator(".results:not(.stale)")).toContainText("can occur");
});
