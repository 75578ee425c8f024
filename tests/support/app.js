import { readFile } from "node:fs/promises";
import { test as base, expect } from "@playwright/test";
import { link } from "./models.js";
import { serve } from "./server.js";

export { expect };

/** Marks an error that a test causes on purpose. */
export const PROVOKED = "provoked by the test";

/** The page as a user finds things on it. */
export class App {
  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.status = page.getByRole("status");
    this.editor = page.getByRole("textbox", { name: "Model text" });
    this.graph = page.locator(".canvas");
    this.answer = this.region("Answer");
    this.player = this.region("Player");
    this.nodes = this.graph.locator(".node");
    this.alert = page.getByRole("alert");
    this.paths = page.getByRole("list", { name: "Forcible paths" }).getByRole("listitem");
    this.token = this.graph.locator(".node.current");
  }

  async open(payload) {
    await this.page.goto(this.url + (payload ? link(payload) : ""));
    await expect(this.status).toContainText("Supervisor:");
  }

  button(name, within = this.page) {
    return within.getByRole("button", { name, exact: typeof name === "string" });
  }

  tab(list, name) {
    return this.page
      .getByRole("tablist", { name: list, exact: true })
      .getByRole("tab", { name, exact: true });
  }

  node(state) {
    return this.graph.locator(`.node[data-state="${state}"]`);
  }

  region(name) {
    return this.page.getByRole("region", { name, exact: true });
  }

  async menu(title, item) {
    await this.button(title).click();
    await this.page.locator(".menu-item", { hasText: item }).first().click();
  }

  /** The bytes of the file that an action saves. */
  async saved(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return readFile(await download.path());
  }

  /** The whole model. The editor itself draws only the lines in sight. */
  async text() {
    return String(await this.saved(() => this.page.keyboard.press("ControlOrMeta+s")));
  }

  async chooseEngine(engine, limit) {
    const dialog = this.page.getByRole("dialog");
    await this.button(/engine$/).click();
    await dialog.getByLabel("Engine", { exact: true }).selectOption(engine);
    if (limit) await dialog.getByLabel("State limit", { exact: true }).fill(String(limit));
    await this.button("Run", dialog).click();
  }

  async answerDialog(value) {
    await this.page.getByRole("dialog").locator("[data-first]").fill(value);
    await this.page.keyboard.press("Enter");
  }

  async paste(text) {
    await this.editor.evaluate((element, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, text);
  }

  async append(text) {
    await this.editor.press("ControlOrMeta+End");
    await this.paste(text);
  }
}

export const test = base.extend({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const site = await serve();
      await use(site);
      site.close();
    },
    { scope: "worker" },
  ],

  /** Fails the test if the page throws, or asks anything of another origin. */
  app: async ({ page, site }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on(
      "request",
      (request) =>
        /^http/.test(request.url()) && !request.url().startsWith(site.url) && faults.push(request.url()),
    );
    await use(new App(page, site.url));
    expect(faults.filter((fault) => !fault.includes(PROVOKED))).toEqual([]);
  },
});
