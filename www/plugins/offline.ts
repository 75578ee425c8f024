import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";

const WORKER = "offline.js";

/** Builds the service worker, and tells it which files make up this release. */
export function offline(source: string): Plugin {
  return {
    name: "offline",
    apply: "build",
    buildStart() {
      this.emitFile({ type: "chunk", id: source, fileName: WORKER });
    },
    writeBundle({ dir = "" }) {
      const all = readdirSync(dir, { recursive: true, encoding: "utf8" });
      const files = all.filter((file) => file !== WORKER && statSync(join(dir, file)).isFile()).sort();
      const version = files
        .reduce((hash, file) => hash.update(readFileSync(join(dir, file))), createHash("sha256"))
        .digest("hex")
        .slice(0, 16);
      const release = { version, files: ["./", ...files.map((file) => file.replaceAll("\\", "/"))] };
      writeFileSync(
        join(dir, WORKER),
        `const RELEASE = ${JSON.stringify(release)};\n${readFileSync(join(dir, WORKER), "utf8")}`,
      );
    },
  };
}
