import { crc32, inflateSync } from "node:zlib";
import { type Image, requireOfImage, requireSize } from "./image.ts";

const SIGNATURE_BYTES = 8;
/** A chunk's length, name and checksum. */
const FRAME_BYTES = 12;
const PALETTE = 3;
const CHANNELS_BY_COLOUR_TYPE: Readonly<Record<number, number>> = { 0: 1, 2: 3, [PALETTE]: 1, 4: 2, 6: 4 };
const HIGHEST_FILTER = 4;

interface Chunk {
  readonly name: string;
  readonly data: Buffer;
  readonly whole: Buffer;
}

/** Unpacks the pixels once, so that a PDF's writer will not fail on them. */
export function checkedPng(file: Buffer): Image {
  const chunks = chunksOf(file);
  const named = (name: string): Chunk[] => chunks.filter((chunk) => chunk.name === name);
  const [header] = chunks;
  requireOfImage(header?.name === "IHDR" && header.data.length === 13, "has no header");
  const width = header.data.readUInt32BE(0);
  const height = header.data.readUInt32BE(4);
  const [depth = 0, colourType = 0, compression, filtering, interlacing] = header.data.subarray(8);
  requireSize(width, height);
  const channels = CHANNELS_BY_COLOUR_TYPE[colourType];
  requireOfImage(channels && compression === 0 && filtering === 0, "has a damaged header");
  requireOfImage(interlacing === 0, "is interlaced");

  const palette = colourType === PALETTE ? named("PLTE").slice(0, 1) : [];
  const transparency = colourType === PALETTE ? named("tRNS").slice(0, 1) : [];
  const colours = (palette[0]?.data.length ?? 0) / 3;
  const isPaletteSound = Number.isInteger(colours) && colours >= Math.max(1, transparency[0]?.data.length ?? 0);
  requireOfImage(colourType !== PALETTE || (isPaletteSound && colours <= 256), "has a damaged palette");
  const mayBePacked = channels === 1 && transparency.length === 0;
  requireOfImage(depth === 8 || (mayBePacked && [1, 2, 4].includes(depth)), `has ${depth} bits a colour`);
  checkPixels(named("IDAT"), 1 + Math.ceil((width * channels * depth) / 8), height);

  const kept = [header, ...palette, ...transparency, ...named("IDAT"), ...named("IEND")];
  return {
    width,
    height,
    bytes: Buffer.concat([file.subarray(0, SIGNATURE_BYTES), ...kept.map(({ whole }) => whole)]),
  };
}

function chunksOf(file: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE_BYTES; chunks.at(-1)?.name !== "IEND"; ) {
    requireOfImage(at + FRAME_BYTES <= file.length, "is cut off");
    const end = at + FRAME_BYTES + file.readUInt32BE(at);
    requireOfImage(end <= file.length, "is cut off");
    requireOfImage(crc32(file.subarray(at + 4, end - 4)) === file.readUInt32BE(end - 4), "is damaged");
    const name = file.toString("latin1", at + 4, at + 8);
    chunks.push({ name, data: file.subarray(at + 8, end - 4), whole: file.subarray(at, end) });
    at = end;
  }
  return chunks;
}

function checkPixels(chunks: readonly Chunk[], rowBytes: number, height: number): void {
  const pixels = unpacked(Buffer.concat(chunks.map(({ data }) => data)), rowBytes * height);
  requireOfImage(pixels?.length === rowBytes * height, "has damaged pixels");
  for (let row = 0; row < height; row++) {
    requireOfImage((pixels[row * rowBytes] as number) <= HIGHEST_FILTER, "has damaged pixels");
  }
}

function unpacked(packed: Buffer, maxOutputLength: number): Buffer | undefined {
  try {
    return inflateSync(packed, { maxOutputLength });
  } catch {
    return undefined;
  }
}
