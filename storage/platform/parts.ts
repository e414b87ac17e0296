import { type FileHandle, open } from "node:fs/promises";

export const PART_BYTES = 8 * 2 ** 20;

type Chunk = string | Uint8Array;
type Chunks = Iterable<Chunk> | AsyncIterable<Chunk>;
export type Content = Chunk | Chunks;
/** Only the command line has files of its own to send. */
export type Source = Content | { readonly localFile: string };

/**
 * Reuses the buffers of upload parts. They live long enough to reach V8's old generation, where collection is costly.
 */
export class PartBuffers {
  readonly #spare: Buffer[] = [];

  take(): Buffer {
    return this.#spare.pop() ?? Buffer.allocUnsafeSlow(PART_BYTES);
  }

  /** The part must not be read afterwards. */
  giveBack(part: Buffer): void {
    if (part.length === PART_BYTES) this.#spare.push(part);
  }
}

/** Every part but the last has `PART_BYTES`, and may be given back to `buffers`. */
export function partsOf(content: Source, buffers: PartBuffers): AsyncGenerator<Buffer, undefined> {
  if (typeof content === "string" || content instanceof Uint8Array) return partsOf([content], buffers);
  if ("localFile" in content) return partsOfFile(content.localFile, buffers);
  return regrouped(content, PART_BYTES, () => buffers.take());
}

/** The same bytes in groups of one size, each in a buffer of that size from `take`. The last may be shorter. */
export async function* regrouped(
  chunks: Chunks,
  groupBytes: number,
  take: () => Buffer,
): AsyncGenerator<Buffer, undefined> {
  const held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + groupBytes - size);
      held.push(piece);
      size += piece.length;
      at += piece.length;
      if (size < groupBytes) continue;
      yield joinedIn(take(), held.splice(0));
      size = 0;
    }
  }
  if (size > 0) yield Buffer.concat(held);
}

function joinedIn(part: Buffer, pieces: readonly Uint8Array[]): Buffer {
  let at = 0;
  for (const piece of pieces) {
    part.set(piece, at);
    at += piece.length;
  }
  return part;
}

async function* partsOfFile(path: string, buffers: PartBuffers): AsyncGenerator<Buffer, undefined> {
  await using file = await open(path);
  // A pipe has no size, and a small file is not worth a part's buffer.
  if ((await file.stat()).size < PART_BYTES) return yield* partsOf(file.createReadStream(), buffers);
  for (let isWhole = true; isWhole; ) {
    const part = await filledFrom(file, buffers.take());
    isWhole = part.length === PART_BYTES;
    if (part.length > 0) yield part;
  }
}

/** Shorter than `part` at the end of the file. */
async function filledFrom(file: FileHandle, part: Buffer): Promise<Buffer> {
  let filled = 0;
  while (filled < part.length) {
    const { bytesRead } = await file.read(part, filled, part.length - filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return part.subarray(0, filled);
}
