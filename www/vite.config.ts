import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { thirdPartyNotices } from "./plugins/notices.ts";
import { offline } from "./plugins/offline.ts";
import { policy } from "./plugins/policy.ts";

const beside = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  // Relative addresses let the site work under any path of any host.
  base: "./",
  resolve: {
    alias: {
      retick: beside("../web/pkg/full/retick.js"),
      "retick-slim": beside("../web/pkg/slim/retick.js"),
    },
  },
  plugins: [policy(), thirdPartyNotices(beside(".")), offline(beside("offline/offline.ts"))],
  worker: { format: "es" },
  build: { target: "es2023", chunkSizeWarningLimit: 1500, assetsInlineLimit: 0 },
});
