import { defineConfig } from "@playwright/test";

// The address bar is a page of its own, which costs each test two seconds to draw.
const ADDRESS_BAR =
  "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI";
// Naming any features replaces Playwright's own list, so what its driving needs is named again.
const DRIVING =
  "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,PaintHolding,ThirdPartyStoragePartitioning";
const NETWORK =
  "AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch";

export default defineConfig({
  testMatch: "*.spec.js",
  timeout: 90_000,
  expect: { timeout: 20_000 },
  workers: 1,
  forbidOnly: true,
  reporter: [["list"], ["./support/skipped.js"]],
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 20_000,
    launchOptions: {
      executablePath: process.env.CHROMIUM,
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-sync",
        `--disable-features=${[ADDRESS_BAR, DRIVING, NETWORK]}`,
      ],
    },
  },
});
