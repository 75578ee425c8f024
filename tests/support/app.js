import { test as base, expect } from "@playwright/test";
import { link } from "./models.js";
import { serve } from "./server.js";

export { expect };

/** The page as a user finds things on it. */
export class App {
  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.status = page.getByRole("status");
    this.editor = page.getByRole("textbox", { name: "Model text" });
    this.graph = page.locator(".canvas");
    this.answer = page.getByRole("region", { name: "Answer" });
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
    expect(faults).toEqual([]);
  },
});
