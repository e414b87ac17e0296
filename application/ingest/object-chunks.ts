import type { Readable } from "node:stream";
import { isChecksumMismatch } from "../../storage/platform/bucket.ts";
import { regrouped } from "../../storage/platform/parts.ts";
import { notePassing } from "../heap.ts";
import { CHUNK_BYTES } from "./local-file.ts";

/** The object's bytes from a position on. */
export type Reopen = (from: number) => Promise<Readable>;

/** Gathers the network's small pieces, since readers have a cost for each chunk. */
export function objectChunks(body: Readable, from: number, size: number, reopen: Reopen): AsyncGenerator<Buffer> {
  return regrouped(resumed(body, from, size, reopen), CHUNK_BYTES, () => {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    notePassing(chunk);
    return chunk;
  });
}

/** Reopens a broken download: S3 drops a connection that is idle while a batch is being checked. */
async function* resumed(first: Readable, from: number, size: number, reopen: Reopen): AsyncGenerator<Buffer> {
  let position = from;
  for (let body = first; ; body = await reopen(position)) {
    const start = position;
    try {
      for await (const piece of body) {
        position += piece.length;
        notePassing(piece);
        yield piece;
      }
      if (position === size) return;
      throw new Error(`the download ended after ${position} of ${size} bytes`);
    } catch (error) {
      if (position === start || position >= size || isChecksumMismatch(error)) throw error;
    }
  }
}
