// Long work: each answer as soon as it exists, a Cancel that loses little, and nothing long unasked.

import { expect, test } from "./support/app.js";
import { caseModel, faultModel } from "./support/models.js";
import { watchWorkers } from "./support/workers.js";

const RUN = "Run (this may take a while)";

function periodic(period) {
  const ticks = Array.from({ length: period }, (_, at) => `t${at} -> t${at + 1} : tick\n`).join("");
  return `event go [0, inf] prohibitible forcible
event back [1, 1]
plant P {\n initial a\n marked a\n a -> b : go\n b -> a : back\n}
spec Period {\n initial t0\n marked *\n${ticks}t${period} -> t0 : go\n}`;
}

test("the guarantee shows while the paths are sought, and outlives their Cancel", async ({ app, page }) => {
  const workers = await watchWorkers(page, ["solve"]);
  await app.open();
  await expect(app.answer).toContainText("91 can occur within 2 ticks.");
  await expect(app.answer).toContainText("Still searching");
  await app.button("Cancel").click();
  await expect(app.region("Paths to come")).toContainText("Cancelled, so this is not known.");
  await expect(app.answer.locator(".results:not(.stale) .figures")).toContainText(
    /≤ 2 ticks.*Best pathnot known/,
  );
  await expect(app.player).toContainText("Worst run");
  await expect(app.token).toBeVisible();
  expect(await workers.count("solve")).toBe(1);
  await workers.stall([]);
  await app.button("Run again").click();
  await expect(app.paths.first()).toContainText("23 tick tick 31");
});

test("a cancelled guarantee is not a no, and is not started again unasked", async ({ app, page }) => {
  const workers = await watchWorkers(page, ["guarantee"]);
  await app.open();
  await app.button("Cancel").click();
  await expect(app.answer).toContainText("Cancelled, so this is not known.");
  await expect(app.nodes.first()).toBeVisible();
  expect(await workers.count("guarantee")).toBe(1);
  await workers.stall([]);
  await app.button("Run again").click();
  await expect(app.answer).toContainText("within 2 ticks");
});

test("a new question does not wait for the paths of the one before", async ({ app, page }) => {
  const workers = await watchWorkers(page, ["solve"]);
  await app.open();
  await expect(app.answer).toContainText("Still searching");
  await workers.stall([]);
  await page.getByLabel("From", { exact: true }).fill("state 247");
  await expect(app.paths.first()).toContainText("2 ticks, 1 event tick tick 31");
});

test("an analysis does not hold up the answer, and its Cancel keeps the supervisor", async ({
  app,
  page,
}) => {
  const workers = await watchWorkers(page, ["localize"]);
  await app.open();
  await app.tab("Panels", "Analyse").click();
  await expect(app.region("Self-check")).toContainText("nonblocking");
  await app.tab("Panels", "Answer").click();
  await page.getByLabel("From", { exact: true }).fill("state 247");
  await expect(app.paths.first()).toContainText("2 ticks, 1 event tick tick 31");
  await app.button("Cancel").click();
  await app.tab("Panels", "Analyse").click();
  const section = app.region("Decentralized control");
  await expect(section).toContainText("Cancelled");
  await workers.stall([]);
  await app.button("Run again", section).click();
  await expect(section).toContainText("13 local automata");
  expect(await workers.count("synthesize")).toBe(1);
});

test("a long localization waits to be asked for, in the panel and from a link", async ({ app, page }) => {
  const workers = await watchWorkers(page, ["localize"]);
  await app.open({ model: periodic(2000), view: { panel: "analyse", stage: { local: 0 } } });
  await expect(app.button(RUN, app.graph)).toBeVisible();
  const start = app.button(RUN, app.region("Decentralized control"));
  await expect(start).toBeVisible();
  expect(await workers.count("localize")).toBe(0);
  await start.click();
  await expect(app.button("Cancel")).toBeVisible();
  await expect.poll(() => workers.count("localize")).toBeGreaterThan(0);
});

test("a small supervisor with a huge projection is not projected unasked", async ({ app }) => {
  // With the tick hidden, one must remember which of the last 24 events were `a`.
  const chain = Array.from({ length: 24 }, (_, at) => `s${at} -> s${at + 1} : a, b\n`).join("");
  const model = `event a, b\nplant P {\n initial z\n marked s24\n z -> z : a, b\n z -> y : tick\n y -> s0 : a\n${chain}}`;
  await app.open({ model, view: { panel: "analyse" } });
  await expect(app.button(RUN, app.region("Tick projection"))).toBeVisible();
  await expect(app.region("Self-check")).toContainText("nonblocking");
});

test("the check that time can pass holds up nothing, and says when it did not end", async ({ app, page }) => {
  await watchWorkers(page, ["checkTime"]);
  await app.open({ model: caseModel("detour") });
  await expect(app.token).toBeVisible();
  await page.getByLabel("Rank paths by").selectOption("events");
  await expect(app.paths.first()).toContainText("5 ticks, 1 event");
  await app.button("Cancel").click();
  await expect(page.getByRole("list", { name: "Problems" })).toHaveText(
    "Not decided: whether time can stop. Cancelled.",
  );
});

test("a model in which time can stop gets the warning", async ({ app, page }) => {
  await app.open({ model: "event spin [0, 0]\nplant P {\n initial a\n marked a\n a -> a : spin\n}\n" });
  await expect(page.getByRole("list", { name: "Problems" }).getByRole("listitem")).toHaveText([
    /^Warning.*time/i,
  ]);
});

test("a model too large for that check is solved, and the check is not decided", async ({ app, page }) => {
  const spinner = "\nevent spin\nplant Spinner {\n initial a\n marked a\n a -> a : spin\n}\n";
  await app.open({ model: faultModel("check-limit") + spinner });
  await expect(page.getByRole("list", { name: "Problems" })).toContainText(
    "Not decided: whether time can stop. The model is too large for that check.",
  );
});

test("one long path beside a dead end is found, with its guarantee", async ({ app }) => {
  await app.open({ model: faultModel("paths-quadratic") });
  await expect(app.paths).toHaveText([/30,000 ticks/]);
  await expect(app.answer).toContainText("within 30,000 ticks");
});

test("a search for paths that reached its limit says that there may be more", async ({ app, page }) => {
  // The page's limit takes too long to reach, so the worker's reply is altered on its way.
  await page.addInitScript(() => {
    const mark = (value) => {
      if (value?.cut_short === false)
        Object.assign(value, { cut_short: true, summary: "There may be more." });
      else if (value && typeof value === "object") Object.values(value).forEach(mark);
    };
    window.Worker = class extends Worker {
      constructor(...parameters) {
        super(...parameters);
        this.addEventListener("message", ({ data }) => mark(data));
      }
    };
  });
  await app.open();
  await expect(app.paths.first()).toContainText("23 tick tick 31");
  await expect(app.answer).toContainText("There may be more.");
});
