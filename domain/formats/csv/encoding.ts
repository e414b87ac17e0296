import { isUtf8 } from "node:buffer";
import { UnreadableFile } from "../../intake/problems.ts";
import type { SourceFile } from "../../intake/source-file.ts";

const HEAD_BYTES = 2 ** 16;
const SAMPLE_BYTES = 512;
/** Their share in text. Random bytes have about a tenth. */
const MOST_CONTROL_CHARACTERS = 0.04;
const WINDOWS_1252 = new TextDecoder("windows-1252");
const UTF8_CHARACTER_OR_BYTE =
  /[^\x80-\xff]+|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|./gs;
const READABLE = "CSV, an .xlsx workbook, EDIFACT, XML or JSON, bare or in a zip or gzip file";

/** By the file's first bytes, in hex. */
const OTHER_FILE_TYPES = [
  { signature: "255044462d", message: "the file is a PDF document", expected: "the data as CSV or .xlsx" },
  {
    signature: "d0cf11e0",
    message: "the file is an old .xls workbook, or a workbook with a password",
    expected: "the same saved as .xlsx without a password, or as CSV",
  },
  { signature: "fffe0000", message: "the file is UTF-32 text", expected: "the same saved as UTF-8" },
  { signature: "0000feff", message: "the file is UTF-32 text", expected: "the same saved as UTF-8" },
];

/** A file in UTF-8 or Windows-1252, in which delimiters, quotes and digits are single bytes. */
export interface TextFile extends SourceFile {
  /** The first few lines. */
  readonly opening: string;
}

export async function openText(file: SourceFile): Promise<TextFile> {
  const { chunks, isWhole } = await headOf(file);
  const sample = Buffer.concat(chunks).subarray(0, SAMPLE_BYTES);
  const signature = sample.toString("hex", 0, 8);
  const otherType = OTHER_FILE_TYPES.find((type) => signature.startsWith(type.signature));
  if (otherType) throw new UnreadableFile({ message: otherType.message, expected: otherType.expected });

  // A small file is fetched once, however often it is read.
  const source = isWhole ? heldFile(file.name, chunks) : file;
  const utf16 = utf16Of(sample);
  const opening = utf16 ? new TextDecoder(utf16).decode(sample) : decodeLine(sample).text;
  if (countControlCharacters(opening) > opening.length * MOST_CONTROL_CHARACTERS) {
    throw new UnreadableFile({ message: "the file is not text", expected: READABLE });
  }
  return { name: file.name, opening, stream: () => (utf16 ? asUtf8(source, utf16) : source.stream()) };
}

/** Bytes that are not valid UTF-8 are what Windows writes in Western Europe. */
export function decodeLine(bytes: Buffer): { text: string; isLegacy: boolean } {
  if (isUtf8(bytes)) return { text: bytes.toString().normalize(), isLegacy: false };
  const characters = bytes.toString("latin1").match(UTF8_CHARACTER_OR_BYTE) ?? [];
  const pieces = characters.map((character) => Buffer.from(character, "latin1"));
  const strays = pieces.filter((piece) => !isUtf8(piece)).length;
  // Two letters of Windows-1252 can pass for one of UTF-8, so the line's majority decides.
  if (strays > characters.filter((character) => /^[\xc2-\xf4]./s.test(character)).length) {
    return { text: WINDOWS_1252.decode(bytes), isLegacy: true };
  }
  const text = pieces.map((piece) => (isUtf8(piece) ? piece.toString() : WINDOWS_1252.decode(piece))).join("");
  return { text: text.normalize(), isLegacy: true };
}

/** Other than tabs, line ends and the end-of-file mark of DOS. */
export function countControlCharacters(text: string): number {
  return [...text].filter((character) => character < " " && !"\t\n\r\x1a".includes(character)).length;
}

async function headOf(file: SourceFile): Promise<{ chunks: Uint8Array[]; isWhole: boolean }> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of file.stream()) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > HEAD_BYTES) return { chunks, isWhole: false };
  }
  return { chunks, isWhole: true };
}

function heldFile(name: string, chunks: readonly Uint8Array[]): SourceFile {
  return {
    name,
    async *stream(): AsyncIterable<Uint8Array> {
      yield* chunks;
    },
  };
}

/** Without a byte-order mark, UTF-16 shows by the zero in every other byte. */
function utf16Of(sample: Buffer): "utf-16le" | "utf-16be" | undefined {
  const mark = sample.toString("hex", 0, 2);
  const isMostlyZero = (parity: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length > sample.length / 3;
  if (mark === "fffe" || isMostlyZero(1)) return "utf-16le";
  return mark === "feff" || isMostlyZero(0) ? "utf-16be" : undefined;
}

async function* asUtf8(file: SourceFile, encoding: string): AsyncIterable<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of file.stream()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  if (decoder.decode() === "") return;
  throw new UnreadableFile({ message: "the file is cut off within a UTF-16 character", expected: "the whole file" });
}
