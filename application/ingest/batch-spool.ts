import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { invariant } from "../../domain/refusal.ts";
import type { PackedBatch } from "./packed-batch.ts";
import { type ScratchFile, scratchFile } from "./scratch-file.ts";

/** Buffers a file's batches until the file is known to be new and valid. All but the last wait on disk. */
export class BatchSpool implements AsyncDisposable {
  readonly #lengths: number[] = [];
  #file: ScratchFile | undefined;
  #last: PackedBatch | undefined;
  #cuts = 0;

  /** A checksum of how the file was cut into blocks and batches, which can depend on how its bytes came in. */
  get cuts(): string {
    return String(this.#cuts);
  }

  async add(batch: PackedBatch): Promise<void> {
    for (const { header, bytes } of batch.blocks) this.#cuts = crc32(bytes, crc32(JSON.stringify(header), this.#cuts));
    this.#cuts = crc32(String(batch.records.length), this.#cuts);
    const earlier = this.#last;
    this.#last = batch;
    if (!earlier) return;
    const bytes = serialize(earlier);
    this.#file ??= await scratchFile();
    await this.#file.handle.appendFile(bytes);
    this.#lengths.push(bytes.length);
  }

  /** In the order in which they were added. */
  async *batches(): AsyncGenerator<PackedBatch> {
    let position = 0;
    for (const length of this.#lengths) {
      const read = await this.#file?.handle.read(Buffer.allocUnsafe(length), 0, length, position);
      invariant(read?.bytesRead === length, "the scratch file holds all that was written to it");
      position += length;
      yield deserialize(read.buffer);
    }
    if (this.#last) yield this.#last;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#file?.[Symbol.asyncDispose]();
  }
}
