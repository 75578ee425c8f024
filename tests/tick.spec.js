// The offer of a coarser tick.

import { expect, test } from "./support/app.js";
import { link, oven } from "./support/models.js";
import { watchWorkers } from "./support/workers.js";

const OVEN = { model: `tick 1 ms\n${oven("4.25 s", "6.1 s")}`, question: { event: "switch", where: "true" } };

const offerOn = (page) => page.getByRole("note", { name: "A coarser tick" });

test("at a limit, one click takes a tick that fits, and Undo takes it back", async ({ app, page }) => {
  await app.open(OVEN);
  await app.chooseEngine("explicit", 20);
  await expect(offerOn(page)).toContainText("the upper bound of done from 6.1 s to 6.5 s");
  await app.button("Use a tick of 500 ms").click();
  await expect(app.answer).toContainText("switch can occur within 13 ticks (6.5 s)");
  await expect(offerOn(page)).toBeHidden();
  await app.editor.press("ControlOrMeta+z");
  await expect(app.editor).toContainText("tick 1 ms");

  await app.editor.press("ControlOrMeta+a");
  await app.paste(oven(4250, 6100));
  await expect(offerOn(page)).toContainText("the bounds are bare numbers of ticks");
  await expect(offerOn(page).getByRole("button")).toHaveCount(0);
});

test("long work gets the offer beside its progress, and Cancel leaves it", async ({ app, page }) => {
  const workers = await watchWorkers(page, ["synthesize"]);
  await page.clock.install();
  await page.goto(app.url + link(OVEN));
  await expect.poll(() => workers.count("synthesize")).toBe(1);
  await page.clock.fastForward(4000);
  await expect(offerOn(page)).toContainText("No duration is rounded");
  await app.button("Cancel").click();
  await expect(app.status).toHaveText("Cancelled.");

  await workers.stall([]);
  await app.button("Use a tick of 50 ms").click();
  await expect(app.answer).toContainText("switch can occur within 122 ticks (6.1 s)");
  await expect(offerOn(page)).toBeHidden();
});
