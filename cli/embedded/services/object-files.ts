import { hash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { FOLDERS, STAGED_FOLDER } from "../../../storage/platform/resources.ts";
import { BUCKET_NAMES } from "../address.ts";
import type { ObjectIndex } from "./object-index.ts";

const LONGEST_NAME_BYTES = 200;
const UNFINISHED = "unfinished";

/** fauxqs answers as S3 does only for its own class of error, which it does not export. */
export const { S3Error } = await import(new URL("common/errors.js", import.meta.resolve("fauxqs")).href);

export interface ObjectHead {
  readonly key: string;
  readonly lastModified: Date;
}

/**
 * Keeps fauxqs's objects as plain files. Its own file store writes in place, so that a kill can leave half an object,
 * and it opens every object's file to start.
 */
export class ObjectFiles {
  readonly #folder: string;
  readonly #index: ObjectIndex;
  #unfinishedCount = 0;

  constructor(folder: string, index: ObjectIndex) {
    this.#folder = folder;
    this.#index = index;
    // No execution outlives the services, so nobody needs what its steps handed each other.
    const work = join(folder, BUCKET_NAMES.reports, FOLDERS.work);
    for (const name of existsSync(work) ? readdirSync(work) : [])
      if (isWork(BUCKET_NAMES.reports, `${FOLDERS.work}${name}/`)) rmSync(join(work, name), { recursive: true });
    rmSync(join(folder, UNFINISHED), { recursive: true, force: true });
    mkdirSync(join(folder, UNFINISHED), { recursive: true });
  }

  upsertObject(bucket: string, { body, ...head }: ObjectHead & { body: Buffer }): void {
    const unfinished = this.unfinishedPath();
    writing(this.pathOf(bucket, head.key), () => writeFileSync(unfinished, body));
    this.adopt(bucket, head, unfinished);
  }

  /** Where to write a body until it is whole. */
  unfinishedPath(): string {
    return join(this.#folder, UNFINISHED, String(this.#unfinishedCount++));
  }

  /** Makes a whole file the body of an object. */
  adopt(bucket: string, head: ObjectHead, file: string): void {
    const path = this.pathOf(bucket, head.key);
    writing(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      renameSync(file, path);
    });
    if (!isWork(bucket, head.key)) this.#index.put(bucket, head.key, JSON.stringify(head));
  }

  readBody(bucket: string, key: string): Buffer {
    const path = this.pathOf(bucket, key);
    if (!existsSync(path)) throw new S3Error("NoSuchKey", "The file of this object has been removed.", 404);
    return readFileSync(path);
  }

  deleteObject(bucket: string, key: string): void {
    this.#index.delete(bucket, key);
    rmSync(this.pathOf(bucket, key), { force: true });
  }

  /* An upload in parts has not been acknowledged until it is complete, so it need not survive the process. */
  insertMultipartUpload(): void {}
  deleteMultipartUpload(): void {}

  pathOf(bucket: string, key: string): string {
    return join(this.#folder, bucket, ...key.split("/").map(fileNameOf));
  }
}

/** Any other class of error is answered in JSON, of which an S3 client can only say that it is not XML. */
function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new S3Error("InternalError", `${path} could not be written: ${(error as Error).message}`, 500);
  }
}

function isWork(bucket: string, key: string): boolean {
  return bucket === BUCKET_NAMES.reports && key.startsWith(FOLDERS.work) && !key.startsWith(STAGED_FOLDER);
}

/** Any part of a key, as a name that every file system takes and that stays inside the folder. */
function fileNameOf(part: string): string {
  const escaped = part.replace(
    /[<>:"|?*\\%\p{Cc}]|[. ]$/gu,
    (unsafe) => `%${unsafe.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  if (Buffer.byteLength(escaped) > LONGEST_NAME_BYTES) return `%${hash("sha256", part)}`;
  return escaped || "%";
}
