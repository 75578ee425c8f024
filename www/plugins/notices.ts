import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Plugin } from "vite";

interface Package {
  name: string;
  version: string;
  license: string;
  folder: string;
}

const PREAMBLE = `Retick is under the MIT licence. This site also contains the following software.

The package @viz-js/viz contains Graphviz (Eclipse Public License; source and licence at
https://graphviz.org) and Expat (MIT licence; https://libexpat.github.io) in object form.
The engine contains parts of the Rust standard library (MIT or Apache-2.0; https://www.rust-lang.org).`;

function npmPackages(www: string): Package[] {
  const lock: { packages: Record<string, { version: string; license: string; dev?: boolean }> } = JSON.parse(
    readFileSync(join(www, "package-lock.json"), "utf8"),
  );
  const shipped = Object.entries(lock.packages).filter(([path, { dev }]) => path && !dev);
  return shipped.map(([path, entry]) => ({
    ...entry,
    name: path.replace(/.*node_modules\//, ""),
    folder: join(www, path),
  }));
}

function crates(www: string): Package[] {
  const cargo = (line: string) =>
    execFileSync("cargo", line.split(" "), { cwd: www, encoding: "utf8", maxBuffer: 1 << 28 });
  const linked = cargo(
    "tree --locked -p retick-web --target wasm32-unknown-unknown -e normal,no-proc-macro --prefix none",
  ).split("\n");
  const { packages }: { packages: (Package & { source: string | null; manifest_path: string })[] } =
    JSON.parse(cargo("metadata --locked --format-version 1 --filter-platform wasm32-unknown-unknown"));
  return packages
    .filter(
      ({ name, version, source }) =>
        source && linked.some((line) => `${line} `.startsWith(`${name} v${version} `)),
    )
    .map((each) => ({ ...each, folder: dirname(each.manifest_path) }));
}

/** Packages with the very same licence text share one copy of it. */
function notices(packages: Package[]) {
  const byText = new Map<string, string[]>();
  for (const { name, version, license, folder } of packages) {
    const files = readdirSync(folder).filter(
      (file) => /^(licen[cs]e|copying)/i.test(file) && !/apache/i.test(file),
    );
    const text = files.map((file) => readFileSync(join(folder, file), "utf8").trim()).join("\n\n");
    byText.set(text, [...(byText.get(text) ?? []), `${name} ${version} (${license})`]);
  }
  return [PREAMBLE, ...[...byText].map(([text, names]) => `${names.join("\n")}\n\n${text}`)].join(
    `\n\n${"-".repeat(80)}\n`,
  );
}

export const thirdPartyNotices = (www: string): Plugin => ({
  name: "third-party-notices",
  apply: "build",
  generateBundle() {
    // The mark tells a browser that this is UTF-8, where the host does not.
    this.emitFile({
      type: "asset",
      fileName: "third-party-notices.txt",
      source: `\uFEFF${notices([...npmPackages(www), ...crates(www)])}\n`,
    });
  },
});
