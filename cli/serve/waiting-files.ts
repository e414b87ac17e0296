import type { Dirent } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { OPERATOR } from "../../storage/platform/resources.ts";

/** Hidden, locked by a spreadsheet, or named as unfinished by what is copying it. */
const NOT_A_DELIVERY = /^\.|^~\$|\.(part|partial|filepart|crdownload|tmp)$/i;

/** No party's id starts like these. */
export const OWN_FOLDERS = { taking: "_taking", done: "_done" } as const;

export interface WaitingFile {
  readonly path: string;
  readonly sender: string;
  readonly name: string;
  readonly modifiedMs: number;
  /** Differs once the file has been written to or replaced. */
  readonly state: string;
}

/** The files of an inbox folder, and the paths of what lies where no file is taken from. */
export async function waitingFiles(inbox: string): Promise<{ files: WaitingFile[]; strays: string[] }> {
  const top = (await entriesOf(inbox)).filter(({ name }) => !Object.values<string>(OWN_FOLDERS).includes(name));
  const entries = top.filter((entry) => !entry.isDirectory()).map((entry) => ({ entry, sender: OPERATOR }));
  for (const { name: sender } of top.filter((entry) => entry.isDirectory())) {
    for (const entry of await entriesOf(join(inbox, sender))) entries.push({ entry, sender });
  }
  const files: WaitingFile[] = [];
  const strays: string[] = [];
  for (const { entry, sender } of entries) {
    const path = join(entry.parentPath, entry.name);
    const found = entry.isFile() ? await unlessGone(stat(path)) : undefined;
    if (!found) {
      if (!entry.isFile()) strays.push(path);
      continue;
    }
    const state = [found.ino, found.size, found.mtimeMs, found.ctimeMs].join();
    files.push({ path, sender, name: entry.name, modifiedMs: found.mtimeMs, state });
  }
  return { files, strays };
}

async function entriesOf(folder: string): Promise<Dirent[]> {
  const entries = (await unlessGone(readdir(folder, { withFileTypes: true }))) ?? [];
  return entries.filter(({ name }) => !NOT_A_DELIVERY.test(name));
}

/** The folder is the user's, who may take anything away at any moment. */
export async function unlessGone<Result>(step: Promise<Result>): Promise<Result | undefined> {
  try {
    return await step;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}
