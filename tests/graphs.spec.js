import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "./support/app.js";
import { expectAccessible } from "./support/axe.js";
import { oven } from "./support/models.js";
import { ROOT } from "./support/server.js";
import { watchWorkers } from "./support/workers.js";

/** The tutorial's press with its two dies. */
const PRESS = [
  ...readFileSync(join(ROOT, "docs/tutorial.md"), "utf8").matchAll(/```tdes press.tdes\n([^`]*)/g),
]
  .slice(0, 2)
  .map(([, listing]) => listing)
  .join("\n");

const BAKING = { model: oven(120, 180), question: { after: "start", event: "switch" } };

const laidOut = (app) => expect(app.graph).toHaveAttribute("aria-busy", "false");
const onRun = (within) => within.locator(".edge.on-run");
const sortedTexts = async (found) => (await found.allTextContents()).sort();
const stepTo = (page, step) => page.getByLabel("Step", { exact: true }).fill(String(step));

/** Each line of text as it is on the screen. Its box is one font size high, without the leading. */
const lettering = (app) =>
  app.graph.locator(".diagram text").evaluateAll((texts) =>
    texts.map((text) => {
      const { left, right, top, bottom } = text.getBoundingClientRect();
      const size = Number.parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
      const middle = (top + bottom) / 2;
      const box = { left, right, top: middle - size / 2, bottom: middle + size / 2 };
      return { words: text.textContent, isName: Boolean(text.closest(".node")), size, ...box };
    }),
  );

const boxesOf = (found) =>
  found.evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const isWithin = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;

/** The share of an arrow's length at which the token lies. */
const tokenShare = (edge) =>
  edge.locator(".line").evaluate((line) => {
    const { e, f } = new DOMMatrix(getComputedStyle(document.querySelector(".canvas .token")).transform);
    const gaps = Array.from({ length: 101 }, (_, share) => {
      const { x, y } = line.getPointAtLength((line.getTotalLength() * share) / 100);
      return Math.hypot(x - e, y - f);
    });
    return Math.min(...gaps) < 2 ? gaps.indexOf(Math.min(...gaps)) / 100 : null;
  });

test("the tutorial's 30 states can be read when they are fitted whole", async ({ app }) => {
  await app.open({ model: PRESS, view: { scope: "whole" } });
  await expect(app.nodes).toHaveCount(30);
  await laidOut(app);
  await app.button("Fit the graph").click();
  const names = await app.nodes.evaluateAll((nodes) =>
    nodes.map((node) => [...node.querySelectorAll("text")].map((text) => text.textContent).join(" ")),
  );
  expect(names.filter((name) => !/^(open|closed|done), (small|large) /.test(name))).toEqual([]);
  expect(new Set(names).size).toBe(30);
  const texts = await lettering(app);
  const [frame] = await boxesOf(app.graph.locator("> svg"));
  expect(texts.filter(({ size, isName }) => size < (isName ? 10 : 9))).toEqual([]);
  expect(texts.filter((text) => !isWithin(text, frame))).toEqual([]);
  expect(texts.filter((text) => texts.some((other) => other !== text && meet(text, other)))).toEqual([]);
  const bodies = await boxesOf(app.nodes.locator(".body"));
  const labels = await boxesOf(app.graph.locator(".edge text"));
  expect(texts.filter((text) => text.isName && !bodies.some((body) => isWithin(text, body)))).toEqual([]);
  expect(labels.length).toBeGreaterThan(0.9 * (await app.graph.locator(".edge").count()));
});

test("labels follow the zoom from dots to detail", async ({ app }) => {
  await app.open({ model: PRESS, view: { scope: "whole" } });
  await expect(app.nodes).toHaveCount(30);
  for (let clicks = 0; clicks < 6; clicks++) await app.button("Zoom out").click();
  const seen = new Set();
  for (let clicks = 0; clicks < 10; clicks++) {
    seen.add((await app.node(3).locator("text").allTextContents()).join(" "));
    await expect(app.node(3)).toHaveAccessibleName(
      /^Press closed · Die small, stamp in 2–4, retool in 1, state 3/,
    );
    await app.button("Zoom in").click();
  }
  expect([...seen]).toEqual([
    "",
    "3",
    "closed, small #3",
    "closed, small stamp in 2–4 retool in 1",
    "Press closed Die small 3 · stamp in 2–4 retool in 1",
  ]);
});

test("the layout takes the shape of its pane", async ({ app, page }) => {
  await app.open({ model: PRESS, view: { scope: "whole" } });
  await expect(app.nodes).toHaveCount(30);
  const proportion = () =>
    app.graph.locator(".diagram").evaluate((all) => all.getBBox().width / all.getBBox().height);
  await app.button("Fill the window with the graph").click();
  await expect(app.graph.locator(".diagram")).toHaveAttribute("data-detail", "full");
  expect(await proportion()).toBeGreaterThan(1.5);
  await app.button("Back to all panes").click();
  await page.setViewportSize({ width: 1100, height: 1500 });
  await expect.poll(proportion).toBeLessThan(0.8);
  await page.setViewportSize({ width: 2400, height: 800 });
  await expect.poll(proportion).toBeGreaterThan(2);
});

for (const engine of ["explicit", "symbolic"]) {
  test(`a wait is one arrow that opens and folds again, on the ${engine} engine`, async ({ app, page }) => {
    await app.open({ ...BAKING, view: { engine } });
    await expect(app.button(/engine$/)).toContainText(engine, { ignoreCase: true });
    await expect.poll(() => sortedTexts(onRun(app.graph))).toEqual(["done", "tick×120", "tick×60"]);
    for (const timer of [/done in 120–180$/, /done in 0–60$/, /done in 0$/])
      await expect(app.nodes.locator("text", { hasText: timer })).toHaveCount(1);

    const wait = (ticks) => app.graph.locator(".edge", { hasText: `tick×${ticks}` });
    await stepTo(page, 30);
    await expect.poll(() => tokenShare(wait(120))).toBe(0.25);
    await stepTo(page, 165);
    await expect.poll(() => tokenShare(wait(60))).toBe(0.75);
    await expect(app.nodes).toHaveCount(4);

    await wait(120).locator("text").click();
    await expect(onRun(app.graph).filter({ hasText: "tick×20" })).toHaveCount(6);
    // The arrow keys come to the waits after the states.
    await app.nodes.first().focus();
    await page.keyboard.press("ArrowLeft");
    await expect(page.locator(":focus")).toHaveAccessibleName(/^Open the wait of [26]0 ticks$/);
    await page.keyboard.press("Enter");
    await expect.poll(() => app.nodes.count()).toBeGreaterThan(9);
    await expect(app.graph.locator(".node:focus")).toHaveCount(1);
    await expectAccessible(page, "opened waits");
    await app.button("Fold waits").click();
    await expect(app.nodes).toHaveCount(4);

    await page.getByLabel("States to show").selectOption("whole");
    await expect(app.graph.locator("p.corner")).toHaveText("182 states, 178 of them inside waits");
    await app.tab("Stages", "Timed").click();
    await expect(onRun(app.graph)).toHaveCount(0);
    await wait(120).locator("text").click();
    await expect(wait(20)).toHaveCount(6);
  });
}

test("a short wait opens into its ticks, and the token steps along it", async ({ app, page }) => {
  await app.open({ ...BAKING, model: oven(8, 8) });
  const wait = app.graph.locator(".edge", { hasText: "tick×8" });
  await expect(wait).toHaveClass(/on-run/);
  await app.button("Step forward").click();
  await app.button("Step forward").click();
  await expect.poll(() => tokenShare(wait)).toBe(0.25);
  await wait.locator("text").click();
  await expect(app.nodes).toHaveCount(10);
  await expect(app.token).toContainText("done in 6");
  await stepTo(page, 9);
  await expect(app.token).toContainText("idle");
});

test("the projection plays the run without its ticks", async ({ app, page }) => {
  await app.open();
  await expect.poll(() => sortedTexts(onRun(app.graph))).toEqual(["23", "31", "tick", "tick"]);
  await app.tab("Stages", "Projection").click();
  await expect(app.graph.locator("p.corner")).toContainText("of 140 states");
  await expect.poll(() => sortedTexts(onRun(app.graph))).toEqual(["23", "31"]);
  await expect(app.token).toHaveAccessibleName(/source/);
  const places = [];
  for (const step of [0, 1, 2, 3, 4]) {
    await stepTo(page, step);
    places.push(await app.token.getAttribute("data-state"));
  }
  expect(places.map((place) => places.indexOf(place))).toEqual([0, 1, 1, 1, 4]);
  await expect(app.token).toHaveClass(/target/);
});

test("a cancelled projection is not started again for its graph", async ({ app, page }) => {
  const workers = await watchWorkers(page, ["counterparts"]);
  await app.open({ model: PRESS });
  await expect(app.token).toBeVisible();
  await app.tab("Stages", "Projection").click();
  await expect.poll(() => workers.count("counterparts")).toBe(1);
  await app.button("Cancel").click();
  await expect(app.graph).toContainText("Cancelled, so this is not known.");
  await expect(app.nodes).toHaveCount(0);
  await workers.stall([]);
  await app.button("Run again").click();
  await expect.poll(() => sortedTexts(onRun(app.graph))).toEqual(["eject", "stamp"]);
});

test("the local automata play the run side by side, and each can be opened", async ({ app, page }) => {
  await app.open();
  await app.tab("Stages", "Local").click();
  const tiles = app.region("Local automata").locator("figure");
  const tile = (name) => tiles.filter({ has: app.button(name) });
  await expect(tiles.locator(".node.current")).toHaveCount(13);
  await expect(tiles.locator(".tag")).toHaveCount(13);
  // It hears 31, but neither 23 nor tick.
  await expect(onRun(tile("Control_31"))).toHaveText(["31, 33"]);
  await expect(tile("Control_31").locator(".current")).toHaveAttribute("data-state", "1");
  await expectAccessible(page, "local automata");
  await page.getByLabel("Speed").selectOption("4");
  await app.button("Play").click();
  await expect(tiles.locator(".node.current.target")).toHaveCount(13);
  await expect(tile("Control_31").locator(".current")).toHaveAttribute("data-state", "0");

  await app.button("Control_11").click();
  await expect(app.nodes).toHaveCount(21);
  await expect(app.token).toHaveClass(/target/);
  await expect(app.node(4)).toHaveAccessibleName(/source/);
  await app.button("Back to all").click();
  await app.button("Show their closed loop").click();
  await expect.poll(() => sortedTexts(onRun(app.graph))).toEqual(["23", "31", "tick", "tick"]);
  await expect(app.token).toHaveClass(/target/);
});

test("on a phone, no node lies under the zoom buttons or the count", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 780 });
  await app.open();
  await page
    .getByRole("tab", { name: /^Graphs?$/ })
    .first()
    .click();
  await expect(app.token).toBeVisible();
  await laidOut(app);
  const [frame] = await boxesOf(app.graph.locator("> svg"));
  const controls = await boxesOf(app.graph.locator(".zoom button, p.corner"));
  expect(controls).toHaveLength(4);
  // Nothing is drawn outside the frame, however the graph is panned.
  await expect(app.graph.locator("> svg")).toHaveCSS("overflow", "hidden");
  expect(controls.filter((control) => meet(control, frame))).toEqual([]);
  await app.button("Fit the graph").click();
  expect((await boxesOf(app.nodes.locator(".body"))).filter((body) => !isWithin(body, frame))).toEqual([]);
});
