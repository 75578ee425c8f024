// What runs in Chromium: the built site, as a user has it, on a host with no special headers.

import { readFileSync } from "node:fs";
import { chromium, expect } from "@playwright/test";
import { CHROMIUM, VIEWPORT } from "../playwright.config.js";
import { App } from "../support/app.js";
import { link } from "../support/models.js";
import { serve } from "../support/server.js";
import { median } from "./report.js";

const PAGE_LIMIT = 10_000_000;
const SETTLING_MS = 1000;
const PATIENCE = { timeout: 600_000 };

/** The worker times itself from the text to the size, and the page shows that in its status line. */
async function shown(app) {
  const pattern = /([\d,]+) states, ([\d,]+) transitions · ([\d.]+) (ms|s)$/;
  // Waiting inside the page, since polling from here would take a core from the worker.
  const text = await app.status.evaluate(
    (status, source) =>
      new Promise((resolve) => {
        const check = () => new RegExp(source).test(status.textContent) && resolve(status.textContent);
        new MutationObserver(check).observe(status, { characterData: true, childList: true, subtree: true });
        check();
      }),
    pattern.source,
  );
  const [, states, transitions, time, unit] = pattern.exec(text).map((part) => part.replaceAll(",", ""));
  await expect(app.button("Cancel")).toHaveCount(0, PATIENCE);
  return { states: +states, transitions: +transitions, seconds: time / (unit === "ms" ? 1000 : 1) };
}

export class Browser {
  static async launch() {
    return Object.assign(new Browser(), { site: await serve() });
  }

  /** A new browser each time, so that nothing has been compiled before. */
  async visit(hash, work) {
    const browser = await chromium.launch(CHROMIUM);
    const app = new App(await browser.newPage({ viewport: VIEWPORT }), this.site.url);
    await app.page.goto(this.site.url + hash);
    return work(app).finally(() => browser.close());
  }

  /**
   * Three cases, in seconds. `linked` is a link on a first visit, where the page's own start competes for the
   * cores. `opened` is the model's first run in a page that has loaded, and `edited` the runs after edits.
   */
  async synthesis(file, states) {
    const hash = link({ model: readFileSync(file, "utf8"), view: { engine: "explicit" } });
    const [linked, opened, edited, runs] = [[], [], [], states > PAGE_LIMIT ? 1 : 5];
    const firstRun = async (app) => {
      if (states > PAGE_LIMIT) await app.button("Raise and run").first().click(PATIENCE);
      return shown(app);
    };
    for (let visit = 0; visit < runs; visit++) {
      linked.push(await this.visit(hash, firstRun));
      await this.visit("", async (app) => {
        // The page has loaded once its offline copy is stored.
        await app.page.waitForFunction(() => navigator.serviceWorker.controller);
        await app.page.waitForTimeout(SETTLING_MS);
        await app.page.evaluate(goTo, hash);
        opened.push(await firstRun(app));
        await app.page.waitForTimeout(SETTLING_MS);
        await app.append("\n");
        edited.push(await shown(app));
      });
    }
    return {
      ...opened[0],
      times: [opened, edited, linked].map((all) => median(all.map(({ seconds }) => seconds))),
    };
  }

  /** A paste recomputes at once, where typing first waits for a pause. Each one changes the answer. */
  keystroke() {
    return this.visit("", async (app) => {
      await shown(app);
      const [model, seconds] = [await app.text(), []];
      for (let edit = 0; edit < 21; edit++) {
        const lower = edit % 2 === 0 ? 3 : 2;
        await app.editor.press("ControlOrMeta+a");
        await app.page.waitForTimeout(500);
        const change = {
          text: model.replace("event 31 [2,", `event 31 [${lower},`),
          answer: `within ${lower} ticks`,
        };
        seconds.push(await app.editor.evaluate(pasteAndWait, change));
      }
      return median(seconds);
    });
  }

  close() {
    this.site.close();
  }
}

function goTo(hash) {
  return new Promise((resolve) => {
    addEventListener("hashchange", () => resolve());
    location.hash = hash;
  });
}

function pasteAndWait(editor, { text, answer }) {
  const [clipboardData, start] = [new DataTransfer(), performance.now()];
  const pane = document.querySelector("[aria-label=Answer]");
  clipboardData.setData("text/plain", text);
  editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!pane.textContent.includes(answer)) return;
      observer.disconnect();
      resolve((performance.now() - start) / 1000);
    });
    observer.observe(pane, { characterData: true, childList: true, subtree: true });
  });
}
