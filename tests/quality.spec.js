// Accessibility, safety and weight.

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "./support/app.js";
import { expectAccessible } from "./support/axe.js";
import { ROOT } from "./support/server.js";

const TOUR = [
  [
    ["Panels", "State"],
    ["Ways to edit", "Events"],
    ["Show as", "Table"],
  ],
  [
    ["Panels", "Simulate"],
    ["Views of the run", "Components"],
  ],
  [
    ["Panels", "Answer"],
    ["Show as", "Tree"],
  ],
  [
    ["Panels", "Analyse"],
    ["Stages", "Components"],
    ["Ways to edit", "Text"],
  ],
];

async function tour(app, look) {
  await expect(app.token).toBeVisible();
  await look("the first screen");
  for (const tabs of TOUR) {
    for (const [list, name] of tabs) await app.tab(list, name).click();
    await look(tabs.join());
  }
}

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme });
    await app.open();
    await tour(app, (view) => expectAccessible(page, view));
    for (const name of ["Examples", "Open", "Export", "Share", "Help"]) {
      await app.button(name).click();
      await expectAccessible(page, name);
      await page.keyboard.press("Escape");
    }
    await app.append("event unused\n");
    await expect(page.getByRole("list", { name: "Problems" })).toBeVisible();
    await expectAccessible(page, "a warning");
  });
}

test("the main flow works by keyboard alone", async ({ app, page }) => {
  const { keyboard } = page;
  const tabTo = async (target) => {
    for (
      let presses = 0;
      presses < 80 && !(await target.evaluate((element) => element === document.activeElement));
      presses++
    )
      await keyboard.press("Tab");
    await expect(target).toBeFocused();
  };
  await app.open();
  await tabTo(app.button("Examples"));
  for (const key of ["Enter", "ArrowDown", "ArrowDown", "ArrowDown", "Enter"]) await keyboard.press(key);
  await expect(app.status).toContainText("10 states");
  await tabTo(app.editor);
  await keyboard.press("ControlOrMeta+End");
  await keyboard.type("spec NoHop { initial s\nmarked *\nalphabet hop1 }");
  await expect(app.status).toContainText("8 states");
  await expect(app.nodes).toHaveCount(8);
  await tabTo(app.node(0));
  for (const key of ["ArrowDown", "Enter"]) await keyboard.press(key);
  await tabTo(app.button("Start here"));
  await keyboard.press("Enter");
  await expect(app.paths).toHaveText([/4 ticks, 1 event/]);
  await tabTo(app.button("Play Path 1"));
  await keyboard.press("Enter");
  await expect(app.player).toContainText("Now switch can occur.");
  await tabTo(app.button("Share"));
  await keyboard.press("Enter");
  await expect(page.getByLabel("Link")).toBeFocused();
});

test("names and descriptions stay text", async ({ app, page }) => {
  const [image, dot] = ["<img onerror=x src>", '"]; </svg>&'];
  const model = `# ${image}
event \`${image}\`, \`${dot}\` [1, inf] prohibitible forcible "${image}"
plant \`${dot}\` {
  initial \`${image}\`
  marked *
  \`${image}\` -> \`${dot}\` : \`${image}\`
  \`${dot}\` -> \`${image}\` : \`${dot}\`
}`;
  await app.open({ model, question: { event: dot } });
  await expect(app.paths.first()).toContainText(image);
  await expect(app.graph).toContainText(image);
  const svg = String(await app.saved(() => app.menu("Export", "Graph as SVG")));
  const exported = await page.evaluate((source) => {
    const root = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    return { text: root.textContent, strays: root.querySelectorAll("img, parsererror").length };
  }, svg);
  expect(exported).toEqual({ text: expect.stringContaining(image), strays: 0 });
  await tour(app, async () => {
    await expect(app.answer).toContainText(image);
    await expect(page.locator("[onerror]")).toHaveCount(0);
  });
});

test("the content security policy blocks inline script, and the notices are there", async ({
  page,
  site,
  request,
}) => {
  await page.goto(site.url);
  const ran = await page.evaluate(() => {
    document.body.append(
      Object.assign(document.createElement("script"), { textContent: "window.ran = true" }),
    );
    return "ran" in window;
  });
  expect(ran).toBe(false);
  const notices = await (await request.get(`${site.url}third-party-notices.txt`)).text();
  for (const name of ["preact", "@codemirror/view", "Graphviz", "wasm-bindgen", "fixedbitset"])
    expect(notices).toContain(name);
});

test("the first screen needs at most 600 kB gzipped, the layout engine aside", async ({ app, page }) => {
  const files = new Set();
  page.on("request", (request) => files.add(request.url().slice(app.url.length) || "index.html"));
  await app.open();
  await expect(app.token).toBeVisible();
  const needed = [...files].filter((file) => !file.includes("layout.worker"));
  expect(needed.filter((file) => /\.wasm$|workspace\.worker/.test(file))).toHaveLength(2);
  const bytes = needed.reduce(
    (sum, file) => sum + gzipSync(readFileSync(`${ROOT}/www/dist/${file}`)).length,
    0,
  );
  console.log(`first screen: ${bytes} bytes gzipped`);
  expect(bytes).toBeLessThanOrEqual(600_000);
});

test("a phone shows one pane at a time, and nothing sticks out", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 780 });
  await app.open();
  await app.button("Play Path 1").click();
  await expect(app.player).toContainText("Now 91 can occur.");
  await expect(app.token).toBeInViewport();
  for (const name of ["Model", "Graph", "Answer"]) {
    await app.tab("Panes", name).click();
    await expect(page.locator(".pane:visible")).toHaveCount(1);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  }
  await expectAccessible(page, "a phone");
});
