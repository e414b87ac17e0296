import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { UnreadableFile } from "../../intake/problems.ts";
import type { SeekableFile, SourceFile } from "../../intake/source-file.ts";
import { sortedBy } from "../../ordering.ts";
import type { Allowance } from "./allowance.ts";
import { damagedArchive, inflate } from "./inflate.ts";
import { readRange, withReadAhead } from "./streams.ts";

const STORED = 0;
const DEFLATED = 8;

export interface ZipMember {
  /** With its folders. It is only ever shown, never used to write a file. */
  readonly path: string;
  /** `YYYYMMDDhhmmss`, on the sender's clock. */
  readonly packedAt: string;
  readonly file: SourceFile;
}

/** The members in the order of their paths, so that the result does not depend on the program that packed them. */
export async function openZip(archive: SeekableFile, allowance: Allowance): Promise<ZipMember[]> {
  const source = new ZipSource(await withReadAhead(archive));
  const options = { autoClose: false, decodeStrings: false, validateEntrySizes: false };
  const zip = await source.parsed(yauzl.fromRandomAccessReaderPromise(source, archive.size, options));
  allowance.takeMembers(zip.entryCount);
  const entries = await source.parsed(Array.fromAsync(zip.eachEntry()));
  allowance.expectBytes(entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0));
  const members = entries.map((entry) => {
    const path = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
    refuseUndecodable(entry, path);
    const file = { name: path.slice(path.lastIndexOf("/") + 1), stream: () => contentOf(entry, zip, source) };
    return { path, packedAt: packingTimeOf(entry), file: allowance.metered(file) };
  });
  return withDistinctPaths(sortedBy(members, ({ path }) => path));
}

class ZipSource extends yauzl.RandomAccessReader {
  readonly file: SeekableFile;
  #failureOfStore: unknown;

  constructor(file: SeekableFile) {
    super();
    this.file = file;
  }

  override read(into: Buffer, offset: number, length: number, at: number, done: (error: Error | null) => void): void {
    readRange(this.file, at, at + length).then(
      (bytes) => done(bytes.copy(into, offset) === length ? null : new Error("unexpected end of file")),
      (error: Error) => {
        this.#failureOfStore = error;
        done(error);
      },
    );
  }

  /** A store that fails is worth a retry. Whatever else stops the parser is the archive's fault. */
  async parsed<Result>(parsing: Promise<Result>): Promise<Result> {
    try {
      return await parsing;
    } catch (error) {
      throw error === this.#failureOfStore ? error : damagedArchive((error as Error).message.split(". ")[0] as string);
    }
  }
}

async function* contentOf(entry: Entry, zip: ZipFile, source: ZipSource): AsyncIterable<Uint8Array> {
  const { fileDataStart } = await source.parsed(zip.readLocalFileHeaderPromise(entry, { minimal: true }));
  const packed = source.file.stream(fileDataStart, fileDataStart + entry.compressedSize);
  let size = 0;
  let checksum = 0;
  for await (const chunk of entry.compressionMethod === STORED ? packed : inflate(packed, entry.uncompressedSize)) {
    size += chunk.length;
    if (size > entry.uncompressedSize) break;
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size !== entry.uncompressedSize) throw damagedArchive("the member is not of its stated size");
  if (checksum !== entry.crc32) throw damagedArchive("the member's checksum does not match");
}

function refuseUndecodable(entry: Entry, path: string): void {
  if (entry.isEncrypted()) {
    throw new UnreadableFile({
      message: "a member is password-protected",
      value: path,
      expected: "a zip without a password",
    });
  }
  if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) {
    const message = `a member is packed with compression method ${entry.compressionMethod}`;
    throw new UnreadableFile({ message, value: path, expected: "a zip with ordinary Deflate compression" });
  }
}

function withDistinctPaths(sorted: ZipMember[]): ZipMember[] {
  const repeated = sorted.find(({ path }, index) => path === sorted[index - 1]?.path);
  if (repeated === undefined) return sorted;
  throw new UnreadableFile({
    message: "two members have the same name",
    value: repeated.path,
    expected: "each name once",
  });
}

/** From the bit fields of MS-DOS, which `Date` would move into this machine's time zone. */
function packingTimeOf({ lastModFileDate: date, lastModFileTime: time }: Entry): string {
  const fields = [1980 + (date >> 9), (date >> 5) & 15, date & 31, time >> 11, (time >> 5) & 63, (time & 31) * 2];
  return fields.map((field) => String(field).padStart(2, "0")).join("");
}
