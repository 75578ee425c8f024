// Files that were picked or dropped: a model opens at once, and anything else goes to the import dialog.

import { runTool } from "../engine/client";
import { openModel } from "../state/documents";
import { FileError, notify } from "../ui/Notices";
import { messageOf } from "../ui/words";
import { isMapping, type Source, showImport } from "./ImportDialog";
import { sourcesOf } from "./sources";

/** For `catch`: the engine starts its refusal of a file with the name that it was given. */
const refused =
  ({ name }: Source) =>
  (error: unknown) => {
    const message = messageOf(error);
    return Promise.reject(message.startsWith(name) ? new FileError(message) : error);
  };

async function identified(source: Source, isAlone: boolean) {
  const kind = await runTool("identify", source.name, source.bytes).catch(refused(source));
  const { format, default_role, has_supervisor } = kind;
  // A model needs a plant, so that is what a lone automaton starts as.
  const role = isAlone && default_role === "spec" ? "plant" : (default_role ?? undefined);
  return { ...source, format, role, hasSupervisor: has_supervisor };
}

export async function openFiles(files: (File | FileSystemEntry)[]) {
  const all = await sourcesOf(files);
  const sources = all.filter((source) => !isMapping(source));
  if (sources.length === 0) return notify("There is no model among these files.");
  const [only] = sources.length === 1 ? sources : [];
  // Scripts and images lie beside a CIF model. The conversion leaves them out, and names any real fault.
  const hasCif = sources.some(({ name }) => /\.cif$/i.test(name));
  const identify = (source: Source) =>
    identified(source, source === only).catch((error: unknown) =>
      hasCif ? { ...source, format: undefined } : Promise.reject(error),
    );
  // A model in progress need not look like one yet, so its extension counts too.
  const kinds = await Promise.all(sources.map(identify)).catch((error: unknown) =>
    only?.name.endsWith(".tdes") ? null : Promise.reject(error),
  );
  if (only && (!kinds || kinds[0]?.format === "tdes")) {
    const { text, warning } = await runTool("decode", only.name, only.bytes).catch(refused(only));
    openModel({ model: text });
    if (warning) notify(warning);
  } else if (kinds) {
    showImport(
      [...kinds, ...all.filter(isMapping)],
      kinds.every(({ format }) => format === "table"),
    );
  }
}
