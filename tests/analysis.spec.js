// The guarantee, projection, localization, timing, explanations and the self-check.

import { expect, test } from "./support/app.js";
import { caseModel } from "./support/models.js";

test("the guarantee, its worst state and its strategy", async ({ app }) => {
  await app.open();
  await expect(app.answer).toContainText("Whatever the plant does, 91 can occur within 2 ticks.");
  await expect(app.answer).toContainText("from all 482 states. The worst, state 480, needs 16 ticks.");
  await app.button("Start there").click();
  await expect(app.button(/^Worst run/)).toContainText("16 ticks");
  const rows = String(await app.saved(() => app.menu("Export", "Strategy as CSV")))
    .trim()
    .split("\n");
  expect([rows.length, rows[251].split(",").slice(2, 6)]).toEqual([483, ["2", "4", "force", "23"]]);
  const { strategy } = JSON.parse(await app.saved(() => app.menu("Export", "Strategy as JSON")));
  expect(Math.max(...strategy.map((decision) => decision.worst_ticks))).toBe(16);
});

test("a losing source shows the loop that holds it", async ({ app }) => {
  await app.open({ model: caseModel("small-factory-untimed"), question: { event: "21" } });
  await expect(app.answer).toContainText("The plant can hold the system in the loop 11 12 13 for ever.");
  await expect(app.player).toContainText("Losing play");
});

test("the two orders of projection and solving are compared", async ({ app }) => {
  await app.open({ model: caseModel("waiting") });
  await app.tab("Panels", "Analyse").click();
  await expect(app.region("Tick projection")).toContainText(
    "only the projection has a path. Removing tick removes a rival.",
  );
  await app.button("Show the projection").click();
  await expect(app.nodes).toHaveCount(3);
});

test("local automata are listed, replayed, drawn and saved", async ({ app }) => {
  await app.open();
  await app.tab("Panels", "Analyse").click();
  const section = app.region("Decentralized control");
  await expect(section).toContainText("13 local automata with 62 states");
  await expect(section).toContainText("every local automaton accepts each path");
  await app.button("Control_13").click();
  await expect(app.nodes).toHaveCount(7);
  const model = String(await app.saved(() => app.button("Save the localized model").click()));
  await app.open({ model });
  await expect(app.tab("Stages", "Supervisor")).toHaveAttribute("aria-selected", "true");
  await expect(app.answer).toContainText("Control_11");
  await expect(app.status).toContainText("482 states");
});

test("the timing breakdown names the bound, and has a lane for each block", async ({ app, page }) => {
  await app.open();
  await expect(page.getByRole("list", { name: "Waits" })).toHaveText(
    "2 ticks before 31: the lower bound of 31 [2, inf]",
  );
  await expect(app.region("Timeline").getByRole("img")).toHaveAccessibleName(
    /^M1: idle\. M2: down, idle, working\. R: large\. LargeBuffer: 1, 0/,
  );
});

test("an empty supervisor is traced to its spec", async ({ app, page }) => {
  await app.open({ model: caseModel("cell-deadline-6") });
  await expect(app.status).toContainText("0 states");
  await expect(page.getByRole("list", { name: "Causes" }).getByRole("listitem").last()).toContainText(
    "that breaks Deadline",
  );
});

test("the control table leads to the reason for a preempted tick", async ({ app, page }) => {
  await app.open({ model: caseModel("pedestrian") });
  await app.tab("Panels", "Analyse").click();
  await app.button("Show the control table").click();
  await expect(app.region("States").locator("tbody tr")).toHaveCount(1);
  await expect(app.region("States").locator("td").last()).toHaveText("jump");
  await app.button("Inspect state 1").click();
  await app.button("Why not tick?").click();
  await expect(page.getByRole("list", { name: "Causes" })).toContainText(
    "can do pass and it cannot be disabled, but that breaks JumpFirst",
  );
});

test("the self-check runs by itself on a small model", async ({ app }) => {
  await app.open();
  await app.tab("Panels", "Analyse").click();
  await expect(app.region("Self-check")).toContainText("controllable, nonblocking and within the specs");
});
