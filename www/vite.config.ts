import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { thirdPartyNotices } from "./plugins/notices.ts";
import { offline } from "./plugins/offline.ts";
import { policy } from "./plugins/policy.ts";
import { split } from "./plugins/split.ts";

const beside = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  // Relative addresses let the site work under any path of any host.
  base: "./",
  resolve: {
    alias: {
      retick: beside("../web/pkg/full/retick.js"),
      "retick-slim": beside("../web/pkg/slim/retick.js"),
      "d3-interpolate": beside("src/diagram/unanimated.ts"),
      "d3-transition": beside("src/diagram/unanimated.ts"),
    },
  },
  plugins: [
    split("@codemirror/view/dist/index.js", /tooltip|panel|dialog/i),
    split("fflate/esm/browser.js", /^(?!Inflate$|deflateSync$)/),
    policy(),
    thirdPartyNotices(beside(".")),
    offline(beside("offline/offline.ts")),
  ],
  worker: { format: "es" },
  build: { target: "es2023", chunkSizeWarningLimit: 1500, assetsInlineLimit: 0 },
});
