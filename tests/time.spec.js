// The timeline, the pace of the player, and waits in the simulator and in traces.

import { expect, test } from "./support/app.js";
import { expectAccessible } from "./support/axe.js";
import { benchModel, oven } from "./support/models.js";

const baking = (lower, upper, header = "") => ({
  model: header + oven(lower, upper),
  question: { after: "start", event: "switch" },
  view: { run: "guarantee" },
});

const hiddenWidth = (timeline) => timeline.evaluate((frame) => frame.scrollWidth - frame.clientWidth);
const words = (app, text) => app.region("Timeline").locator("text").getByText(text, { exact: true });

/** From here on the page's time passes only when the test says so. */
async function stopClock(page) {
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
}

test("a run of 781 ticks fits, ends with the switch, and plays in under 20 seconds", {
  tag: "@large",
}, async ({ app, page }) => {
  test.slow();
  await app.open({
    model: benchModel("packaging"),
    question: { where: "true", event: "to_service" },
    view: { run: "guarantee", engine: "symbolic" },
  });
  await expect(words(app, "to_service")).toBeInViewport({ timeout: 180_000 });
  await expect(words(app, "service")).toBeVisible();
  expect(await hiddenWidth(app.region("Timeline"))).toBe(0);
  await expect(app.graph).toHaveAttribute("aria-busy", "false");
  await page.evaluate(() => {
    // Counts what is sent to be laid out.
    const send = Worker.prototype.postMessage;
    window.layouts = 0;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.argumentList?.[0]?.value?.edges) window.layouts++;
      return send.call(this, message, ...rest);
    };
  });
  await stopClock(page);
  await app.button("Play").click();
  await page.clock.runFor(8000);
  await expect(app.player.locator(".clock")).toHaveText(/^Clock [1-6]\d\d$/);
  await page.clock.runFor(9000);
  await expect(app.player.locator(".clock")).toHaveText("Clock 781");
  await expect(app.player).toContainText("Now to_service can occur. It takes Mode from normal to service.");
  await expect(app.button("Play")).toBeVisible();
  await expect(words(app, "service")).toBeInViewport({ ratio: 0.99 });
  await page.clock.resume();
  await expect(app.token).toHaveClass(/target/);
  const layouts = await page.evaluate(() => window.layouts);
  expect(layouts).toBeLessThan(8);
  // Here, because this model takes long to solve.
  await app.tab("Show as", "Overview").click();
  await expect(app.graph).toContainText("202,486,553 states in 7 groups");
  await expect(app.nodes.filter({ hasText: "≤ 781" })).toHaveCount(2);
});

test("a short run keeps its pace, and its playhead ends on the switch", async ({ app, page }) => {
  await app.open();
  await expect(app.token).toBeVisible();
  await stopClock(page);
  await app.button("Play").click();
  for (const step of ["1", "2", "3", "4"]) {
    await page.clock.runFor(step === "1" ? 900 : 1200);
    await expect(page.getByLabel("Step", { exact: true })).toHaveValue(step);
  }
  await expect(app.player).toContainText("Now 91 can occur. It takes R from large to small.");
  const middle = (selector) =>
    app.player.locator(selector).evaluate((shape) => {
      const { x, width } = shape.getBoundingClientRect();
      return x + width / 2;
    });
  await expect.poll(() => middle(".playhead path")).toBeCloseTo(await middle("path.wanted"), 0);
});

test("the timeline zooms by button, key and wheel, and its names stay in view", async ({ app, page }) => {
  await app.open(baking(120, 180));
  const timeline = app.region("Timeline");
  await expect(words(app, "ticks 1–120")).toBeVisible();
  await app.button("Stretch the timeline").click();
  await expect.poll(() => hiddenWidth(timeline)).toBeGreaterThan(300);
  const once = await hiddenWidth(timeline);
  await timeline.press("+");
  await expect.poll(() => hiddenWidth(timeline)).toBeGreaterThan(2 * once);
  await timeline.evaluate((frame) => frame.scrollTo(frame.scrollWidth / 2, 0));
  await expect(words(app, "100")).toBeInViewport();
  await expect(words(app, "done")).toHaveCount(0);
  for (const name of ["Oven", "busy"]) await expect(words(app, name)).toBeInViewport({ ratio: 0.99 });
  await timeline.press("0");
  await expect.poll(() => hiddenWidth(timeline)).toBe(0);

  await words(app, "100").hover();
  await page.mouse.wheel(0, -200);
  await expect.poll(() => hiddenWidth(timeline)).toBeGreaterThan(300);
  await page.mouse.down();
  await page.mouse.up();
  await expect(app.player.locator(".clock")).toHaveText("Clock 100");
  await app.button("Go to the start").click();
  await expect(timeline.locator(".playhead")).toBeInViewport();
  await app.button("Fit the whole run").click();
  await expect(words(app, "switch")).toBeInViewport();
});

test("the timeline shows real time, and the windows of bounds when asked", async ({ app, page }) => {
  await app.open(baking(120, 180, "tick 100 ms\n"));
  const timeline = app.region("Timeline");
  await expect(words(app, "10 s")).toBeVisible();
  await expect(timeline.locator(".allowed")).toHaveCount(0);
  await app.button("Bounds").click();
  await expect(words(app, "done [120, 180]")).toBeVisible();
  await expect(timeline.getByRole("img")).toHaveAccessibleName(
    /done may occur from tick 120 to 180, and does at 180/,
  );
  const start = await words(app, "10 s").boundingBox();
  const end = await words(app, "15 s").boundingBox();
  const open = await timeline.locator(".allowed .open").first().boundingBox();
  const seconds = 10 + (5 * (open.x - start.x - start.width / 2)) / (end.x - start.x);
  expect(seconds).toBeCloseTo(12, 1);
  await expect(timeline.locator(".deadline")).toHaveCount(1);
  await expectAccessible(page, "the bounds");
});

test("a wait of 5,000,000 ticks is a few shapes at any zoom, and plays", async ({ app, page }) => {
  await app.open({ model: oven(1, 1), view: { panel: "simulate" } });
  await page.getByLabel("Ticks to wait").fill("5000000");
  await app.button("Wait for").click();
  const timeline = app.region("Timeline");
  await expect(words(app, "ticks 1–5,000,000")).toBeVisible({ timeout: 60_000 });
  await page.getByLabel("Step", { exact: true }).fill("2500000");
  for (let turn = 0; turn < 16; turn++) await timeline.press("+");
  await expect(words(app, "2,500,000")).toBeInViewport();
  expect(await timeline.locator("svg *").count()).toBeLessThan(60);
  await stopClock(page);
  await app.button("Play").click();
  await page.clock.runFor(2000);
  await expect(app.player.locator(".clock")).toHaveText("Clock 5,000,000");
  await expect(timeline.locator(".playhead")).toBeInViewport();
});

const simulate = async (app, model) => {
  await app.open({ model, question: { after: "start", event: "switch" }, view: { panel: "simulate" } });
  const history = app.answer.locator(".word");
  const waitFor = async (ticks) => {
    await app.page.getByLabel("Ticks to wait").fill(String(ticks));
    await app.page.keyboard.press("Enter");
  };
  return { history, waitFor, timers: app.answer.getByRole("list", { name: "Timers" }) };
};

test("the simulator waits, takes a wait back whole, and writes its trace folded", async ({ app, page }) => {
  const { history, waitFor, timers } = await simulate(app, oven(120, 180));
  await app.button("Wait until something changes").click();
  await expect(history).toHaveText("tick×120");
  await expect(app.button(/^done/)).toBeEnabled();
  await waitFor(25);
  await expect(timers).toContainText("done in 0–35");
  await expect(history).toHaveText("tick×145");
  await app.button("Undo step").click();
  await expect(timers).toContainText("done in 0–60");
  await waitFor(1000);
  await expect(app.answer).toContainText("Only 60 ticks could pass: now an event must occur.");
  await expect(app.button("Wait for")).toBeDisabled();
  await app.button(/^done/).click();
  await expect(app.answer).toContainText("Oven idle");
  await app.button("Wait until something changes").click();
  await expect(app.answer).toContainText("Nothing changes here, however long you wait.");
  await waitFor(0);
  await waitFor(7);
  await expect(app.answer).toContainText("So far, 187 ticks");
  await expectAccessible(page, "the simulator");
  await app.button("Ask from here").click();
  await expect(page.getByLabel("From", { exact: true })).toHaveValue("start tick*180 done tick*7");
  await expect(app.answer).toContainText("Oven idle");
});

test("a wait against the strategy ends where the strategy acts", async ({ app, page }) => {
  const model = oven(120, 180).replace("done [120, 180]", "done [120, 180] forcible");
  const { history, waitFor } = await simulate(app, model);
  await app.button("Reconfigure now").click();
  await waitFor(20);
  await expect(page.locator(".countdown")).toHaveText("≤ 100 ticks to go");
  await waitFor(150);
  await expect(history).toHaveText("tick×120");
  await expect(app.answer).toContainText("The wait ended after 100 ticks, where the strategy decides anew.");
  await expect(app.answer).toContainText("120 of the 120 ticks promised have passed.");
  await expect(app.button("Wait until something changes")).toBeDisabled();
});

test("a wait of a billion ticks is one step of the simulator, the graph and the player", async ({
  app,
  page,
}) => {
  const { history, waitFor, timers } = await simulate(app, oven(900_000_000, 1_000_000_000));
  await app.button("Wait until something changes").click();
  await expect(history).toHaveText("tick×900,000,000");
  await expect(app.button(/^done/)).toBeEnabled();
  await app.button("Reconfigure now").click();
  await expect(page.locator(".countdown")).toHaveText("≤ 100,000,000 ticks to go");
  await waitFor(1_000_000_000);
  await expect(app.answer).toContainText("Only 100,000,000 ticks could pass: now an event must occur.");
  await expect(app.graph.locator(".edge.folded.on-run")).toHaveCount(2);
  await expect(timers).toContainText("done due now");
  await page.getByLabel("Step", { exact: true }).fill("899999993");
  await expect(app.player.getByRole("list", { name: "Timers" })).toContainText("done in 7");
});

test("a trace takes folded waits, and is offered the ticks that it lacks", async ({ app, page }) => {
  await app.open(baking(3000, 4000));
  const from = page.getByLabel("From", { exact: true });
  for (const [trace, left] of [
    ["start tick*120", "3,880"],
    ["start tick×3,500", "500"],
  ]) {
    await from.fill(trace);
    await expect(app.answer).toContainText(`within ${left} ticks`);
  }
  await from.fill("start done start");
  await app.button("Add the missing ticks: start tick*3000 done start").click();
  await expect(from).toHaveValue("start tick*3000 done start");
  await expect(from).toBeFocused();
  await expect(app.answer).toContainText("within 4,000 ticks");
  await from.fill("done");
  await expect(page.locator("#source-refusal")).toContainText("cannot occur");
  await expect(app.button(/^Add the missing ticks/)).toHaveCount(0);
});
