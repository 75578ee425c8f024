// Models at and past what the explicit engine can hold in a tab.

import { expect, test } from "./support/app.js";
import { benchModel, link } from "./support/models.js";

const PATIENCE = { timeout: 240_000 };
test.describe.configure({ timeout: 600_000 });

async function openPastLimit(app, model, limit) {
  await app.page.goto(app.url + link({ model, view: { engine: "explicit" } }));
  await app.chooseEngine("explicit", 1000);
  await expect(app.answer).toContainText("limit of 1,000 states");
  await app.answer.getByLabel("State limit").fill(String(limit));
  await app.button("Raise and run", app.answer).click();
}

test("twenty million states synthesize once the limit is raised, with progress and Cancel", async ({
  app,
  page,
}) => {
  await openPastLimit(app, benchModel("line-7"), 50_000_000);
  await expect(page.getByText(/exploring: \d+,\d{3},\d{3} so far/)).toBeVisible();
  await app.button("Cancel").click();
  await expect(app.status).toHaveText("Cancelled.");
  await app.button("Run again").click();
  await expect(app.status).toContainText("20,415,524 states, 77,720,886 transitions", PATIENCE);
  await expect(app.answer).toContainText("There is a guarantee from all 20,415,524 states", PATIENCE);
});

test("a model too large for a tab gets the count and the command, and the text is intact", async ({
  app,
}) => {
  const model = benchModel("line").replace("const N = 3", "const N = 8");
  await openPastLimit(app, model, 1_000_000_000);
  await expect(app.answer).toContainText(
    /too large for a browser tab: memory ran out at \d\d,\d{3},\d{3} states/,
    PATIENCE,
  );
  await expect(app.answer).toContainText("retick synth model.tdes --max-states");
  expect(await app.text()).toBe(model);
  await app.editor.press("ControlOrMeta+a");
  await app.paste(benchModel("line-4"));
  await expect(app.status).toContainText("11,560 states");
});
