import { readdirSync, readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import pinned from "./pinned/61183ed/stored.json" with { type: "json" };
import { expect, test } from "./support/app.js";
import { caseModel, link } from "./support/models.js";
import { ROOT } from "./support/server.js";

test("a bad link gets a clear message, and the page still works", async ({ app, page }) => {
  const bomb = deflateRawSync(`{"model":"${" ".repeat(200_000_000)}"}`).toString("base64url");
  for (const [hash, message] of [
    [pinned.bareLink.slice(0, -9), "cut off or damaged"],
    [pinned.bareLink.replace(/(?<=^.{40})..../, "!!!!"), "cut off or damaged"],
    [link({ text: "plant" }), "holds no model"],
    ["#v2:abc", "newer Retick"],
    [`#v1:${bomb}`, "more than 16 MB"],
  ]) {
    await page.goto(app.url + hash);
    await expect(app.alert).toContainText(message);
    await expect(app.status).toContainText("482 states");
    await app.button("Dismiss").click();
  }
});

test("nonsense in a link's question and view is ignored", async ({ app }) => {
  await app.open({
    model: caseModel("detour"),
    question: { after: 5, from: -1, event: {} },
    view: { stage: 7, paths: 1e9, expanded: [1e12, "x"], run: 99, selected: 1e6 },
  });
  await expect(app.paths).toHaveCount(5);
  await expect(app.nodes).toHaveCount(10);
});

test("a long link comes with a warning and the file", async ({ app, page }) => {
  const noise = Array.from({ length: 300 }, (_, line) => `# ${Math.sin(line)}\n`).join("");
  await app.open({ model: caseModel("race") + noise });
  await app.button("Share").click();
  await expect(page.getByRole("dialog")).toContainText("Mail and chat programs may cut");
  expect(String(await app.saved(() => app.button("Save the file").click()))).toBe(caseModel("race") + noise);
});

test("a .tdes file opens", async ({ app, page }) => {
  await app.open();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), app.menu("Open", "Open files")]);
  await chooser.setFiles(`${ROOT}/crate/tests/cases/cell.tdes`);
  await expect(app.status).toContainText("108 states");
  expect(String(await app.saved(() => app.menu("Export", "Model as .tdes")))).toBe(caseModel("cell"));
});

test("graph and timeline export as SVG and PNG", async ({ app }) => {
  await app.open();
  await expect(app.token).toBeVisible();
  for (const [name, words] of [
    ["Graph", "M1 idle · M2 down"],
    ["Timeline", "m2_first"],
  ]) {
    const svg = String(await app.saved(() => app.menu("Export", `${name} as SVG`)));
    expect(svg).toContain(`>${words}</text>`);
    expect(svg).not.toContain("var(");
    const png = await app.saved(() => app.menu("Export", `${name} as PNG`));
    expect([String(png.subarray(1, 4)), png.readUInt32BE(16)]).toEqual([
      "PNG",
      2 * /width="(\d+)"/.exec(svg)[1],
    ]);
    expect(png.length).toBeGreaterThan(10_000);
  }
});

test("every example opens on an answer, with no warning", async ({ app, page }) => {
  await app.open();
  const files = readdirSync(`${ROOT}/crate/models`);
  expect(files.length).toBeGreaterThanOrEqual(8);
  for (const file of files) {
    const heading = readFileSync(`${ROOT}/crate/models/${file}`, "utf8").split("\n")[0];
    await app.menu("Examples", heading.split(": ")[1]);
    await expect(app.editor).toContainText(heading);
    await expect(app.answer.locator(".figures")).toBeVisible();
    await expect(app.token).toBeVisible();
    await expect(page.getByRole("list", { name: "Problems" })).toBeHidden();
  }
});

test("the models in the help are ones that work", async ({ app, page }) => {
  await app.open();
  await app.button("Help").click();
  const examples = page.getByRole("dialog").locator("pre");
  await expect(examples).toHaveCount(2);
  const [model, larger] = await examples.allTextContents();
  await page.keyboard.press("Escape");
  await app.open({ model });
  await expect(app.answer).toContainText("switch can occur within 4 ticks");
  await app.open({ model: larger });
  await expect(app.editor).toContainText("template Machine");
  await expect(app.status).toContainText(/Supervisor: [1-9].* ms/);
  await expect(page.getByRole("list", { name: "Problems" })).toBeHidden();
});
