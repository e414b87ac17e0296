import { type Image, requireOfImage, requireSize } from "./image.ts";

const START_OF_SCAN = 0xffda;
const END_OF_IMAGE = Buffer.from([0xff, 0xd9]);
/** Baseline, extended and progressive: those that a PDF can hold. */
const FRAMES = [0xffc0, 0xffc1, 0xffc2];
const HUFFMAN_TABLES = 0xffc4;
const QUANTISATION_TABLES = 0xffdb;
/** Beside the frame: the JFIF and Adobe headers, which say how to read colours, the tables, and the restart interval. */
const NEEDED = [0xffe0, 0xffee, HUFFMAN_TABLES, QUANTISATION_TABLES, 0xffdd];

interface Segment {
  readonly marker: number;
  readonly whole: Buffer;
}

/** A PDF holds a JPEG as it is, so its structure is all that has to be sound. */
export function checkedJpeg(file: Buffer): Image {
  const segments: Segment[] = [];
  let at = 2;
  while (at + 4 <= file.length && file.readUInt16BE(at) !== START_OF_SCAN) {
    const end = at + 2 + file.readUInt16BE(at + 2);
    requireOfImage(file[at] === 0xff && end >= at + 4, "is damaged");
    segments.push({ marker: file.readUInt16BE(at), whole: file.subarray(at, end) });
    at = end;
  }
  const end = file.indexOf(END_OF_IMAGE, at);
  requireOfImage(end > at, "is cut off");

  const [frame, ...further] = segments.filter(({ marker }) => FRAMES.includes(marker));
  requireOfImage(frame && further.length === 0 && frame.whole[4] === 8, "is of a kind that a PDF cannot hold");
  const channels = frame.whole[9] ?? 0;
  const hasTables = segments.some(({ marker }) => marker === QUANTISATION_TABLES);
  requireOfImage(hasTables && frame.whole.length === 10 + 3 * channels, "is damaged");
  requireOfImage(channels === 1 || channels === 3, "is neither grey nor RGB");
  const height = frame.whole.readUInt16BE(5);
  const width = frame.whole.readUInt16BE(7);
  requireSize(width, height);

  const kept = segments.filter((one) => one === frame || NEEDED.includes(one.marker)).map(({ whole }) => whole);
  return { width, height, bytes: Buffer.concat([file.subarray(0, 2), ...kept, file.subarray(at, end + 2)]) };
}
