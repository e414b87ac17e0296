import type { Values } from "../series/block.ts";

/** The longest day. */
export const PAGE_CELLS = 100;
/** A little over half of what it takes among values too large for four bytes. */
export const PAGE_BYTES = PAGE_CELLS * 5;

const SLAB_BITS = 6;
const PAGES_PER_SLAB = 2 ** SLAB_BITS;
/** In place of a quality. */
const EMPTY = 0xff;

interface Slab {
  /** Four bytes hold up to 2,147 kWh. The first value beyond that widens its slab. */
  values: Int32Array | Float64Array;
  readonly quality: Uint8Array;
}

/** Room for a file's values, lent out by the page. Arrays of its own would cost a series more than a day's values do. */
export class CellPages {
  readonly #slabs: Slab[] = [];
  readonly #free: number[] = [];

  take(): number {
    if (this.#free.length === 0) this.#addSlab();
    return this.#free.pop() as number;
  }

  /** False if the cell is taken, which then stays as it is. */
  fill(page: number, cell: number, value: number, quality: number): boolean {
    const slab = this.#slabOf(page);
    const index = startOf(page) + cell;
    if (slab.quality[index] !== EMPTY) return false;
    if ((value | 0) !== value && slab.values instanceof Int32Array) slab.values = new Float64Array(slab.values);
    slab.values[index] = value;
    slab.quality[index] = quality;
    return true;
  }

  /** NaN if the cell is empty. */
  valueAt(page: number, cell: number): number {
    const { values, quality } = this.#slabOf(page);
    const index = startOf(page) + cell;
    return quality[index] === EMPTY ? Number.NaN : (values[index] as number);
  }

  /** Copies the page's values to `target`, where its first cell is at `offset`, and takes the page back. */
  giveBack(page: number, target: Values, offset: number): void {
    const { values, quality } = this.#slabOf(page);
    const start = startOf(page);
    for (let cell = 0; cell < PAGE_CELLS; cell++) {
      const code = quality[start + cell] as number;
      if (code === EMPTY) continue;
      target.values[offset + cell] = values[start + cell] as number;
      target.quality[offset + cell] = code;
      quality[start + cell] = EMPTY;
    }
    this.#free.push(page);
  }

  #slabOf(page: number): Slab {
    return this.#slabs[page >> SLAB_BITS] as Slab;
  }

  #addSlab(): void {
    const first = this.#slabs.length * PAGES_PER_SLAB;
    const cells = PAGES_PER_SLAB * PAGE_CELLS;
    this.#slabs.push({ values: new Int32Array(cells), quality: new Uint8Array(cells).fill(EMPTY) });
    for (let page = first; page < first + PAGES_PER_SLAB; page++) this.#free.push(page);
  }
}

function startOf(page: number): number {
  return (page & (PAGES_PER_SLAB - 1)) * PAGE_CELLS;
}
