import { invariant } from "../refusal.ts";
import type { Values } from "./block.ts";
import { type Allocate, allocateAnew } from "./value-room.ts";

/*
 * Block format 1, little-endian:
 *
 *   0  u8   format        1  u8  bytes per value (0, 1, 2, 4 or 8)     2  u8  decimal exponent
 *   3  u8   the quality of all values, or 255 if each has its own      4  u32 count
 *   8  f64  base         16  the values, then their qualities if they differ (255 for an absent value)
 *
 * A value is base + stored x 10^exponent. Household meters count whole Wh, so most take two bytes.
 */
const FORMAT = 1;
const HEADER_BYTES = 16;
const MIXED = 0xff;
const ABSENT = 0xff;
const LARGEST_EXPONENT = 9;
/** Far beyond any month. It keeps a damaged count from asking for gigabytes. */
const MOST_VALUES = 2 ** 16;
const ARRAY_OF_WIDTH = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array } as const;

type Width = 0 | keyof typeof ARRAY_OF_WIDTH;

export function encodeValues({ values, quality }: Values): Uint8Array {
  const { base, range, exponent, hasAbsent } = check(values);
  const unit = 10 ** exponent;
  const width = widthFor(range / unit);
  const isUniform = !hasAbsent && isAllSame(quality);
  const count = values.length;
  const bytes = new Uint8Array(HEADER_BYTES + count * (width + (isUniform ? 0 : 1)));
  const header = new DataView(bytes.buffer);
  bytes.set([FORMAT, width, exponent, isUniform ? (quality[0] ?? 0) : MIXED]);
  header.setUint32(4, count, true);
  header.setFloat64(8, base, true);
  if (width !== 0) {
    const packed = new ARRAY_OF_WIDTH[width](bytes.buffer, HEADER_BYTES, count);
    for (let index = 0; index < count; index++) packed[index] = ((values[index] as number) - base) / unit || 0;
  }
  if (!isUniform) {
    const codes = bytes.subarray(HEADER_BYTES + count * width);
    for (let index = 0; index < count; index++) {
      codes[index] = Number.isNaN(values[index]) ? ABSENT : (quality[index] as number);
    }
  }
  return bytes;
}

export function decodeValues(stored: Uint8Array, allocate: Allocate = allocateAnew): Values {
  invariant(stored.length >= HEADER_BYTES && stored[0] === FORMAT, "the block is not in format 1");
  // A typed view needs its start aligned.
  const bytes = stored.byteOffset % 8 === 0 ? stored : new Uint8Array(stored);
  const header = new DataView(bytes.buffer, bytes.byteOffset, HEADER_BYTES);
  const width = header.getUint8(1) as Width;
  const unit = 10 ** header.getUint8(2);
  const commonQuality = header.getUint8(3);
  const count = header.getUint32(4, true);
  const base = header.getFloat64(8, true);
  const isWhole = bytes.length === HEADER_BYTES + count * (width + (commonQuality === MIXED ? 1 : 0));
  invariant(isWhole && (width === 0 || width in ARRAY_OF_WIDTH), "the block's length does not match its header");
  const isSound = count <= MOST_VALUES && unit <= 10 ** LARGEST_EXPONENT && Number.isSafeInteger(base);
  invariant(isSound, "the block's header is damaged");

  const { values, quality } = allocate(count);
  if (width === 0) values.fill(base);
  else {
    values.set(new ARRAY_OF_WIDTH[width](bytes.buffer as ArrayBuffer, bytes.byteOffset + HEADER_BYTES, count));
    scale(values, base, unit);
  }
  if (commonQuality !== MIXED) return { values, quality: quality.fill(commonQuality), commonQuality };

  quality.set(bytes.subarray(HEADER_BYTES + count * width));
  for (let index = quality.indexOf(ABSENT); index >= 0; index = quality.indexOf(ABSENT, index + 1)) {
    values[index] = Number.NaN;
    quality[index] = 0;
  }
  return { values, quality };
}

function scale(values: Float64Array, base: number, unit: number): void {
  for (let index = 0; index < values.length; index++) values[index] = base + (values[index] as number) * unit;
}

function isAllSame(codes: Uint8Array): boolean {
  return Buffer.compare(codes.subarray(1), codes.subarray(0, -1)) === 0;
}

function check(values: Float64Array): { base: number; range: number; exponent: number; hasAbsent: boolean } {
  let least = Infinity;
  let most = -Infinity;
  let exponent = LARGEST_EXPONENT;
  let hasAbsent = false;
  let unit = 10 ** exponent;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (Number.isNaN(value)) {
      hasAbsent = true;
      continue;
    }
    if (value < least) least = value;
    if (value > most) most = value;
    // Dividing is several times faster than `%` on doubles, and as exact for whole numbers of this size.
    while (exponent > 0 && Math.floor(value / unit) * unit !== value) unit = 10 ** --exponent;
  }
  return least > most
    ? { base: 0, range: 0, exponent, hasAbsent }
    : { base: least, range: most - least, exponent, hasAbsent };
}

function widthFor(largest: number): Width {
  if (largest === 0) return 0;
  return ([1, 2, 4] as const).find((width) => largest < 256 ** width) ?? 8;
}
