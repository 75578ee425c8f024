// Figures of what is on screen, as SVG and as TikZ.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "./support/app.js";

const hasTex = spawnSync("kpsewhich", ["tikz.sty"]).status === 0;

const saved = async (app, item) => String(await app.saved(() => app.menu("Export", item)));

/** The named nodes of a picture, by name. */
const nodesOf = (tikz) =>
  new Map(
    [...tikz.matchAll(/\\node\[(.*?)\] \(([\w-]+)\) at \((.*?), (.*?)\) \{(.*)\};/g)].map(
      ([, styles, name, x, y, text]) => [name, { styles, x: Number(x), y: Number(y), text }],
    ),
  );

/** Compiles the first picture alone, and all of them inside a paper. Each must fit its page. */
function expectToCompile(pictures) {
  test.skip(!hasTex, "LaTeX with TikZ is missing");
  const cwd = test.info().outputDir;
  mkdirSync(cwd, { recursive: true });
  for (const [index, picture] of pictures.entries()) writeFileSync(`${cwd}/figure${index}.tex`, picture);
  const inputs = pictures.map((_, index) => `\\input{figure${index}}\\clearpage`).join("\n");
  writeFileSync(
    `${cwd}/paper.tex`,
    `\\documentclass[twocolumn]{article}\\usepackage{tikz}\\usetikzlibrary{arrows.meta}
\\begin{document}\n${inputs}\n\\end{document}`,
  );
  for (const [file, pages] of [
    ["figure0", 1],
    ["paper", pictures.length],
  ]) {
    const flags = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"];
    const { status, stdout } = spawnSync("pdflatex", [...flags, file], { cwd, encoding: "utf8" });
    expect(status, stdout).toBe(0);
    expect(stdout).toContain(`(${pages} page`);
    expect(stdout).not.toContain("Overfull");
  }
}

test("TikZ has the states on screen, in their places, with their names and the run", async ({
  app,
  page,
}) => {
  await app.open();
  await expect(app.token).toBeVisible();
  const tikz = await saved(app, "Graph as TikZ");
  const nodes = nodesOf(tikz);
  const onScreen = await app.nodes.evaluateAll((all) =>
    all.map((node) => {
      const { x, y, width, height } = node.querySelector(".body").getBoundingClientRect();
      const [name, onRun] = [`s${node.dataset.state}`, node.matches(".on-run")];
      return { name, onRun, x: x + width / 2, y: y + height / 2 };
    }),
  );
  expect([...nodes.keys()]).toEqual(onScreen.map(({ name }) => name));
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  const [first, last] = [onScreen[0], onScreen.at(-1)];
  const origin = nodes.get(first.name);
  const scale = apart(first, last) / apart(origin, nodes.get(last.name));
  for (const state of onScreen) {
    const { x, y, styles } = nodes.get(state.name);
    const place = { x: first.x + (x - origin.x) * scale, y: first.y - (y - origin.y) * scale };
    expect(apart(place, state)).toBeLessThan(2);
    expect(styles.includes("on run")).toBe(state.onRun);
  }
  expect(nodes.get("s250").text).toContain("M2 down");
  // A state whose successors are not drawn must not pass for a dead end.
  expect(tikz).toContain("{+4}");
  const arrows = tikz.match(/\\draw\[arrow.*/g);
  expect(arrows).toHaveLength(await page.locator(".canvas .edge").count());
  for (const arrow of arrows) expect(arrow).toMatch(/\] \(s\d+\S*\) .* \(s\d+\S*\);$/);
  expect(tikz).toMatch(/on run.*\] \(s250\S*\) .*\{23\} \(s247\S*\);/);
  // The whole supervisor is still to be had.
  expect((await saved(app, "TikZ, whole")).match(/\\node\[state/g)).toHaveLength(482);
});

test("a figure is the same from a dark page, and has no trace of the pointer or the player", async ({
  app,
  page,
}) => {
  await app.open();
  await expect(app.token).toBeVisible();
  const items = ["Graph as SVG", "Graph as TikZ", "Timeline as SVG", "Timeline as TikZ"];
  const light = [];
  for (const item of items) light.push(await saved(app, item));
  await page.emulateMedia({ colorScheme: "dark" });
  await app.node(247).click();
  for (const [index, item] of items.entries()) expect(await saved(app, item)).toBe(light[index]);
  expect(light.join()).not.toMatch(/halo|token|playhead|tabindex|color\(|var\(/);
});

test("every kind of figure has its states, compiles, and fits its page", async ({ app, page }) => {
  await app.open();
  await expect(app.token).toBeVisible();
  const pictures = [await saved(app, "Graph as TikZ"), await saved(app, "Timeline as TikZ")];
  expect(pictures[1]).toContain("{m2\\_first}");
  for (const [list, tab, item, sign, words] of [
    ["Show as", "Tree", "Tree", ".tree .node.source", /cut arrow.*\n.*cross line/],
    [
      "Show as",
      "Overview",
      "Overview",
      '[aria-label="Overview"] .node.on-run',
      /\{M2 down\}.*on run state.*\{23\} \(s\d+/s,
    ],
    ["Stages", "Components", "Graph", '.canvas .node:has-text("working")', /\(idle\S*\) .*\{11.* \(working/],
    ["Stages", "Local", "Graph", ".locals figure:last-of-type .node", /\{Preempt\\_93, 1 state\}/],
  ]) {
    await app.tab(list, tab).click();
    await expect(page.locator(sign).first()).toBeAttached();
    pictures.push(await saved(app, `${item} as TikZ`));
    expect(pictures.at(-1)).toMatch(words);
    expect(nodesOf(pictures.at(-1)).size).toBe(await page.locator(".diagram .node").count());
  }
  expect(pictures.join()).not.toMatch(/connector|halo|token/);
  expectToCompile(pictures);
});

test("no name can break the TikZ", async ({ app }) => {
  const names = ["\\end{x} % $&#^_~", '[*] "a--b" <|>', "é ą Þ αΩ Ж 日 😀", "};\\par ]"];
  const [a, b, c, d] = names.map((name) => `\`${name}\``);
  const model = `event ${a}, ${b}, ${c}, ${d} [0, 1]
plant ${a} {
  initial ${b}
  marked *
  ${b} -> ${c} : ${a}
  ${c} -> ${d} : ${b}
  ${d} -> ${a} : ${c}
  ${a} -> ${b} : ${d}
}`;
  await app.open({ model, question: { event: names[3] } });
  await expect(app.token).toBeVisible();
  const pictures = [await saved(app, "Graph as TikZ"), await saved(app, "Timeline as TikZ")];
  await app.tab("Stages", "Components").click();
  await expect(app.nodes).toHaveCount(4);
  pictures.unshift(await saved(app, "Graph as TikZ"));
  expect(pictures[0]).toContain("\\textbackslash{}end\\{x\\} \\%");
  expectToCompile(pictures);
});

test("a figure is exported from a pane that is out of sight, with all its labels", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 780 });
  await app.open();
  await expect(app.token).toBeAttached();
  const tikz = await saved(app, "Graph as TikZ");
  expect(nodesOf(tikz).size).toBe(await app.nodes.count());
  expect(nodesOf(tikz).get("s45").text).toContain("M2 working");
  expect(tikz).toMatch(/\{31\} \(s45/);
  await expect(app.alert).toHaveCount(0);
  await app.tab("Panes", "Model").click();
  expect(await saved(app, "Timeline as SVG")).toContain(">LargeBuffer</text>");
});
