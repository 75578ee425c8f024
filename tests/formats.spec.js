import { existsSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "./support/app.js";
import { caseModel } from "./support/models.js";
import { ROOT } from "./support/server.js";

const AGV = `${ROOT}/../shared/corpus/tct64`;

async function pick(app, files) {
  const [chooser] = await Promise.all([app.page.waitForEvent("filechooser"), app.menu("Open", "Open files")]);
  await chooser.setFiles(files);
}

test("the AGV files import as one model", async ({ app, page }) => {
  test.skip(!existsSync(AGV), "the corpus is absent");
  await app.open();
  const names = "AGV1 AGV2 AGV3 AGV4 AGV5 Z1SPEC Z2SPEC Z3SPEC Z4SPEC WS1SPEC WS2SPEC WS3SPEC".split(" ");
  await pick(
    app,
    names.map((name) => `${AGV}/${name}.DES`),
  );
  await expect(page.getByLabel("Role of Z1SPEC.DES")).toHaveValue("spec");
  await app.button("Open as one model").click();
  await expect(app.status).toContainText("6,910 states");
});

test("a UTF-16 model opens like the clean one, and its export imports", async ({ app }) => {
  await app.open();
  const buffer = Buffer.from(`\uFEFF${caseModel("cell").replaceAll("\n", "\r\n")}`, "utf16le");
  await pick(app, { name: "cell.tdes", mimeType: "text/plain", buffer });
  await expect(app.status).toContainText("108 states");
  expect(await app.text()).toBe(caseModel("cell"));
  const exported = await app.saved(() => app.menu("Export", "libFAUDES"));
  await pick(app, { name: "loop.gen", mimeType: "text/plain", buffer: exported });
  await app.button("Open as one model").click();
  await expect(app.editor).toContainText("plant Supervisor");
  await expect(app.status).toContainText("108 states, 144 transitions");
});

test("pasted cells set the bounds, and comments stay", async ({ app, page }) => {
  await app.open({ model: caseModel("waiting") });
  await app.menu("Open", "Paste time bounds");
  await page.getByLabel(/Time bounds/).fill("Event\tLower\tUpper\nFINISH\t1\t5\n");
  await expect(app.button("Add to the model")).toBeEnabled();
  await app.button("Add to the model").click();
  await expect(app.answer).toContainText("within 6 ticks");
  await expect(app.editor).toContainText("# The job ends");
  await app.editor.press("ControlOrMeta+z");
  expect(await app.text()).toBe(caseModel("waiting"));
});

test("all components and all local automata export at once, and import as the same supervisor", async ({
  app,
  page,
}) => {
  await app.open({ model: caseModel("small-factory-untimed") });
  const exported = async (label) => {
    await app.button("Export").click();
    await page.getByLabel("What to export").selectOption({ label });
    const archive = unzipSync(await app.saved(() => app.button(/libFAUDES/).click()));
    return Object.entries(archive).map(([name, bytes]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(bytes),
    }));
  };
  const machines = (await exported("All components, zipped")).filter(({ name }) => /^M\d\.gen$/.test(name));
  const locals = await exported("All local automata, zipped");
  expect(machines).toHaveLength(2);
  await pick(app, [...machines, ...locals]);
  for (const { name } of locals) await page.getByLabel(`Role of ${name}`).selectOption("spec");
  await app.button("Open as one model").click();
  await expect(app.editor).toContainText("plant M1");
  await expect(app.status).toContainText("12 states, 24 transitions");
});
