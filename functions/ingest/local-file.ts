import { createHash, hash } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdtemp, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileOfBytes, type SeekableFile } from "../../domain/intake/source-file.ts";
import type { OpenedObject } from "../platform/bucket.ts";
import { notePassing } from "../platform/heap.ts";

const LARGEST_IN_MEMORY = 16 * 2 ** 20;
const CHUNK_BYTES = 2 ** 20;

export async function fileOnDisk(path: string, name = basename(path)): Promise<SeekableFile> {
  const { size } = await stat(path);
  return {
    name,
    size,
    async *stream(start = 0, end = size): AsyncIterable<Uint8Array> {
      if (start >= end) return;
      for await (const chunk of createReadStream(path, { start, end: end - 1, highWaterMark: CHUNK_BYTES })) {
        notePassing(chunk);
        yield chunk;
      }
    },
  };
}

export interface Download extends AsyncDisposable {
  readonly file: SeekableFile;
  readonly sha256: string;
}

/** The hash must be known before anything is stored, and a zip is read from its end, so the object is fetched first. */
export async function download({ body, size }: OpenedObject, name: string): Promise<Download> {
  if (size <= LARGEST_IN_MEMORY) {
    const bytes = await buffer(body);
    return { file: fileOfBytes(name, bytes), sha256: hash("sha256", bytes), [Symbol.asyncDispose]: async () => {} };
  }
  const folder = await mkdtemp(join(tmpdir(), "gridsettle-"));
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
  try {
    const [path, digest] = [join(folder, "delivery"), createHash("sha256")];
    const handle = await open(path, "w");
    body.on("data", (chunk: Buffer) => digest.update(chunk)).on("data", notePassing);
    await pipeline(body, handle.createWriteStream({ highWaterMark: 8 * CHUNK_BYTES }));
    return { file: await fileOnDisk(path, name), sha256: digest.digest("hex"), [Symbol.asyncDispose]: remove };
  } catch (error) {
    await remove();
    throw error;
  }
}
