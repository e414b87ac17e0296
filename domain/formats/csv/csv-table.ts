import { LIMITS } from "../../intake/limits.ts";
import { type Problems, UnreadableFile } from "../../intake/problems.ts";
import type { SourceFile } from "../../intake/source-file.ts";
import { decodeLine } from "./encoding.ts";
import { splitCells } from "./split-cells.ts";
import type { Cursor, FastPath, Row, Table } from "./table.ts";

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
const TAB = 0x09;
const FIRST_NON_ASCII = 0x80;
const DOS_END_OF_FILE = "\x1a";
const MOST_LINES_IN_A_ROW = 100;

interface Scan {
  readonly delimiter: string;
  readonly afterLine: number;
  readonly fastPath: FastPath | undefined;
  readonly problems: Problems;
  readonly cursor: Cursor;
}

/**
 * Cuts bytes into rows. Papa Parse cannot serve here: it takes decoded text, counts rows and not lines, and
 * cannot take turns with a fast path that works on the bytes.
 */
export function csvTable(file: SourceFile, delimiter: string, problems: Problems): Table {
  return {
    name: file.name,
    delimiter,
    async *batches(afterLine: number, fastPath?: FastPath): AsyncIterable<Iterable<Row>> {
      const cursor = { at: 0, line: 1 };
      const scan = { delimiter, afterLine, fastPath, problems, cursor };
      let bytes: Buffer = Buffer.alloc(0);
      for await (const chunk of file.stream()) {
        for (const piece of splitAfterFirstLine(chunk)) {
          bytes = cursor.at < bytes.length ? Buffer.concat([bytes.subarray(cursor.at), piece]) : piece;
          cursor.at = 0;
          yield rowsIn(bytes, scan, false);
        }
      }
      yield rowsIn(bytes, scan, true);
    },
  };
}

/** Only the first line has to be joined to what the last chunk left, so the rest is never copied. */
function splitAfterFirstLine(chunk: Uint8Array): Buffer[] {
  const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  const end = bytes.indexOf(LINE_FEED) + 1;
  return [bytes.subarray(0, end), bytes.subarray(end)].filter((piece) => piece.length > 0);
}

function* rowsIn(bytes: Buffer, scan: Scan, isLast: boolean): Iterable<Row> {
  const { cursor, afterLine, fastPath } = scan;
  while (cursor.at < bytes.length) {
    if (cursor.line > afterLine) fastPath?.(bytes, cursor);
    if (skipBlankLines(bytes, scan)) continue;
    const row = nextRow(bytes, scan, isLast);
    if (row === undefined) return;
    if (row.line > afterLine && row.cells.some((cell) => cell !== "" && cell !== DOS_END_OF_FILE)) yield row;
  }
}

/** Passes over lines of nothing but spaces and delimiters without making rows of them. True if there were any. */
function skipBlankLines(bytes: Buffer, { cursor, delimiter }: Scan): boolean {
  const separator = delimiter.charCodeAt(0);
  // The last byte is left, since a carriage return there may yet be followed by a line feed.
  const last = bytes.length - 1;
  let lineStart = cursor.at;
  let lines = 0;
  for (let at = lineStart; at < last; at++) {
    const byte = bytes[at];
    if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) {
      lineStart = at + 1;
      lines++;
    } else if (byte !== CARRIAGE_RETURN && byte !== SPACE && byte !== TAB && byte !== separator) break;
  }
  cursor.at = lineStart;
  cursor.line += lines;
  return lines > 0;
}

/** Undefined if the row goes on in the next chunk. */
function nextRow(bytes: Buffer, scan: Scan, isLast: boolean): Row | undefined {
  const { cursor } = scan;
  const { at: start, line } = cursor;
  let next = start;
  let isAscii = true;
  for (let lines = 1; lines <= MOST_LINES_IN_A_ROW; lines++) {
    let end = next;
    for (; end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN; end++) {
      if ((bytes[end] as number) >= FIRST_NON_ASCII) isAscii = false;
    }
    if (end - start > LIMITS.lineBytes) throw tooLong(line);
    // A carriage return at the end of a chunk may yet be followed by a line feed.
    if (!isLast && end + (bytes[end] === LINE_FEED ? 0 : 1) >= bytes.length) return undefined;
    next = end + (bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED ? 2 : 1);
    const text = isAscii ? bytes.toString("latin1", start, end) : decoded(bytes.subarray(start, end), scan);
    const cells = splitCells(text, scan.delimiter);
    if (cells) {
      cursor.at = next;
      cursor.line += lines;
      return { line, cells, isUnfinished: end === bytes.length };
    }
    if (end === bytes.length) break;
  }
  throw new UnreadableFile({
    line,
    message: "a quote is never closed, so the file is cut off or a cell holds a stray quote",
    expected: 'the whole file, with a quote inside a cell written as ""',
  });
}

function decoded(bytes: Buffer, { problems, cursor }: Scan): string {
  const { text, isLegacy } = decodeLine(bytes);
  if (isLegacy) {
    const message = "bytes that are not UTF-8 are read as Windows-1252; if names look wrong, save the file as UTF-8";
    problems.warnOnce(`code page of ${problems.file}`, { line: cursor.line, message });
  }
  return text;
}

function tooLong(line: number): UnreadableFile {
  const message = `the line is longer than ${LIMITS.lineBytes} bytes`;
  return new UnreadableFile({ line, message, expected: "a table with one row on each line" });
}
