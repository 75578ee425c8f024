// The wasm package as a program sees it, in a dedicated worker of each browser.

import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { benchModel, caseModel } from "./support/models.js";
import { ROOT, serve } from "./support/server.js";

const FACTORY = caseModel("small-factory");

/** Playwright drives only its own builds of Firefox, so Puppeteer drives the one that is installed. */
async function useFirefoxPage(use) {
  const { launch } = await import("puppeteer-core");
  const firefox = await launch({ browser: "firefox", executablePath: process.env.FIREFOX });
  await use(await firefox.newPage());
  await firefox.close();
}

const test = base.extend({
  page: ({ page }, use, { project }) => (project.name === "firefox" ? useFirefoxPage(use) : use(page)),
});

let site;
test.beforeAll(async () => {
  site = await serve(join(ROOT, "web/pkg/full"));
});
test.afterAll(() => site.close());

/** Runs `program(retick, input)` in a worker, and gives what it returns. It can see nothing else of this file. */
async function inWorker(page, program, input) {
  const source = `
    import initialise, * as retick from "${site.url}retick.js";
    onmessage = async ({ data }) => {
      try {
        await initialise();
        postMessage({ value: (${program})(retick, data) });
      } catch (error) {
        postMessage({ fault: String(error) });
      }
    };`;
  await page.goto(`${site.url}retick.js`);
  const { value, fault } = await page.evaluate(askWorker, { source, input });
  expect(fault).toBeUndefined();
  return value;
}

function askWorker({ source, input }) {
  const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(address, { type: "module" });
  return new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => resolve({ fault: message ?? "it did not start" });
    worker.postMessage(input);
  });
}

test("the package runs in a worker", async ({ page }) => {
  expect(await inWorker(page, () => globalThis instanceof WorkerGlobalScope)).toBe(true);
});

test("it solves with the native state numbers", async ({ page }) => {
  const solve = ({ Workspace }, model) =>
    new Workspace(model).solve({ event: "91", after: "tick 11 tick tick 30 tick 11 tick 31 22 tick 30" });
  const solution = await inWorker(page, solve, FACTORY);
  expect(solution.source).toBe(250);
  expect(solution.paths[0].events).toEqual(["23", "tick", "tick", "31"]);
});

test("it reports progress on a large model", async ({ page }) => {
  const synthesize = ({ Workspace }, model) => {
    const reports = [];
    const size = new Workspace(model, null, (progress) => reports.push(progress)).size("supervisor");
    return { size, reports };
  };
  const { size, reports } = await inWorker(page, synthesize, benchModel("line-5"));
  expect(size.states).toBe(136_087);
  expect(reports[0].phase).toBe("exploring");
});

test("model errors carry UTF-16 places", async ({ page }) => {
  const open = ({ Workspace }, model) => {
    try {
      return new Workspace(model);
    } catch (error) {
      return { isError: error instanceof Error, kind: error.kind, from: error.diagnostics[0].from };
    }
  };
  const thrown = await inWorker(page, open, "# 😀\nplant é {\n initial a\n a -> a : x\n}");
  expect(thrown).toEqual({ isError: true, kind: "model", from: 36 });
});

test("a limit or a bad argument leaves the workspace usable", async ({ page }) => {
  const sizes = ({ Workspace }, model) => {
    const workspace = new Workspace(model, { max_states: 100 });
    return ["supervisor", "nonsense", "activity"].map((stage) => {
      try {
        return workspace.size(stage).states;
      } catch ({ kind, states }) {
        return { kind, states };
      }
    });
  };
  expect(await inWorker(page, sizes, FACTORY)).toEqual([
    { kind: "state_limit", states: 100 },
    { kind: "input", states: null },
    18,
  ]);
});
