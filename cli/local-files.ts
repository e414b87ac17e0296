import { createWriteStream } from "node:fs";
import { mkdir, readdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { compareText } from "../domain/ordering.ts";
import { Refusal } from "../domain/refusal.ts";
import type { Content } from "../storage/platform/parts.ts";
import { WrongUsage } from "./invocation.ts";

/** The file itself, or the files of a folder by name, without hidden ones. */
export async function filesAt(path: string): Promise<string[]> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw new WrongUsage(
      error.code === "ENOENT" ? `There is no file ${path}.` : `${path} cannot be read: ${error.code}.`,
    );
  });
  if (found.isFile()) return [path];
  if (!found.isDirectory()) throw new WrongUsage(`${path} is neither a file nor a folder.`);
  const names = (await readdir(path)).filter((name) => !name.startsWith(".")).sort(compareText);
  const files: string[] = [];
  for (const name of names) files.push(...(await filesAt(join(path, name))));
  return files;
}

const WRITE_OBSTACLES: Readonly<Record<string, string>> = {
  EEXIST: "a file is where a folder is needed",
  ENOTDIR: "a file is where a folder is needed",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
};

export async function saveFile(
  path: string,
  content: Content,
  options: { flags?: "wx"; mode?: number; flush?: boolean } = {},
): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await pipeline(
      typeof content === "string" || content instanceof Uint8Array ? [content] : content,
      createWriteStream(path, options),
    );
  } catch (error) {
    const obstacle = WRITE_OBSTACLES[(error as NodeJS.ErrnoException).code ?? ""];
    throw obstacle ? new Refusal(`${path} cannot be written: ${obstacle}.`) : error;
  }
}
