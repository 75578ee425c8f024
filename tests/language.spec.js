// Constants, templates, variables, requirements and durations in the page.

import { expect, test } from "./support/app.js";
import { caseModel } from "./support/models.js";

const [line, pumps, bottling] = ["line", "pumps", "bottling"].map((name) => caseModel(`language/${name}`));
const keywordsIn = (app, text) => app.editor.locator(".cm-line", { hasText: text }).locator(".code-keyword");
const constant = (page, name) => page.getByLabel(`Constant ${name}`, { exact: true });

async function set(page, name, value) {
  await constant(page, name).fill(value);
  await constant(page, name).press("Enter");
}

test("a new word is a keyword only where it cannot be a name", async ({ app }) => {
  await app.open({ model: pumps });
  await expect(keywordsIn(app, "off -> running")).toHaveText(["when", "is", "do"]);
  await expect(keywordsIn(app, "var wear")).toHaveText(["var", "in"]);
  await expect(keywordsIn(app, "require always")).toHaveText(["require", "always", "sum", "is", "for", "in"]);
  await app.open({ model: bottling });
  await expect(keywordsIn(app, "within")).toHaveText(["require", "within", "after"]);
  await expect(keywordsIn(app, "marked when")).toHaveText(["marked", "when"]);
  await app.open({ model: caseModel("language/old-words") });
  await expect(keywordsIn(app, "problem use")).toHaveText(["problem", "event"]);
  const all = await app.editor.locator(".code-keyword").allTextContents();
  expect([...new Set(all)]).toEqual(["event", "plant", "initial", "marked", "spec", "problem"]);
});

test("a constant's field changes the text, in one step that can be undone", async ({ app, page }) => {
  await app.open();
  await expect(page.getByRole("group", { name: "Constants" })).toHaveCount(0);
  await app.open({ model: line, view: { stage: { block: 0 } } });
  await expect(app.tab("Components", "M.3")).toBeVisible();
  await set(page, "N", "2");
  await expect(app.tab("Components", "M.3")).toHaveCount(0);
  expect(await app.text()).toBe(line.replace("N = 3", "N = 2"));
  await app.button("Undo").click();
  await expect(constant(page, "N")).toHaveValue("3");
  await set(page, "N", "1.5");
  await expect(app.alert).toHaveText("N stays 3: it takes a whole number.");
  await set(page, "K", "-1");
  await expect(app.alert).toContainText("K stays 1");
  await expect(constant(page, "K")).toHaveValue("1");
  expect(await app.text()).toBe(line);
});

test("long lists of constants, blocks and requirements fold away", async ({ app, page }) => {
  const constants = Array.from({ length: 20 }, (_, index) => `const C${index} = ${index}\n`).join("");
  const many =
    "for i in 1..200 {\n  spec S.i { on service }\n  require service needs Buffer.1.level < i\n}\n";
  await app.open({ model: constants + line + many, view: { stage: { block: 0 } } });
  const fields = page.getByRole("group", { name: "Constants" }).getByRole("spinbutton");
  await expect(fields).toHaveCount(6);
  await app.button("16 more").click();
  await expect(fields).toHaveCount(22);
  await expect(page.getByRole("tablist", { name: "Components" })).toHaveCount(0);
  await page.getByLabel("Component", { exact: true }).selectOption({ label: "S.200" });
  await expect(app.region("Rules of S.200")).toContainText("service");
  await expect(page.getByLabel("Requirement", { exact: true })).toContainText("200 requirements");
  await app.tab("Views of the run", "Components").click();
  await expect(app.player.getByRole("figure")).toHaveCount(6);
});

test("states, the table, the timeline and the simulator show variables", async ({ app, page }) => {
  await app.open({ model: line, question: { after: "tick start.1 tick tick done.1", event: "service" } });
  await expect(app.answer.locator(".question .meaning")).toContainText("Buffer.1.level = 1");
  await expect(app.token).toContainText("Buffer.1.level = 1");
  await expect(app.region("Timeline").getByRole("img")).toHaveAccessibleName(/Buffer\.1\.level: 1, 0\./);
  await app.tab("Views of the run", "Components").click();
  await expect(app.player.getByRole("figure").filter({ hasText: "Buffer.1" })).toContainText("level = 1");
  await app.tab("Panels", "State").click();
  await expect(page.getByLabel("Locations")).toContainText("Buffer.1.level1Buffer.2.level0");
  await app.tab("Panels", "Simulate").click();
  await app.button(/^start\.2/, app.answer).click();
  await expect(app.answer).toContainText(/M\.2 busy.*Buffer\.1\.level = 0/);
  await app.tab("Show as", "Table").click();
  await expect(app.region("States").getByRole("row").nth(1)).toContainText("Buffer.2.level = 0");
});

test("diagrams show guards and updates, and a requirement leads to its line", async ({ app, page }) => {
  await app.open({ model: pumps, view: { stage: { block: 1 } } });
  await expect(app.graph.locator(".edge", { hasText: "run.2" })).toContainText(
    /when Site is open\s*do wear := wear \+ 1/,
  );
  await expect(page.getByRole("list", { name: "About Pump.2" })).toContainText("var wear in 0..2");
  await page.getByLabel("Requirement", { exact: true }).selectOption({ index: 2 });
  await expect(app.region("Graphs").getByRole("row", { name: /close/ })).toContainText("Pump.3 is off");
  await app.button("Edit line 28").click();
  await expect(app.editor).toBeFocused();
  await expect.poll(() => page.evaluate(() => String(getSelection()))).toMatch(/^require close needs all/);
});

test("an edit to a block that a template made goes to the template", async ({ app }) => {
  await app.open({ model: bottling, view: { stage: { block: 1 } } });
  await app.nodes.filter({ hasText: "busy" }).click();
  await app.button("Marked").click();
  await expect(app.button("Marked")).toHaveAttribute("aria-pressed", "true");
  expect(await app.text()).toMatch(/plant S \{\s+initial idle\s+marked idle,? busy\n/);
});

test("ticks are also given as real time", async ({ app, page }) => {
  await app.open({ model: bottling, question: { after: "tick Filler.start", event: "Filler.done" } });
  // The lower bound, 1.2 s, is rounded down.
  await expect(app.answer).toContainText("within 2 ticks (1 s).");
  await expect(app.answer.locator(".figures")).toContainText("≤ 2 ticks (1 s)");
  await page.getByLabel("Step", { exact: true }).fill("1");
  await expect(app.player.locator(".clock")).toHaveText("Clock 1 (500 ms)");
});

test("hover gives a constant's value, and a renamed variable is followed", async ({ app, page }) => {
  await app.open({
    model: line,
    question: { where: "Buffer.1.level + Buffer.2.level = 2", event: "service" },
  });
  await app.editor.press("ControlOrMeta+Home");
  const box = await app.editor
    .locator(".cm-line", { hasText: "const N" })
    .locator(".code-keyword")
    .boundingBox();
  await page.mouse.move(box.x + box.width * 1.3, box.y + box.height / 2, { steps: 4 });
  await expect(page.locator(".hover")).toContainText(/constant N.*3/);
  await app.editor.locator(".cm-line", { hasText: "var level" }).locator(".code-keyword").first().click();
  await page.keyboard.press("Home");
  for (const _ of "var l") await page.keyboard.press("ArrowRight");
  await page.keyboard.press("F2");
  await app.answerDialog("items");
  await expect(page.getByLabel("From", { exact: true })).toHaveValue("Buffer.1.items + Buffer.2.items = 2");
  expect(await app.text()).toBe(line.replaceAll("level", "items"));
});

test("the help's models are valid", async ({ app, page }) => {
  await app.open();
  await app.button("Help").click();
  const samples = page.getByRole("dialog").locator("pre");
  await expect(samples).toHaveCount(2);
  for (const model of await samples.allTextContents()) {
    await page.goto("about:blank");
    await app.open({ model });
    await expect(app.status).toContainText(/Supervisor: [1-9]/);
  }
});
