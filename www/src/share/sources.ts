// The content of what was picked or dropped: files, folders and zip archives.

import { unzipSync } from "fflate";
import type { Source } from "./ImportDialog";

const MOST_BYTES = 64 << 20;
const MOST_IN_ARCHIVE = 500;
/** Folders, and what file managers add to an archive. */
const NO_MODEL = /\/$|(^|\/)(\.[^./]|__MACOSX)/;

function unpacked({ name, bytes }: Source): Source[] {
  let count = 0;
  let size = 0;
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

async function read(file: File, name: string): Promise<Source[]> {
  // One byte more than the engine's limit is enough for its refusal.
  const source = { name, bytes: new Uint8Array(await file.slice(0, MOST_BYTES + 1).arrayBuffer()) };
  return /\.zip$/i.test(name) ? unpacked(source) : [source];
}

const fileOf = (entry: FileSystemEntry) =>
  entry.isFile ? new Promise<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail)) : null;

async function* entriesOf(folder: FileSystemDirectoryEntry) {
  const reader = folder.createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((done, fail) => reader.readEntries(done, fail));
    if (batch.length === 0) return;
    yield* batch;
  }
}

/** A file in a folder is named by its path, by which a CIF file finds its imports. */
export async function sourcesOf(given: (File | FileSystemEntry)[]): Promise<Source[]> {
  const files: [File, string][] = [];
  let count = 0;
  let size = 0;
  const add = async (each: File | FileSystemEntry) => {
    const name = each instanceof File ? each.webkitRelativePath || each.name : each.fullPath.slice(1);
    if (NO_MODEL.test(name)) return;
    const file = each instanceof File ? each : await fileOf(each);
    if (name.includes("/")) {
      size += file?.size ?? 0;
      if (++count > MOST_IN_ARCHIVE || size > MOST_BYTES) {
        const limit = `${MOST_IN_ARCHIVE} files and ${MOST_BYTES >> 20} MB`;
        throw new Error(`${name.split("/")[0]}: a folder may hold ${limit}`);
      }
    }
    if (file) files.push([file, name]);
    else for await (const entry of entriesOf(each as FileSystemDirectoryEntry)) await add(entry);
  };
  for (const each of given) await add(each);
  // A folder lists its files in no fixed order.
  if (count > 0) files.sort(([, a], [, b]) => (a < b ? -1 : 1));
  return (await Promise.all(files.map(([file, name]) => read(file, name)))).flat();
}
