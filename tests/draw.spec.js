import { expect, test } from "./support/app.js";
import { expectAccessible } from "./support/axe.js";
import { benchModel, link } from "./support/models.js";

const LAMP = `# A lamp
event light [1, inf] prohibitible forcible "the lamp comes on"
event fade [2, 3] # by itself
event cool

plant Lamp {
  initial dark # at first
  marked dark
  dark -> lit : light
  lit -> warm : fade # slowly
  warm -> dark : cool
}
`;
const PLACES = "\n# layout Lamp: dark 0 0, lit 220 0, warm 220 120\n";
const DIAGRAM = { stage: { block: 0 } };

const state = (app, name) =>
  app.nodes.filter({ has: app.page.locator("text").and(app.page.getByText(name, { exact: true })) });
const arrow = (app, event) => app.graph.locator(".edge", { hasText: event });
const undo = (app) => app.page.keyboard.press("ControlOrMeta+z");

async function settled(app) {
  await expect(app.page.locator('dialog, .canvas[aria-busy="true"], .canvas .stale-mark')).toHaveCount(0);
}

async function open(app, model) {
  await app.open({ model, view: DIAGRAM });
  await expect(app.nodes.first()).toBeVisible();
  await settled(app);
}

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

const onScreen = (app, name) => middleOf(state(app, name).locator(".body"));
const expectAt = (app, name, x, y) =>
  expect(state(app, name)).toHaveAttribute("transform", `translate(${x},${y})`);
const expectText = (app, text) => expect.poll(() => app.text()).toBe(text);

function expectNear(point, wanted) {
  expect(Math.hypot(point[0] - wanted[0], point[1] - wanted[1])).toBeLessThan(3);
}

async function dragFrom({ page: { mouse } }, from, to) {
  await mouse.move(...from);
  await mouse.down();
  await mouse.move(...to, { steps: 4 });
  await mouse.up();
}

async function fillArrow(app, { event, lower, upper, flags = [] }) {
  const dialog = app.page.getByRole("dialog");
  await dialog.getByLabel("Event", { exact: true }).fill(event);
  if (lower) await dialog.getByLabel("Lower bound", { exact: true }).fill(lower);
  if (upper) await dialog.getByLabel("Upper bound", { exact: true }).fill(upper);
  for (const flag of flags) await dialog.getByRole("checkbox", { name: flag }).check();
  await app.button(/^(Add|Change)$/, dialog).click();
}

test("a timed model is drawn from nothing, and answers", async ({ app, page }) => {
  await app.open();
  await app.menu("Open", "New model");
  await expect(app.graph).toContainText("Double-click anywhere to add a state.");
  await expect(app.status).toContainText("Supervisor: 1 state");
  await expect(page.locator(".callout.bad, .problems .error, .problems .warning")).toHaveCount(0);
  await expectAccessible(page, "the empty diagram");
  const blank = await app.text();

  const [x, y] = await middleOf(app.graph);
  await page.mouse.dblclick(x - 150, y);
  await app.answerDialog("idle");
  expectNear(await onScreen(app, "idle"), [x - 150, y]);
  await page.mouse.dblclick(x + 150, y);
  await page.keyboard.press("Enter");
  await state(app, "s1").dblclick();
  await app.answerDialog("busy");
  expectNear(await onScreen(app, "busy"), [x + 150, y]);

  const connect = async (from, to) => {
    await settled(app);
    await state(app, from).hover();
    await dragFrom(app, await middleOf(page.locator(".connector circle")), await onScreen(app, to));
  };
  await connect("idle", "busy");
  await expectAccessible(page, "the dialog of an arrow");
  await fillArrow(app, { event: "start", lower: "1", flags: ["Prohibitible", "Forcible"] });
  await expect(arrow(app, "start")).toHaveText("start [1, ∞]");
  await connect("busy", "idle");
  await fillArrow(app, { event: "finish", lower: "2", upper: "4" });
  await expect(arrow(app, "finish")).toHaveText("finish [2, 4]");
  expectNear(await onScreen(app, "idle"), [x - 150, y]);

  await app.button("How soon can finish occur?").click();
  await expect(app.answer).toContainText("finish can occur within 3 ticks");
  await expectAccessible(page, "a drawn model");
  expect(await app.text()).toContain("event start [1, inf] prohibitible forcible\nevent finish [2, 4]\n");
  for (let action = 0; action < 5; action++) await undo(app);
  expect(await app.text()).toBe(blank);
  await expect(app.button("Add the first state")).toBeVisible();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true });

  test("a model is drawn and moved by touch", async ({ app, page }) => {
    await app.open();
    await app.menu("Open", "New model");
    await app.button("Add the first state").tap();
    await app.answerDialog("on");
    await app.button("Draw transition").tap();
    await state(app, "on").tap();
    await fillArrow(app, { event: "blink", lower: "2", upper: "3" });
    await expect(arrow(app, "blink")).toBeVisible();
    await settled(app);

    const [x, y] = await onScreen(app, "on");
    const device = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => device.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", { x, y });
    for (const step of [20, 40, 60]) await touch("touchMove", { x: x + step, y });
    await touch("touchEnd");
    expect(await app.text()).toContain("# layout Machine: on ");
    expectNear(await onScreen(app, "on"), [x + 60, y]);

    await app.button("Add state").tap();
    await app.answerDialog("off");
    await expect(state(app, "off")).toBeInViewport({ ratio: 1 });
    await app.button("Undo").tap();
    await app.button("How soon can blink occur?").tap();
    await expect(app.answer.getByText("can occur within 2 ticks")).toBeVisible();
  });
});

test("an arrow dropped on the blank makes a state, and bad bounds change nothing", async ({ app, page }) => {
  await open(app, LAMP + PLACES);
  await state(app, "dark").click();
  const place = [(await onScreen(app, "dark"))[0], (await onScreen(app, "warm"))[1]];
  await dragFrom(app, await middleOf(page.locator(".connector circle")), place);
  await page.getByLabel("New state", { exact: true }).fill("broken");
  await fillArrow(app, { event: "blow", lower: "soon" });
  await expect(app.alert).toHaveText("soon is not a whole number of ticks.");
  await fillArrow(app, { event: "blow", lower: "5", upper: "2" });
  await expect(app.alert).toContainText("lower bound 5 is above the upper bound 2");
  expect(await app.text()).toBe(LAMP + PLACES);
  await fillArrow(app, { event: "blow", upper: "7" });
  expectNear(await onScreen(app, "broken"), place);
  expect(await app.text()).toMatch(/event blow \[5, 7\].*dark -> broken : blow.*, broken 0 120\n$/s);
  await undo(app);
  expect(await app.text()).toBe(LAMP + PLACES);
});

test("an arrow is edited and redirected, each in one step that keeps the comments", async ({ app, page }) => {
  const model = LAMP + PLACES;
  await open(app, model);
  const changesTo = async (text) => {
    await expectText(app, text);
    await undo(app);
    expect(await app.text()).toBe(model);
    await settled(app);
  };
  const edit = () => arrow(app, "fade").locator("text").dblclick();
  await edit();
  await expect(page.getByLabel("Upper bound", { exact: true })).toHaveValue("3");
  await fillArrow(app, { event: "fade", upper: "9" });
  await changesTo(model.replace("[2, 3]", "[2, 9]"));

  await edit();
  await fillArrow(app, { event: "dim", upper: "4" });
  await changesTo(model.replace(": fade", ": dim").replace("event cool\n", "event cool\nevent dim [2, 4]\n"));

  await edit();
  await fillArrow(app, { event: "dim", upper: "4", flags: ["Rename fade everywhere"] });
  await changesTo(model.replaceAll("fade", "dim").replace("[2, 3]", "[2, 4]"));

  for (const [end, line] of [
    ["end", "lit -> dark : fade"],
    ["start", "dark -> warm : fade"],
  ]) {
    await arrow(app, "fade").locator("text").click();
    await dragFrom(
      app,
      await middleOf(page.locator(`.connector.${end} circle`)),
      await onScreen(app, "dark"),
    );
    await changesTo(model.replace("lit -> warm : fade", line));
  }
});

test("the keyboard moves, renames and deletes a state, and redirects an arrow", async ({ app, page }) => {
  await open(app, LAMP + PLACES);
  const { keyboard } = page;
  await state(app, "lit").focus();
  await keyboard.press("Shift+ArrowRight");
  await keyboard.press("Shift+ArrowUp");
  await expectAt(app, "lit", 240, -20);
  for (const key of ["Shift+ArrowRight", "Shift+ArrowLeft"]) {
    for (let step = 0; step < 12; step++) await keyboard.press(key);
    await expect(state(app, "lit")).toBeInViewport({ ratio: 0.5 });
  }
  await keyboard.press("F2");
  await app.answerDialog("on");
  await expect(state(app, "on")).toBeFocused();
  await app.button("Edit fade → warm").press("Enter");
  await page.getByRole("dialog").getByLabel("Target").press("d");
  await app.button("Change").press("Enter");
  await expect(app.editor).toContainText("on -> dark : fade # slowly");
  await settled(app);
  await state(app, "warm").press("Delete");
  await expect(app.nodes).toHaveCount(2);
  expect(await app.text()).toMatch(/\n# layout Lamp: dark 0 0, on 240 -20\n$/);
});

test("a moved state stays through edits, a reload and a link, and the others stay put", async ({
  app,
  page,
}) => {
  await open(app, LAMP);
  const [dark, lit] = [await onScreen(app, "dark"), await onScreen(app, "lit")];
  const wanted = [lit[0] + 47, lit[1] + 61];
  await dragFrom(app, lit, wanted);
  expectNear(await onScreen(app, "lit"), wanted);
  expectNear(await onScreen(app, "dark"), dark);
  const text = await app.text();
  const [, x, y] = /^\n# layout Lamp: dark \S+ \S+, lit (\S+) (\S+), warm \S+ \S+\n$/.exec(
    text.slice(LAMP.length),
  );

  await app.editor.getByText("marked dark").click();
  await page.keyboard.press("End");
  await app.paste("\n  lit -> off : cool");
  await expect(state(app, "off")).toBeVisible();
  expectNear(await onScreen(app, "lit"), wanted);
  await page.reload();
  await expectAt(app, "lit", x, y);
  await app.button("Share").click();
  await expect(page).toHaveURL(/#v1:/);
  const visitor = await (await page.context().browser().newContext()).newPage();
  await visitor.goto(page.url());
  await expect(visitor.locator(`.canvas .node[transform="translate(${x},${y})"]`)).toContainText("lit");
  await visitor.context().close();

  await page.keyboard.press("Escape");
  await app.button("Arrange").click();
  expect(await app.text()).toBe(LAMP.replace("marked dark", "marked dark\n  lit -> off : cool"));
});

test("a move does not disturb a synthesis under way", async ({ app, page }) => {
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    window.syntheses = 0;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.path?.[0] === "synthesize") window.syntheses++;
      postMessage.call(this, message, ...rest);
    };
  });
  await page.goto(app.url + link({ model: benchModel("line-7"), view: { ...DIAGRAM, engine: "explicit" } }));
  await expect(app.button("Cancel")).toBeVisible();
  await app.nodes.first().press("Shift+ArrowDown");
  expect(await app.text()).toContain("# layout ");
  await undo(app);
  expect(await app.text()).not.toContain("# layout ");
  expect(await page.evaluate(() => window.syntheses)).toBe(1);
});

test("places follow odd names, pass over damage, and go with their component", async ({ app, page }) => {
  const note = "# layout Lamp: as on the whiteboard\n";
  const spec = "spec S {\n  # layout S: s 5 5\n  initial s\n  marked s\n}\n";
  await open(app, `${LAMP}${spec}${note}# layout Lamp: dark 0 0, lit 220 0, warm NaN 1e99, \`, gone 1\n`);
  await expectAt(app, "lit", 220, 0);
  await expect(state(app, "warm")).toBeVisible();
  await state(app, "lit").dblclick();
  await app.answerDialog("a, `b`: 1 2");
  await expectAt(app, "a, `b`: 1 2", 220, 0);
  await page.keyboard.press("Escape");
  await app.button("Rename Lamp").click();
  await app.answerDialog("my: lamp");
  await expect(app.tab("Components", "my: lamp")).toBeVisible();
  await expectAt(app, "a, `b`: 1 2", 220, 0);
  const text = await app.text();
  expect(text).toContain(`}\n${note}# layout \`my: lamp\`: dark 0 0, \`a, \`\`b\`\`: 1 2\` 220 0\n`);

  await app.button("Delete my: lamp").click();
  await expect(app.alert).toContainText("my: lamp is the only plant");
  await app.tab("Components", "S").click();
  await expectAt(app, "s", 5, 5);
  await app.nodes.press("Shift+ArrowDown");
  await page.keyboard.press("Escape");
  await app.button("Delete S").click();
  await expect(app.tab("Components", "my: lamp")).toHaveAttribute("aria-selected", "true");
  expect(await app.text()).not.toMatch(/spec S|layout S/);
  await undo(app);
  expect(await app.text()).toBe(`${text.replace("  # layout S: s 5 5\n", "")}# layout S: s 5 25\n`);

  await page.keyboard.press("ControlOrMeta+y");
  await expect(app.tab("Components", "S")).toHaveCount(0);
  await app.button("Delete my: lamp").click();
  await expect(app.button("Add the first state")).toBeVisible();
  expect(await app.text()).not.toContain("my: lamp");
});

test("a state that is renamed in a template keeps its place in every copy", async ({ app }) => {
  const model = `for i in 1..2 {
  event go.i
  plant M.i {
    initial here
    marked *
    here -> there : go.i
  }
}
plant Other {
  initial there
  marked *
}
# layout M.1: here 0 0, there 150 0
# layout M.2: here 0 0, there 0 150
# layout Other: there 7 7
`;
  await open(app, model);
  await state(app, "there").dblclick();
  await app.answerDialog("away");
  await expectText(app, model.replace("-> there", "-> away").replaceAll(", there", ", away"));
});

test("arrows go round states, and no label covers a state or another label", async ({ app, page }) => {
  await open(
    app,
    `event next, back, skip, reset, stay [1, 2]
event hold, jump [0, inf] prohibitible
plant Row {
  initial a
  marked *
  a -> b : next
  a -> b : jump
  b -> a : back
  b -> c : next
  a -> c : skip
  c -> a : reset
  c -> c : stay
  c -> c : hold
}
# layout Row: a 0 0, b 200 0, c 400 0
`,
  );
  await expectAt(app, "c", 400, 0);
  await expect(app.graph.locator(".edge")).toHaveCount(8);
  const clashes = await page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(`.canvas ${selector}`)];
    const [states, labels] = [all(".node .body"), all(".edge text")];
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const covered = (box, among) => among.some((other) => meet(box, other.getBoundingClientRect()));
    const crosses = (line) =>
      Array.from({ length: 50 }, (_, step) => {
        const { x, y } = line.getPointAtLength((line.getTotalLength() * (step + 1)) / 50);
        const point = new DOMPoint(x, y).matrixTransform(line.getScreenCTM());
        return new DOMRect(point.x, point.y, 0, 0);
      }).some((dot) => covered(dot, states));
    const covers = (label) =>
      covered(label.getBoundingClientRect(), [...states, ...labels.filter((other) => other !== label)]);
    return [...all(".edge .line").filter(crosses), ...labels.filter(covers)].map(
      (each) => each.closest(".edge").textContent,
    );
  });
  expect(clashes).toEqual([]);
});

test("a figure has the moved states and the bounds, and no handle", async ({ app, page }) => {
  await open(app, LAMP + PLACES);
  await state(app, "lit").press("Shift+ArrowUp");
  await expect(page.locator(".connector")).toBeVisible();
  const svg = String(await app.saved(() => app.menu("Export", "SVG")));
  expect(svg).toContain("translate(220,-20)");
  expect(svg).toContain("fade [2, 3]");
  expect(svg).not.toContain("Drag to");
});
