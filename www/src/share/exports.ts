// Automata and strategies as files.

import { zipSync } from "fflate";
import type { Format, Question, Stage, StrategyFormat } from "retick";
import type { Engine } from "../engine/client";
import { runErrand } from "../engine/errand";
import { blockOf, localOf, stage } from "../state/view";
import { download } from "../ui/download";
import { clearNotices, notify } from "../ui/Notices";

export type Selection = "shown" | "components" | "locals";

export const saveStrategy = (question: Question, format: StrategyFormat) =>
  runErrand(async (engine) =>
    download(`strategy.${format}`, (await engine.ask("strategy", question, format)) as BlobPart[]),
  );

/** Most formats have no place for the role, so a spec's file says it in its name. */
type Chosen = [name: string, stage: Stage, isSpec?: boolean];

async function chosen(selection: Selection, shown: Stage, engine: Engine): Promise<Chosen[]> {
  if (selection === "shown" && typeof shown === "string") return [[shown, shown]];
  const areLocals = selection === "shown" ? localOf(shown) !== null : selection === "locals";
  const all: Chosen[] = areLocals
    ? (await engine.ask("localize")).locals.map(({ name }, local) => [name, { local }, true])
    : (await engine.ask("outline")).blocks.map(({ name, role }, block) => [name, { block }, role === "spec"]);
  return all.filter((_, index) => selection !== "shown" || index === (localOf(shown) ?? blockOf(shown)));
}

/** One automaton is a file, with its mapping of names beside it. Several are a zip archive. */
export function saveAutomata(selection: Selection, format: Format, extension: string) {
  const shown = stage.peek();
  clearNotices();
  return runErrand(async (engine) => {
    const files = new Map<string, BlobPart[]>();
    const [stems, losses] = [new Set<string>(), new Set<string>()];
    for (const [name, each, isSpec] of await chosen(selection, shown, engine)) {
      // A name must not reach outside the archive, nor clash where letter case is ignored.
      let stem = name.slice(0, 60).replace(/[^\p{L}\p{N}]/gu, "_") + (isSpec ? ".spec" : "");
      while (stems.has(stem.toLowerCase())) stem += `_${stems.size}`;
      stems.add(stem.toLowerCase());
      const [chunks, report] = await engine.ask("export", each, format);
      files.set(`${stem}.${extension}`, chunks as BlobPart[]);
      if (report.mapping) files.set(`${stem}.${extension}.names.csv`, [report.mapping]);
      for (const loss of report.losses) losses.add(loss);
    }
    if (files.size === 0) notify("This model has no such automata.");
    else if (selection === "shown") for (const [name, parts] of files) download(name, parts);
    else download(`${selection}.zip`, [await zipped(files)]);
    if (losses.size > 0) notify(`A .${extension} file does not hold ${[...losses].join("; nor ")}.`);
  });
}

async function zipped(files: Map<string, BlobPart[]>) {
  const entries = [...files].map(
    async ([name, parts]) => [name, new Uint8Array(await new Blob(parts).arrayBuffer())] as const,
  );
  return zipSync(Object.fromEntries(await Promise.all(entries)), { level: 1 }) as BlobPart;
}
