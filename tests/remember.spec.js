// A chosen state means the same after an edit, and a run is whole at any length.

import { inflateRawSync } from "node:zlib";
import { expect, test } from "./support/app.js";
import { oven, pageModel } from "./support/models.js";

const from = (page) => page.getByLabel("From", { exact: true });
const after = (ticks) => new RegExp(`Oven is busy and .*elapsed\\(done\\) = ${ticks}\\b`);

async function rewrite(app, model) {
  await app.editor.press("ControlOrMeta+a");
  await app.paste(model);
}

/** More states come first in it, so every number changes its meaning. */
const renumbered = (model) =>
  `event pause prohibitible\n${model.replace("}", "  idle -> off : pause\n  off -> idle : pause\n}")}`;

async function shared(app) {
  await app.button("Share").click();
  const address = await app.page.getByLabel("Link").inputValue();
  await app.page.keyboard.press("Escape");
  return JSON.parse(inflateRawSync(Buffer.from(address.split("#v1:")[1], "base64url")));
}

test("Start there is still the worst state after an edit", async ({ app, page }) => {
  const model = pageModel("packaging-coarse");
  await app.open({ model, question: { event: "to_service" } });
  await app.button("Start there").click();
  await expect(page.getByLabel("any state: the worst case")).toBeChecked();
  await expect(app.status).toContainText("67,994 states");
  await rewrite(app, model.replace("done1 [12, 18]", "done1 [12, 14]"));
  // The answer before the edit is 79 ticks too, so the new supervisor must be there first.
  await expect(app.status).toContainText(/Supervisor: (?!67,994)[\d,]+ states/);
  await expect(app.answer.locator(".results:not(.stale)")).toContainText(
    "From any state, whatever the plant does, to_service can occur within 79 ticks.",
  );
  await expect(app.button(/^Worst run/)).toContainText("79 ticks");
});

test("numbers in an old link are pinned, follow an edit, and are missed when gone", async ({ app, page }) => {
  await app.open({ model: oven(6, 6), question: { from: 3, to: 5 }, view: { selected: 4, expanded: [2] } });
  await expect(app.answer).toContainText("state 5 is reached within 2 ticks");
  await expect(app.graph.locator(".selected")).toHaveAttribute("data-state", "4");
  await rewrite(app, renumbered(oven(6, 6)));
  await expect(app.answer).toContainText("state 6 is reached within 2 ticks");
  await expect(from(page)).toHaveValue("state 4");
  await expect(page.getByLabel("Target state")).toHaveValue("6");
  await expect(app.graph.locator(".selected")).toHaveAttribute("data-state", "5");
  expect(await shared(app)).toMatchObject({
    question: { from: null, to: null, where: after(2), reach: after(4) },
    view: { selected: after(3), expanded: [after(1)] },
  });

  await rewrite(app, oven(2, 2));
  await expect(app.answer).toContainText("The state chosen as the target no longer exists");
  await expect(app.region("Graphs")).toContainText("A state that you chose no longer exists.");
  await app.button("Undo").click();
  await expect(app.answer).toContainText("state 6 is reached within 2 ticks");
});

test("a typed number is pinned, across a reload and a rename", async ({ app, page }) => {
  await app.open({ model: oven(6, 6), question: { event: "switch" } });
  await from(page).fill("state 3");
  await expect(app.answer).toContainText("within 4 ticks");
  await rewrite(app, renumbered(oven(6, 9)));
  await page.reload();
  await expect(app.answer).toContainText("within 7 ticks");
  await app.tab("Ways to edit", "Events").click();
  await app.button("done", page.getByRole("group", { name: "Events" })).click();
  await app.answerDialog("baked through");
  await expect(app.button(/^Worst run/)).toContainText("baked through");
  await expect(app.answer).toContainText("within 7 ticks");
  await app.tab("Ways to edit", "Text").click();
  await rewrite(app, oven(1, 1));
  await expect(app.answer).toContainText("The state chosen as the source no longer exists");
});

test("a state of the timed graph stays selected across an edit", async ({ app }) => {
  await app.open({ model: oven(6, 6), view: { stage: "timed", selected: 4 } });
  await expect(app.graph.locator(".selected")).toHaveAttribute("data-state", "4");
  await rewrite(app, renumbered(oven(6, 6)));
  await expect(app.graph.locator(".selected")).toHaveAttribute("data-state", "5");
});

test("the simulator keeps its place across an edit, or says that it is gone", async ({ app, page }) => {
  await app.open({ model: oven(6, 6), view: { panel: "simulate" } });
  const timers = app.answer.getByRole("list", { name: "Timers" });
  for (const [event, left] of [
    ["start", 6],
    ["tick", 5],
    ["tick", 4],
  ]) {
    await page.getByRole("list", { name: "Next events" }).getByRole("button", { name: event }).click();
    await expect(timers).toContainText(`done in ${left}`);
  }
  await rewrite(app, renumbered(oven(9, 9)));
  await expect(timers).toContainText("done in 7");
  await rewrite(app, oven(1, 1));
  await expect(app.answer).toContainText("The state that the simulation had reached no longer exists");
  await app.button("Undo step").click();
  await expect(timers).toContainText("done due now");
});

for (const ticks of [3000, 300_000]) {
  const written = (count) => count.toLocaleString("en-US");
  test(`a wait of ${written(ticks)} ticks is explained, drawn and played whole`, async ({ app, page }) => {
    await app.open({
      model: oven(ticks, ticks),
      question: { after: "start", event: "switch" },
      view: { run: "guarantee" },
    });
    await expect(page.getByRole("list", { name: "Waits" })).toHaveText(
      `${written(ticks)} ticks before done: the lower bound of done [${ticks}, ${ticks}]`,
    );
    await expect(app.button(/^Worst run/)).toContainText(
      `${written(ticks)} ticks, 1 event tick×${written(ticks)} done`,
    );
    await expect(app.region("Timeline")).toContainText(`ticks 1–${written(ticks)}`);
    await page.getByLabel("Step", { exact: true }).fill(String(ticks - 7));
    await expect(app.player.locator(".clock")).toHaveText(`Clock ${written(ticks - 7)}`);
    await expect(app.player.getByRole("list", { name: "Timers" })).toContainText("done in 7");
    // The wait stays folded, and the token is at the very end of its last arrow.
    const offEnd = async () => {
      const [dot, head] = await Promise.all(
        [".token", ".edge.folded.on-run .head"].map((part) => app.graph.locator(part).last().boundingBox()),
      );
      return Math.hypot(dot.x - head.x, dot.y - head.y);
    };
    await expect(app.graph.locator(".edge.folded.on-run")).toHaveCount(Math.ceil(ticks / 20_000));
    await expect.poll(offEnd).toBeLessThan(30);
    await app.button("Step back").click();
    await expect(app.player.locator(".clock")).toHaveText("Clock 0");
    await app.button("Play").click();
    await expect(app.player).toContainText("Now switch can occur.");
    await expect(app.player.locator(".clock")).toHaveText(`Clock ${written(ticks)}`);
  });
}

test("a timer whose event is disabled is not called ready", async ({ app }) => {
  await app.open();
  const timers = app.player.getByRole("list", { name: "Timers" });
  await app.button("Step forward").click();
  await app.button("Step forward").click();
  await expect(timers).toContainText("91 wait over, but disabled");
  await app.button("Play").click();
  await expect(timers).toContainText("91 ready");
});
