import type { Values } from "./block.ts";

/** Gives arrays for decoded values. What they hold at first is undefined. */
export type Allocate = (length: number) => Values;

export const allocateAnew: Allocate = (length) => ({
  values: new Float64Array(length),
  quality: new Uint8Array(length),
});

/** A month, with room for corrections and its neighbours. */
const CELLS = 2 ** 14;

/** The same memory for one point after another. New arrays for each would cost more than decoding and adding them. */
export class ValueRoom {
  readonly #cells = allocateAnew(CELLS);
  #used = 0;

  readonly allocate: Allocate = (length) => {
    const from = this.#used;
    const to = this.#used + length;
    if (to > CELLS) return allocateAnew(length);
    this.#used = to;
    return { values: this.#cells.values.subarray(from, to), quality: this.#cells.quality.subarray(from, to) };
  };

  /** Whatever it has given out must no longer be used. */
  vacate(): void {
    this.#used = 0;
  }
}
