import { createHash, hash } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { needsSeeking } from "../../domain/formats/read-file.ts";
import { fileOfBytes, type SeekableFile } from "../../domain/intake/source-file.ts";
import type { OpenedObject } from "../../storage/platform/bucket.ts";
import { fileOnDisk } from "./local-file.ts";
import { objectChunks, type Reopen } from "./object-chunks.ts";
import { scratchFile } from "./scratch-file.ts";

const LARGEST_IN_MEMORY = 16 * 2 ** 20;

export interface Download extends AsyncDisposable {
  readonly file: SeekableFile;
  /** False if the file is streamed. Then ask for its hash after reading it, to spare a second download. */
  readonly isWhole: boolean;
  sha256(): Promise<string>;
}

/** A small object is held in memory, and a large archive on disk. Any other is read as it flows in. */
export async function download(object: OpenedObject, name: string, reopen: Reopen): Promise<Download> {
  if (object.size <= LARGEST_IN_MEMORY) {
    const bytes = await buffer(object.body);
    const sha256 = hash("sha256", bytes);
    return {
      file: fileOfBytes(name, bytes),
      isWhole: true,
      sha256: async () => sha256,
      async [Symbol.asyncDispose]() {},
    };
  }
  const chunks = objectChunks(object.body, 0, object.size, reopen);
  const head = (await chunks.next()).value as Buffer;
  const flowing = new FlowingFile({ name, size: object.size }, head, chunks, reopen);
  if (!(await needsSeeking(flowing.file))) return flowing;
  await using _ = flowing;
  return await onDisk(flowing);
}

async function onDisk({ file, sha256 }: FlowingFile): Promise<Download> {
  await using resources = new AsyncDisposableStack();
  const { path, handle } = resources.use(await scratchFile());
  await handle.writeFile(file.stream());
  const copy = await fileOnDisk(path, file.name);
  const owned = resources.move();
  return { file: copy, isWhole: true, sha256, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}

/**
 * A streamed file. Its first chunk is kept, since readers often reread it; a second full read downloads the rest again.
 */
class FlowingFile implements Download {
  readonly file: SeekableFile;
  readonly isWhole = false;
  readonly #head: Buffer;
  readonly #reopen: Reopen;
  #unread: AsyncGenerator<Buffer> | undefined;
  #sha256: string | undefined;
  #failure: { readonly cause: unknown } | undefined;

  constructor(
    { name, size }: Omit<SeekableFile, "stream">,
    head: Buffer,
    rest: AsyncGenerator<Buffer>,
    reopen: Reopen,
  ) {
    this.file = { name, size, stream: (start = 0, end = size) => this.#range(start, end) };
    this.#head = head;
    this.#unread = rest;
    this.#reopen = reopen;
  }

  readonly sha256 = async (): Promise<string> => {
    // A failed download can look like a damaged file. Throwing makes it a retry instead of a rejection.
    if (this.#failure) throw this.#failure.cause;
    if (this.#sha256 === undefined) for await (const _ of this.#pass());
    return this.#sha256 as string;
  };

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#unread?.return(undefined);
  }

  async *#range(start: number, end: number): AsyncGenerator<Buffer> {
    let position = 0;
    for await (const chunk of this.#pass()) {
      if (position + chunk.length > start) yield chunk.subarray(Math.max(0, start - position), end - position);
      position += chunk.length;
      // A read to the end of the file is not cut short, so that the hash gets finished.
      if (position >= end && end < this.file.size) return;
    }
  }

  async *#pass(): AsyncGenerator<Buffer> {
    const head = this.#head;
    yield head;
    const unread = this.#unread;
    this.#unread = undefined;
    try {
      const rest = unread ?? objectChunks(await this.#reopen(head.length), head.length, this.file.size, this.#reopen);
      const digest = createHash("sha256").update(head);
      for await (const chunk of rest) {
        digest.update(chunk);
        yield chunk;
      }
      this.#sha256 = digest.digest("hex");
    } catch (cause) {
      this.#failure = { cause };
      throw cause;
    }
  }
}
