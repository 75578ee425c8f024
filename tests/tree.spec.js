// The drawn backtracking tree.

import { expect, test } from "./support/app.js";
import { expectAccessible } from "./support/axe.js";
import { oven } from "./support/models.js";

async function openTree(app, payload) {
  await app.open(payload);
  await app.tab("Show as", "Tree").click();
  const tree = app.region("Backtracking tree");
  await expect(tree.locator(".node.source")).toHaveCount(1);
  return tree;
}

test("pruned branches are marked, can be left out, and are exported", async ({ app, page }) => {
  const tree = await openTree(app);
  const drawn = tree.locator(".diagram");
  await expect(drawn.locator(".edge.cut .cross").first()).toBeVisible();
  await expect(tree.getByRole("list", { name: "Legend" })).toContainText("pruned");
  await expectAccessible(page, "the tree");
  const svg = String(await app.saved(() => app.menu("Export", "Tree as SVG")));
  for (const word of ["source", "target", "250", "tick"]) expect(svg).toContain(`>${word}</text>`);
  const proper = await drawn.locator(".proper, .source").count();
  await page.getByLabel("Hide pruned").check();
  await expect(drawn.locator(".pruned, .repeated, .cut")).toHaveCount(0);
  await expect(drawn.locator(".proper, .source")).toHaveCount(proper);
});

test("the keyboard walks, closes and opens the tree", async ({ app, page }) => {
  const tree = await openTree(app);
  const [focused, first] = [tree.locator(".node:focus"), tree.locator(".diagram .node").first()];
  await first.focus();
  for (let step = 0; step < 4; step++) await page.keyboard.press("ArrowDown");
  await expect(focused).toHaveAccessibleName(/state 250, before 23, the source/);
  await expect(tree).toContainText("state 250 is the source");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await expect(focused).toHaveAttribute("aria-expanded", "false");
  await expect(tree.locator(".node.source")).toHaveCount(0);
  await page.keyboard.press("ArrowDown");
  await expect(tree.locator(".node.source")).toHaveCount(1);
  const targets = await tree.locator(".target").count();
  await app
    .button(/^Show \d+ more/, tree)
    .last()
    .press("Enter");
  await expect(tree.locator(".target")).toHaveCount(targets + 12);
  await expect(focused).toBeInViewport();
});

test("a long wait is one arrow, which can be spelt out", async ({ app }) => {
  const model = oven(120, 120);
  const tree = await openTree(app, { model, question: { after: "start", event: "switch" } });
  const labels = tree.locator(".diagram .edge text");
  await expect(labels.filter({ hasText: "tick×" })).toHaveText("tick×120");
  expect(await tree.locator(".diagram .node").count()).toBeLessThan(8);
  await tree.locator(".node.source").click();
  await app.button("Spell out the wait").click();
  await expect(labels.filter({ hasText: "tick×" })).toHaveText("tick×115");
  await expect(tree.locator(".node.source")).toHaveCount(1);
});
