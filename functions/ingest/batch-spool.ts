import { deserialize, serialize } from "node:v8";
import type { Batch } from "../../domain/intake/collector.ts";
import { invariant } from "../../domain/refusal.ts";
import type { Block, Values } from "../../domain/series/block.ts";
import { decodeValues, encodeValues } from "../../domain/series/block-codec.ts";
import { type ScratchFile, scratchFile } from "./scratch-file.ts";

interface PackedBatch extends Pick<Batch, "records"> {
  readonly blocks: readonly { header: Omit<Block, keyof Values>; packed: Uint8Array }[];
}

/** Keeps what has been read of a file until it is known to be new and sound. All but the last batch wait on disk. */
export class BatchSpool implements AsyncDisposable {
  readonly #lengths: number[] = [];
  #file: ScratchFile | undefined;
  #last: Batch | undefined;

  async add(batch: Batch): Promise<void> {
    const earlier = this.#last;
    this.#last = batch;
    if (!earlier) return;
    const bytes = serialize(packed(earlier));
    this.#file ??= await scratchFile();
    await this.#file.handle.appendFile(bytes);
    this.#lengths.push(bytes.length);
  }

  /** In the order in which they were added. */
  async *batches(): AsyncGenerator<Batch> {
    let position = 0;
    for (const length of this.#lengths) {
      const read = await this.#file?.handle.read(Buffer.allocUnsafe(length), 0, length, position);
      invariant(read?.bytesRead === length, "the scratch file holds all that was written to it");
      position += length;
      yield unpacked(deserialize(read.buffer));
    }
    if (this.#last) yield this.#last;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#file?.[Symbol.asyncDispose]();
  }
}

function packed({ blocks, records }: Batch): PackedBatch {
  return {
    blocks: blocks.map(({ values, quality, ...header }) => ({ header, packed: encodeValues({ values, quality }) })),
    records,
  };
}

function unpacked({ blocks, records }: PackedBatch): Batch {
  return { blocks: blocks.map(({ header, packed }) => ({ ...header, ...decodeValues(packed) })), records };
}
