import { crc32, deflateRawSync } from "node:zlib";
import { Zip, type ZipInputFile } from "fflate";
import { csvLine } from "../csv-output.ts";
import type { OutboxFile } from "../messages/outbox-file.ts";
import type { PointRecord } from "../messages/point-record.ts";
import { REGISTERS_HEADER, type RegisterLine, registerRow } from "../metering/register-lines.ts";
import type { Days } from "../metering/series-layers.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { Zone } from "../time/zone.ts";
import { valueCountOf, writeRecord } from "./write-record.ts";

export const CONTENTS_FILE = "contents.csv";
export const REGISTERS_FILE = "registers.csv";
const CONTENTS_HEADER = csvLine(["file", "metering_point", "direction", "community", "from", "to", "note"]);
/** Well within what a zip without its 64-bit extension holds, and what the product itself reads. */
const ROWS_PER_PARCEL = 5_000;
const DEFLATE = 8;

export interface Parcel extends OutboxFile {
  readonly content: Uint8Array;
}

export interface Postmark {
  /** Sets these parcels apart from all others. */
  readonly batch: string;
  readonly date: LocalDate;
  /** Epoch milliseconds. */
  readonly createdAt: number;
  readonly zone: Zone;
}

/** Packs records into one zip for each receiver, and holds only their compressed bytes. */
export class Parcels {
  readonly #postmark: Postmark;
  readonly #archives = new Map<string, Archive[]>();
  #valueCount = 0;

  constructor(postmark: Postmark) {
    this.#postmark = postmark;
  }

  get valueCount(): number {
    return this.#valueCount;
  }

  add(record: PointRecord): void {
    const { receiver, meteringPoint, direction, community = "", from, to, note } = record;
    const count = valueCountOf(record);
    if (note !== undefined) this.note(receiver, record, note);
    for (const line of record.registers ?? []) this.#archiveOf(receiver).addRegister(line);
    this.#valueCount += record.registers?.length ?? 0;
    if (count === 0) return;
    const archive = this.#archiveOf(receiver);
    const subject = [meteringPoint, direction, community, from, to];
    const { batch, createdAt, zone } = this.#postmark;
    const messageId = [batch, createdAt, receiver, ...subject, this.#valueCount].join("#");
    const { extension, text, fault } = writeRecord(record, { messageId, createdAt, zone });
    const name = archive.add(subject.filter(Boolean).join("_"), extension, text);
    archive.list([name, ...subject, fault ? `sent as CSV, since for a ConsumptionRecord ${fault}` : ""]);
    this.#valueCount += count;
  }

  /** A row of the contents that has no file. */
  note(receiver: string, about: Partial<PointRecord> & Days, text: string): void {
    const { meteringPoint = "", direction = "", community = "", from, to } = about;
    this.#archiveOf(receiver).list(["", meteringPoint, direction, community, from, to, text]);
  }

  close(): Parcel[] {
    const { date, batch } = this.#postmark;
    return [...this.#archives].flatMap(([party, archives]) =>
      archives.map((archive, index) => {
        const name = `values/${date}/${batch}${index === 0 ? "" : `-${index + 1}`}.zip`;
        return { party, name, content: archive.close() };
      }),
    );
  }

  #archiveOf(receiver: string): Archive {
    const archives = this.#archives.get(receiver) ?? [];
    this.#archives.set(receiver, archives);
    if (archives.at(-1)?.isFull ?? true) archives.push(new Archive(this.#postmark.date));
    return archives.at(-1) as Archive;
  }
}

class Archive {
  readonly #chunks: Uint8Array[] = [];
  readonly #names = new Set<string>();
  readonly #contents = [CONTENTS_HEADER];
  readonly #registers: string[] = [];
  readonly #modified: Date;
  readonly #zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.#chunks.push(chunk);
  });

  constructor(date: LocalDate) {
    // A zip holds wall time, which fflate takes in this machine's zone.
    this.#modified = new Date(`${date}T12:00:00`);
  }

  get isFull(): boolean {
    return this.#contents.length > ROWS_PER_PARCEL;
  }

  /** Returns the member's name, which every file system takes and no other member has in any case of letters. */
  add(stem: string, extension: string, text: string): string {
    const plain = stem.replaceAll(":", "_");
    let name = `${plain}.${extension}`;
    for (let copy = 2; this.#names.has(name.toLowerCase()); copy++) name = `${plain}_${copy}.${extension}`;
    this.#names.add(name.toLowerCase());
    this.#store(name, text);
    return name;
  }

  list(cells: readonly string[]): void {
    this.#contents.push(csvLine(cells));
  }

  addRegister(line: RegisterLine): void {
    this.#registers.push(registerRow(line));
  }

  close(): Uint8Array {
    if (this.#registers.length > 0) this.#store(REGISTERS_FILE, REGISTERS_HEADER + this.#registers.join(""));
    this.#store(CONTENTS_FILE, this.#contents.join(""));
    this.#zip.end();
    return Buffer.concat(this.#chunks);
  }

  #store(filename: string, text: string): void {
    const bytes = Buffer.from(text);
    const member: ZipInputFile = {
      filename,
      size: bytes.length,
      crc: crc32(bytes),
      compression: DEFLATE,
      mtime: this.#modified,
    };
    this.#zip.add(member);
    // A copy, since zlib's result is a view of a buffer many times its size.
    member.ondata?.(null, Uint8Array.from(deflateRawSync(bytes)), true);
  }
}
