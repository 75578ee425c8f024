// The supervisor's states in groups.

import { expect, test } from "./support/app.js";
import { expectAccessible } from "./support/axe.js";
import { benchModel } from "./support/models.js";

const group = (app, name) => app.nodes.filter({ has: app.page.locator("title", { hasText: name }) });

for (const engine of ["explicit", "symbolic"]) {
  test(`the overview groups the Small Factory, shows the run, and leads down to a state (${engine})`, async ({
    app,
    page,
  }) => {
    await app.open();
    await app.chooseEngine(engine);
    await expect(app.button(`${engine} engine`)).toBeVisible();
    await app.tab("Show as", "Overview").click();
    await expect(app.graph).toContainText("482 states in 18 groups");
    await expect(group(app, "R large · M1 idle · M2 down")).toHaveClass(/current/);
    await expect(app.graph.locator(".edge.on-run")).toHaveCount(2);
    await app.button("Step forward").click();
    await expect(group(app, "R large · M1 idle · M2 idle")).toHaveClass(/current/);

    await page.getByLabel("Group states").selectOption("mode");
    await expect(app.nodes).toHaveCount(2);
    await expect(group(app, "R large")).toContainText("303 states · ≤ 16");
    await group(app, "R large").click();
    await expect(app.region("Chosen group")).toContainText("303 states, at most 16 ticks");
    await expectAccessible(page, "the overview");
    await app.button("Look inside").click();
    await expect(app.graph).toContainText("303 states in");

    await page.getByLabel("Group states").selectOption("parts");
    await app.button("M1").click();
    await expect(app.graph).toContainText("303 states in 3 groups");
    await page.reload();
    await expect(app.graph).toContainText("303 states in 3 groups");
    await group(app, /≤ 16/).first().press("Enter");
    await app.button("Start there", app.region("Chosen group")).click();
    await expect(app.answer).toContainText("≤ 16 ticks");
    await app.button("Leave R is large").click();
    await expect(app.graph).toContainText("482 states in");
    await app.nodes.first().click();
    await app.button("Show its worst state").click();
    await expect(app.graph.locator(".node.selected")).toBeVisible();
    await expect(app.tab("Panels", "State")).toHaveAttribute("aria-selected", "true");
  });
}

test("the overview covers a supervisor that is too large to list", async ({ app }) => {
  await app.open({
    model: benchModel("line-10"),
    question: { event: "service" },
    view: { display: "overview" },
  });
  await expect(app.graph).toContainText(/39,021,686,000 states in \d+ groups/);
  await group(app, "≤ 81").first().dblclick();
  await expect(app.button("All states")).toBeVisible();
  await expect(app.graph).not.toContainText("39,021,686,000");
  await expect(group(app, "≤ 81").first()).toBeVisible();
});
