// Files that were picked or dropped: a model opens at once, and anything else goes to the import dialog.

import { unzipSync } from "fflate";
import { runTool } from "../engine/client";
import { openModel } from "../state/documents";
import { notify } from "../ui/Notices";
import { isMapping, type Source, showImport } from "./ImportDialog";

const MOST_BYTES = 64 << 20;
const MOST_IN_ARCHIVE = 500;
/** Folders, and what file managers add to an archive. */
const NO_MODEL = /\/$|(^|\/)(\.[^./]|__MACOSX)/;

function unpacked({ name, bytes }: Source): Source[] {
  let [count, size] = [0, 0];
  const tooLarge = new Error(
    `${name}: an archive may hold ${MOST_IN_ARCHIVE} files and ${MOST_BYTES >> 20} MB`,
  );
  try {
    const entries = unzipSync(bytes, {
      filter(entry) {
        size += Math.max(entry.size, entry.originalSize);
        if (++count > MOST_IN_ARCHIVE || size > MOST_BYTES) throw tooLarge;
        return !NO_MODEL.test(entry.name);
      },
    });
    return Object.entries(entries).map(([name, bytes]) => ({ name, bytes }));
  } catch (error) {
    throw error === tooLarge ? error : new Error(`${name}: this archive is cut off or damaged`);
  }
}

async function read(file: File): Promise<Source[]> {
  // One byte more than the engine's limit is enough for its refusal.
  const source = {
    name: file.name,
    bytes: new Uint8Array(await file.slice(0, MOST_BYTES + 1).arrayBuffer()),
  };
  return /\.zip$/i.test(file.name) ? unpacked(source) : NO_MODEL.test(file.name) ? [] : [source];
}

async function identified(source: Source, isAlone: boolean) {
  const { format, default_role, has_supervisor } = await runTool("identify", source.name, source.bytes);
  // A model needs a plant, so that is what a lone automaton starts as.
  const role = isAlone && default_role === "spec" ? "plant" : (default_role ?? undefined);
  return { ...source, format, role, hasSupervisor: has_supervisor };
}

export async function openFiles(files: File[]) {
  const all = (await Promise.all(files.map(read))).flat();
  const sources = all.filter((source) => !isMapping(source));
  if (sources.length === 0) return notify("There is no model among these files.");
  const [only] = sources.length === 1 ? sources : [];
  // A model in progress need not look like one yet, so its extension counts too.
  const kinds = await Promise.all(sources.map((source) => identified(source, source === only))).catch(
    (error: unknown) => (only?.name.endsWith(".tdes") ? null : Promise.reject(error)),
  );
  if (only && (!kinds || kinds[0]?.format === "tdes")) {
    const { text, warning } = await runTool("decode", only.name, only.bytes);
    openModel({ model: text });
    if (warning) notify(warning);
  } else if (kinds) {
    showImport(
      [...kinds, ...all.filter(isMapping)],
      kinds.every(({ format }) => format === "table"),
    );
  }
}
