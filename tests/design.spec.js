// From an answer to a decision: the switches, the deadline and the controller.

import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "./support/app.js";
import { expectAccessible } from "./support/axe.js";
import { oven, pageModel } from "./support/models.js";
import { watchWorkers } from "./support/workers.js";

const PACKAGING = pageModel("packaging-coarse");
const TO_SERVICE = { where: "true", event: "to_service" };
const TO_SWITCH = { where: "true", event: "switch" };

const list = (app, name) => app.page.getByRole("list", { name, exact: true }).getByRole("listitem");
const bars = (app) => app.page.getByRole("table", { name: "Effects" }).getByRole("row");
const arrows = (app) => app.region("Switches").getByRole("button");

async function findBounds(app, within) {
  await app.tab("Panels", "Design").click();
  await app.page.getByLabel("Deadline in ticks").fill(String(within));
  await app.button("Find bounds").click();
}

test("the worst case from anywhere stands in the headline, and its ticks are totalled", async ({ app }) => {
  await app.open({ model: PACKAGING, question: { event: "to_service" } });
  const headline = app.answer.locator(".callout").first();
  await expect(headline).toContainText("within 1 tick.");
  await expect(headline).toContainText("Worst case from anywhere: 79 ticks.");
  await app.button("Start there", headline).click();
  await expect(headline).toHaveText(
    /^From any state, .* within 79 ticks\. No single path can be dictated, but a strategy gets there\.$/,
  );
  await expect(list(app, "Totals by event").first()).toContainText("done3");
  const totals = await list(app, "Totals by event").locator("b").allTextContents();
  expect(totals.reduce((sum, ticks) => sum + Number.parseInt(ticks, 10), 0)).toBe(79);
});

for (const engine of ["explicit", "symbolic"]) {
  test(`each switch has its worst case, and plays its worst run (${engine})`, async ({ app }) => {
    await app.open({ model: PACKAGING, view: { engine, panel: "design" } });
    await expect(app.button(`${engine} engine`)).toBeVisible();
    await expect(arrows(app).locator("title")).toHaveText([
      "normal to eco by to_eco: ≤ 19 ticks",
      "normal to service by to_service: ≤ 79 ticks",
      "eco to service by to_service: ≤ 66 ticks",
      "eco to normal by to_normal: ≤ 1 tick",
      "service to normal by to_normal: ≤ 1 tick",
    ]);
    await arrows(app).nth(2).locator(".plate").click({ force: true });
    await expect(app.answer).toContainText("to_service can occur within 66 ticks");
    await app.button("Pause", app.player).click();
    await app.player.getByRole("slider").press("Home");
    await expect(app.player).toContainText("Worst run");
    await arrows(app).first().press("Enter");
    await expect(app.answer).toContainText("to_eco can occur within 19 ticks");
    await expect(arrows(app).first()).toHaveAttribute("aria-pressed", "true");
    await expect(app.button("Pause", app.player)).toBeVisible();
  });

  test(`a deadline is met by one edit, which Undo takes back (${engine})`, async ({ app }) => {
    await app.open({ model: PACKAGING, question: TO_SERVICE, view: { engine } });
    await findBounds(app, 60);
    await expect(bars(app).first()).toHaveText("As it stands79");
    await expect(app.button("Apply")).toBeVisible({ timeout: 60_000 });
    const expected = ["As it stands79", "done179", "done279", "done361", "done476", "All changes60"];
    await expect(bars(app)).toHaveText(expected);
    const proposed = await list(app, "Changes").locator("code:first-child").allTextContents();
    expect(proposed.length).toBeGreaterThan(1);
    await app.button("Apply").click();
    await expect(app.answer).toContainText("to_service can occur within 60 ticks");
    const edited = await app.text();
    for (const declaration of proposed) expect(edited).toContain(`event ${declaration}\n`);
    await app.button("Undo", app.answer).click();
    await expect(bars(app)).toHaveText(expected);
    expect(await app.text()).toBe(PACKAGING);
  });

  test(`the controller is exported in both languages (${engine})`, async ({ app }) => {
    await app.open({ model: oven(2, 5), question: TO_SWITCH, view: { engine } });
    const files = unzipSync(await app.saved(() => app.menu("Export", "C99")));
    expect(Object.keys(files).sort()).toEqual(["controller.c", "controller.h", "controller_example.c"]);
    expect(strFromU8(files["controller_example.c"])).toMatch(/goal = controller_\w*switch/i);
    const block = String(await app.saved(() => app.menu("Export", "Structured Text")));
    expect(block).toMatch(/FUNCTION_BLOCK controller.*END_FUNCTION_BLOCK/s);
  });
}

test("Cancel ends the search and keeps the supervisor", async ({ app, page }) => {
  const workers = await watchWorkers(page, ["tighten"]);
  await app.open({ model: oven(2, 5), question: TO_SWITCH });
  const panel = app.region("Meet this deadline");
  for (const [index, place] of [panel, page.locator(".status-bar")].entries()) {
    await findBounds(app, 3);
    await expect.poll(() => workers.count("tighten")).toBe(index + 1);
    await expect(panel.getByRole("progressbar")).toBeVisible();
    await app.button("Cancel", place).click();
    await expect(panel).toContainText("Cancelled, so the search is not complete.");
  }
  await workers.stall([]);
  await findBounds(app, 3);
  await expect(list(app, "Changes")).toHaveText(["done [2, 3] in place of [2, 5]"]);
  expect(await workers.count("synthesize")).toBe(1);
});

test("findings are shown before the search ends, and outlast Cancel", async ({ app }) => {
  await app.open({ model: PACKAGING, question: TO_SERVICE, view: { engine: "explicit" } });
  await findBounds(app, 60);
  const panel = app.region("Meet this deadline");
  await bars(app).first().waitFor();
  await app.button("Cancel", panel).dispatchEvent("click");
  await expect(panel).toContainText("Cancelled");
  await expect(bars(app).first()).toHaveText("As it stands79");
});

test("a deadline out of reach is not called met", async ({ app }) => {
  await app.open({ model: oven(2, 5), question: TO_SWITCH });
  await findBounds(app, 1);
  await expect(app.region("Meet this deadline").locator(".callout.bad")).toContainText("2 ticks");
  await expect(bars(app).nth(1)).toHaveText("done2");
  await expect(app.page.locator(".effects .met")).toHaveCount(0);
});

const ovens = (upper) => `const LONGEST = 5
event switch prohibitible forcible
for i in 1..2 {
  event start.i prohibitible forcible
  event done.i [2, ${upper}]
  plant Oven.i {
    initial idle
    marked *
    idle -> busy : start.i
    busy -> idle : done.i
  }
}
plant Door {
  initial shut
  marked *
  shut -> shut : switch
}
require switch needs Oven.1 is idle
`;

for (const [kind, upper] of [
  ["an expression", "LONGEST + i - 1"],
  ["a loop", "5"],
]) {
  test(`a bound that comes from ${kind} is refused with its line`, async ({ app }) => {
    await app.open({ model: ovens(upper), question: TO_SWITCH });
    await findBounds(app, 3);
    await app.button("Apply").click();
    await expect(app.alert).toContainText(/Nothing was changed\..*[Ll]ine 5\b/);
    expect(await app.text()).toBe(ovens(upper));
  });
}

test("a bound that is a duration stays one", async ({ app }) => {
  await app.open({ model: `tick 500 ms\n${oven("1 s", "3 s")}`, question: TO_SWITCH });
  await findBounds(app, 4);
  await app.button("Apply").click();
  await expect(app.answer).toContainText("switch can occur within 4 ticks (2 s)");
  expect(await app.text()).toContain("event done [1 s, 2 s]");
});

test("a switch with no guarantee, a mode never entered, and a bound that must stay", async ({
  app,
  page,
}) => {
  const modes = `reconfiguration Mode {
  initial \`<b>a\`
  marked *
  \`<b>a\` -> b : switch
  unused -> b : switch
}
`;
  await app.open({ model: oven(2, "inf") + modes, view: { panel: "design" } });
  await expect(arrows(app).locator("title")).toHaveText(["<b>a to b by switch: no guarantee"]);
  await expect(app.region("Switches")).toContainText("never in this mode");
  await expect(app.answer).toContainText("Some states have none.");
  await expect(app.answer).toContainText("No event has an upper bound to lower.");
  await app.editor.press("ControlOrMeta+a");
  await app.paste(oven(2, 5));
  await expect(app.answer).toContainText("This model has no mode to leave.");
  await page.getByText("Bounds that may change: 1 of 1").click();
  await page.getByRole("checkbox", { name: "done" }).uncheck();
  await expect(app.button("Find bounds")).toBeDisabled();
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious under Design in the ${colorScheme} theme`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme });
    await app.open({
      model: `${oven(2, 5)}reconfiguration Mode {\n  initial a\n  marked *\n  a -> b : switch\n  b -> a : switch\n}\n`,
    });
    await app.tab("Panels", "Design").click();
    await arrows(app).first().press("Space");
    await expect(app.answer).toContainText("within 5 ticks");
    await findBounds(app, 3);
    await expect(app.button("Apply")).toBeVisible();
    await expectAccessible(page, "Design");
  });
}
