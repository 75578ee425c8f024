import { expect, test } from "./support/app.js";
import { caseModel } from "./support/models.js";

test("source and target are set by clicking, typing or simulating", async ({ app, page }) => {
  await app.open();
  const from = page.getByLabel("From", { exact: true });
  await app.node(247).click();
  await app.button("Start here").click();
  await expect(app.paths.first()).toContainText("2 ticks, 1 event tick tick 31");
  await app.node(315).click();
  await app.button("Make it the target").click();
  await expect(app.answer).toContainText("state 315 is reached within 1 tick");
  await from.fill("tick 13");
  await expect(app.answer).toContainText(
    "Event 2 of the trace, 13, cannot occur in state 1: only tick or 11 can.",
  );
  await from.fill("tick");
  await app.tab("Panels", "Simulate").click();
  await app.button(/^11 /).click();
  await app.button("Ask from here").click();
  await expect(from).toHaveValue("tick 11");
});

test("a guarantee without a path is said first", async ({ app, page }) => {
  await app.open({ model: caseModel("waiting") });
  await expect(app.answer.locator(".results > *").first()).toContainText(
    "within 4 ticks. No single path can be dictated",
  );
  await page.getByText("What stands in the way").click();
  await expect(page.getByRole("list", { name: "Obstacles" })).toContainText("tick may come first");
});

test("ranking and forcing change the answer", async ({ app, page }) => {
  await app.open({ model: caseModel("detour") });
  await expect(app.paths.first()).toContainText("3 ticks, 2 events");
  await page.getByLabel("Rank paths by").selectOption("events");
  await expect(app.paths.first()).toContainText("5 ticks, 1 event");
  await app.open({ model: caseModel("race") });
  await expect(app.paths.first()).toContainText("Needs strong forcing");
  await page.getByLabel("Forcing", { exact: true }).selectOption("weak");
  await expect(app.answer).toContainText("within 3 ticks");
});

test("the player steps, scrubs, plays and pauses, and the layout holds still", async ({ app, page }) => {
  await app.open({
    model: caseModel("small-factory"),
    question: { from: 250, event: "91" },
    view: { player: "components" },
  });
  const places = () =>
    app.nodes.evaluateAll((nodes) =>
      nodes.map((node) => JSON.stringify(node.querySelector(".body").getBoundingClientRect())),
    );
  const machine = page.getByRole("img", { name: "Diagram of M2" }).locator(".current text");
  await expect(machine).toHaveText("down");
  await expect(app.nodes).toHaveCount(8);
  const before = await places();
  await app.button("Step forward").click();
  await expect(app.player).toContainText("23 (M2 is repaired): Force 23 ahead of tick.");
  await expect(machine).toHaveText("idle");
  await expect(app.player.getByRole("list", { name: "Timers" })).toContainText("31 in 2");
  await page.getByLabel("Step", { exact: true }).fill("2");
  await expect(app.player.locator(".clock")).toHaveText("Clock 1");
  await expect(app.player.getByRole("list", { name: "Timers" })).toContainText("31 in 1");
  await app.button("Play").click();
  await expect(app.player).toContainText("Disable 11; only tick is left.");
  await app.button("Pause").click();
  await page.waitForTimeout(1500);
  await expect(app.token).toHaveAttribute("data-state", "31");
  await app.button("Play").click();
  await expect(app.token).toHaveAttribute("data-state", "45");
  await expect(machine).toHaveText("working");
  expect(await places()).toEqual(before);
});

for (const [reducedMotion, animations] of [
  ["no-preference", 1],
  ["reduce", 0],
]) {
  test(`with motion set to ${reducedMotion}, a step starts ${animations} animations of the token`, async ({
    app,
    page,
  }) => {
    await page.emulateMedia({ reducedMotion });
    await app.open();
    await page.getByLabel("Speed").selectOption("0.5");
    await expect(app.token).toBeVisible();
    await app.button("Step forward").click();
    await expect(app.token).toHaveAttribute("data-state", "247");
    expect(await app.graph.locator(".token").evaluate((token) => token.getAnimations().length)).toBe(
      animations,
    );
  });
}

test("the attraction field and the backtracking tree", async ({ app, page }) => {
  await app.open();
  await page.getByLabel("States to show").selectOption("field");
  await expect(app.graph.locator(".in-field")).toHaveCount(7);
  await app.tab("Show as", "Tree").click();
  const tree = app.region("Backtracking tree");
  await expect(tree.locator(".source")).toHaveCount(1);
  await expect(tree.locator(".pruned").first()).toContainText("pruned");
  await app.button(/, state 309,/, tree).click();
  await app.button(/, state 310,/, tree).click();
  await expect(tree.locator(".source")).toHaveCount(2);
});

test("the plant plays against the strategy, and the countdown holds", async ({ app, page }) => {
  await app.open({ model: caseModel("waiting"), view: { panel: "simulate" } });
  const countdown = page.locator(".countdown");
  await app.button("Reconfigure now").click();
  for (const [left, event] of [
    ["4 ticks", "tick"],
    ["3 ticks", "tick"],
    ["2 ticks", "tick"],
    ["1 tick", "finish"],
    ["1 tick", "tick"],
  ]) {
    await expect(countdown).toHaveText(`≤ ${left} to go`);
    await page.getByRole("list", { name: "Next events" }).getByRole("button", { name: event }).click();
    if (event === "finish") await expect(app.answer).toContainText("Job idle");
  }
  await expect(countdown).toHaveText("Arrived");
  await expect(app.answer).toContainText("4 of the 4 ticks promised have passed.");
  await app.button("Undo step").click();
  await expect(countdown).toHaveText("≤ 1 tick to go");
});
