// The content of what was picked or dropped: files, folders and zip archives.

import { type UnzipFileInfo, unzipSync } from "fflate";
import type { ArchiveLimits } from "retick";
import { runTool } from "../engine/client";
import { FileError } from "../ui/Notices";
import type { Source } from "./ImportDialog";

/** Counts the entries of an archive, or of the folders that were given, against the engine's limits. */
class Tally {
  files = 0;
  bytes = 0;

  constructor(
    readonly holder: "an archive" | "a folder",
    readonly limits: ArchiveLimits,
  ) {}

  /** `name` is that of the archive or the folder, for the refusal. */
  add(bytes: number, name: string) {
    this.files++;
    this.bytes += bytes;
    const most = this.limits;
    if (this.files > most.files || this.bytes > most.bytes)
      throw new FileError(`${name}: ${this.holder} may hold ${most.files} files and ${most.bytes >> 20} MB`);
  }
}

const isClutter = (path: string) => runTool("isClutter", path);

function unzipped({ name, bytes }: Source, filter: (entry: UnzipFileInfo) => boolean) {
  try {
    return unzipSync(bytes, { filter });
  } catch (error) {
    throw error instanceof FileError ? error : new FileError(`${name}: this archive is cut off or damaged`);
  }
}

/** Reads only the archive's directory, so that one past the limits is refused before it is unpacked. */
function pathsIn(archive: Source, limits: ArchiveLimits) {
  const tally = new Tally("an archive", limits);
  const paths: string[] = [];
  unzipped(archive, ({ name, size, originalSize }) => {
    tally.add(Math.max(size, originalSize), archive.name);
    paths.push(name);
    return false;
  });
  return paths;
}

async function unpacked(archive: Source, limits: ArchiveLimits): Promise<Source[]> {
  const paths = pathsIn(archive, limits);
  const clutter = await Promise.all(paths.map(isClutter));
  const wanted = new Set(paths.filter((_, place) => !clutter[place]));
  const entries = unzipped(archive, ({ name }) => wanted.has(name));
  return Object.entries(entries).map(([name, bytes]) => ({ name, bytes }));
}

interface NamedFile {
  file: File;
  /** A file in a folder is named by its path, by which a CIF file finds its imports. */
  name: string;
}

async function read({ file, name }: NamedFile, limits: ArchiveLimits): Promise<Source[]> {
  // One byte more than the engine's limit is enough for its refusal.
  const content = await file.slice(0, limits.bytes + 1).arrayBuffer();
  const source = { name, bytes: new Uint8Array(content) };
  return /\.zip$/i.test(name) ? unpacked(source, limits) : [source];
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

/** The file itself, or all that a folder holds at any depth. */
async function* filesIn(given: File | FileSystemEntry, tally: Tally): AsyncGenerator<NamedFile> {
  const name = given instanceof File ? given.webkitRelativePath || given.name : given.fullPath.slice(1);
  if (await isClutter(name)) return;

  const file = given instanceof File ? given : await fileOf(given);
  const [folder = "", ...inside] = name.split("/");
  if (inside.length > 0) tally.add(file?.size ?? 0, folder);

  if (file) yield { file, name };
  else for await (const entry of entriesOf(given as FileSystemDirectoryEntry)) yield* filesIn(entry, tally);
}

export async function sourcesOf(given: (File | FileSystemEntry)[]): Promise<Source[]> {
  const limits = await runTool("archiveLimits");
  const tally = new Tally("a folder", limits);
  const files: NamedFile[] = [];
  for (const each of given) for await (const file of filesIn(each, tally)) files.push(file);

  // A folder lists its files in no fixed order.
  if (tally.files > 0) files.sort((a, b) => (a.name < b.name ? -1 : 1));
  const sources = await Promise.all(files.map((file) => read(file, limits)));
  return sources.flat();
}
