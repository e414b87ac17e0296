import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import type { SeekableFile } from "../../domain/intake/source-file.ts";
import { notePassing } from "../heap.ts";

export const CHUNK_BYTES = 2 ** 20;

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
