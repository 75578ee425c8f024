import { expect, test } from "./support/app.js";
import { benchModel } from "./support/models.js";

test("every stage has a graph", async ({ app, page }) => {
  await app.open();
  for (const [stage, caption] of [
    ["Activity", /^18 states$/],
    ["Timed", /of 334 states$/],
    ["Projection", /of 140 states$/],
  ]) {
    await app.tab("Stages", stage).click();
    await expect(app.graph.locator("p.corner")).toHaveText(caption);
    await expect(stage === "Projection" ? app.token : app.node(0)).toBeVisible();
  }
  await app.tab("Stages", "Local").click();
  await app.button("Control_11").click();
  await expect(app.graph.locator("p.corner")).toHaveText("21 states");
  await expect(app.node(0)).toBeVisible();
  await app.tab("Stages", "Components").click();
  await app.tab("Components", "LargeBuffer").click();
  await expect(app.nodes).toHaveCount(4);
  await expect(page.getByRole("list", { name: "Legend" })).toContainText(
    "tickprohibitibleuncontrollableforcible",
  );
  expect(page.workers().filter((worker) => worker.url().includes("layout"))).toHaveLength(1);
});

test("the kinds of event differ in more than colour", async ({ app, page }) => {
  await app.open();
  await expect(app.token).toBeVisible();
  const shapes = await page
    .locator(".legend .edge")
    .evaluateAll((edges) =>
      edges.map((edge) =>
        [getComputedStyle(edge.firstChild).strokeDasharray, edge.children[1].getAttribute("d")].join(),
      ),
    );
  expect(new Set(shapes).size).toBe(4);
});

test("a graph pans, zooms, fits, expands and shows whole", async ({ app, page }) => {
  await app.open();
  await expect(app.nodes).toHaveCount(8);
  const box = () => app.node(250).boundingBox();
  const first = await box();
  await app.button("Zoom in").click();
  expect((await box()).width).toBeGreaterThan(first.width * 1.2);
  await app.button("Fit the graph").click();
  expect(await box()).toEqual(first);
  await page.mouse.move(first.x - 80, first.y + 40);
  await page.mouse.down();
  await page.mouse.move(first.x - 30, first.y + 40);
  await page.mouse.up();
  expect((await box()).x).toBeCloseTo(first.x + 50);
  await app.node(45).dblclick();
  await expect(app.node(62)).toBeAttached();
  await page.getByLabel("States to show").selectOption("whole");
  await expect(app.nodes).toHaveCount(482);
});

test("states are coloured by mode and by worst case", async ({ app, page }) => {
  await app.open({ model: benchModel("line-4"), question: { event: "resume" }, view: { colour: "mode" } });
  await expect(page.getByRole("list", { name: "Legend" })).toContainText("mode runningmode stopped");
  await expect(app.node(0)).toHaveClass(/tint-0/);
  await page.getByLabel("Colour states by").selectOption("ticks");
  await expect(app.node(0)).toContainText("0 · ≤ 2");
});

test("a state is found by meaning or number, and inspected", async ({ app, page }) => {
  await app.open();
  await page.getByLabel("Find a state").fill("M2 down, LargeBuffer 3");
  await page.locator(".find .menu-item").first().click();
  await expect(app.graph.locator(".selected")).toHaveAccessibleName(/M2 down · R large · LargeBuffer 3/);
  await page.getByLabel("Find a state").fill("250");
  await app.button(/state 250$/, page.locator(".find")).click();
  await expect(app.answer).toContainText("State 250");
  await expect(app.answer.getByRole("list", { name: "Timers" })).toContainText("11 in 1");
  await expect(app.answer).toContainText("Force 23 ahead of tick.");
  await app.button("Why not 91?").click();
  await expect(app.answer).toContainText("91 is disabled in state 250 to keep LargeBuffer.");
});

test("1.7 million states can be browsed, solved and played", { tag: "@large" }, async ({ app, page }) => {
  await app.open({ model: benchModel("line-6") });
  await expect(app.status).toContainText("1,733,811 states");
  await app.tab("Show as", "Table").click();
  await expect(app.button("Inspect state 0")).toBeVisible();
  await app.region("States").evaluate((table) => table.scrollTo(0, table.scrollHeight));
  await app.button("Inspect state 1733810").click();
  expect(await app.region("States").locator("tr").count()).toBeLessThan(30);
  await app.button("Start here").click();
  await expect(app.answer).toContainText(/service can occur within \d+ ticks/);
  await page.getByLabel("Speed").selectOption("4");
  await app
    .button(/^Play (Path 1|Worst run)/)
    .first()
    .click();
  await expect(app.player).toContainText("Now service can occur.", { timeout: 60_000 });
  await expect(app.token).toHaveClass(/target/);
});

test("panes resize", async ({ app, page }) => {
  await app.open();
  const before = await app.region("Model").boundingBox();
  await page.mouse.move(before.width, 400);
  await page.mouse.down();
  await page.mouse.move(600, 400);
  await page.mouse.up();
  expect((await app.region("Model").boundingBox()).width).toBeCloseTo(600, 0);
});
