import axe from "axe-core";
import { expect } from "./app.js";

export async function expectAccessible(page, view) {
  await page.waitForFunction(() => !document.querySelector('[aria-busy="true"], .stale'));
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => axe.run());
  const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    grave.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    ),
    view,
  ).toEqual([]);
}
