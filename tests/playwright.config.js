import { defineConfig } from "@playwright/test";

// The address bar is a page of its own, which costs each test two seconds to draw.
const ADDRESS_BAR =
  "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI";
// Naming any features replaces Playwright's own list, so what its driving needs is named again.
const DRIVING =
  "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,PaintHolding,ThirdPartyStoragePartitioning";
const NETWORK =
  "AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch";

export const VIEWPORT = { width: 1440, height: 900 };
export const CHROMIUM = {
  executablePath: process.env.CHROMIUM,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-sync",
    `--disable-features=${[ADDRESS_BAR, DRIVING, NETWORK]}`,
  ],
};

/** The installs and the largest models. */
const RELEASE_ONLY = ["install.spec.js", "large.spec.js"];

export default defineConfig({
  testMatch: "*.spec.js",
  timeout: 90_000,
  expect: { timeout: 20_000 },
  fullyParallel: true,
  workers: "100%",
  forbidOnly: true,
  reporter: [["list"], ["./support/skipped.js"]],
  use: {
    viewport: VIEWPORT,
    actionTimeout: 20_000,
    // Each fresh context would copy the whole site into the offline cache. The tests of that cache allow it.
    serviceWorkers: "block",
  },
  projects: [
    {
      name: "page",
      testIgnore: RELEASE_ONLY,
      use: {
        launchOptions: { ...CHROMIUM, executablePath: process.env.HEADLESS_CHROMIUM ?? process.env.CHROMIUM },
      },
    },
    {
      name: "release",
      // The main job is done once more, in the whole browser and with the offline cache.
      testMatch: [...RELEASE_ONLY, "main-job.spec.js"],
      // One at a time: the installs share a target folder, and each large model takes gigabytes.
      workers: 1,
      use: { launchOptions: CHROMIUM, serviceWorkers: "allow" },
    },
    { name: "firefox", testMatch: "boundary.spec.js", workers: 1, use: { launchOptions: CHROMIUM } },
  ],
});
