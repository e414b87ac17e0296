import type { Readable } from "node:stream";
import { isChecksumMismatch } from "../../storage/platform/bucket.ts";
import { notePassing } from "../heap.ts";
import { CHUNK_BYTES } from "./local-file.ts";

/** The object's bytes from a position on. */
export type Reopen = (from: number) => Promise<Readable>;

/** Gathers the network's small pieces, since readers have a cost for each chunk. */
export async function* objectChunks(
  body: Readable,
  from: number,
  size: number,
  reopen: Reopen,
): AsyncGenerator<Buffer> {
  let [held, heldBytes] = [[] as Buffer[], 0];
  for await (const piece of resumed(body, from, size, reopen)) {
    notePassing(piece);
    held.push(piece);
    heldBytes += piece.length;
    while (heldBytes >= CHUNK_BYTES) {
      const chunk = Buffer.concat(held, CHUNK_BYTES);
      heldBytes -= CHUNK_BYTES;
      held = [piece.subarray(piece.length - heldBytes)];
      notePassing(chunk);
      yield chunk;
    }
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}

/** S3 ends a connection that stands still, as this one does while a batch is checked. */
async function* resumed(first: Readable, from: number, size: number, reopen: Reopen): AsyncGenerator<Buffer> {
  let position = from;
  for (let body = first; ; body = await reopen(position)) {
    const start = position;
    try {
      for await (const piece of body) {
        position += piece.length;
        yield piece;
      }
      if (position === size) return;
      throw new Error(`the download ended after ${position} of ${size} bytes`);
    } catch (error) {
      if (position === start || position >= size || isChecksumMismatch(error)) throw error;
    }
  }
}
