import type { Flow } from "../../market/master-data.ts";
import { Quality } from "../../market/records.ts";
import { memoize } from "../../memoize.ts";
import { formatKwh } from "../../numbers/energy.ts";
import { invariant, Refusal } from "../../refusal.ts";
import { QUALITY_BITS } from "../../series/block.ts";
import { QUARTER_HOUR_MS, type QuarterHour } from "../../time/quarter-hour.ts";
import type { Zone } from "../../time/zone.ts";
import { MINUTE_MS } from "../edifact/stamps.ts";
import { AUSTRIAN_CODES as CODES } from "./codes.ts";

export interface MsconsSeries {
  /** A metering point, or the id of an aggregate. */
  readonly location: string;
  readonly direction: Flow;
  readonly start: QuarterHour;
  /** One per quarter-hour. NaN is left out, as a gap. */
  readonly milliWh: Float64Array;
  /** Absent means measured. */
  readonly quality?: Uint8Array;
}

export interface MsconsInterchange {
  readonly sender: string;
  readonly receiver: string;
  /** The syntax allows 14 characters. */
  readonly reference: string;
  /** Epoch milliseconds. */
  readonly createdAt: number;
  readonly zone: Zone;
  readonly series: Iterable<MsconsSeries>;
}

const SEGMENTS_PER_VALUE = 3;
const ZONES_MEMOIZED = 4;
/** More than a year. */
const INTERVALS_MEMOIZED = 40_000;
const OUTSIDE_UNOC = /[^ -~\u00a0-\u00ff]/;

/** One interchange in the Austrian layout, as ISO 8859-1: a message, and a chunk, for each series. */
export function* writeMscons(interchange: MsconsInterchange): Iterable<Uint8Array> {
  const { sender, receiver, reference, createdAt, zone } = interchange;
  const created = digitsOf(zone.wallTimeAt(createdAt));
  const parties = [sender, receiver].map((party) => `${escaped(party)}:${CODES.partyQualifier}`).join("+");
  const header = `UNB+${CODES.syntax}+${parties}+${created.slice(2, 8)}:${created.slice(8)}+${escaped(reference)}`;
  yield bytesOf(`UNA:+.? '${terminated([header])}`);
  const stamps = Stamps.of(zone);
  let count = 0;
  for (const series of interchange.series) {
    const number = String(++count).padStart(10, "0");
    const head = [...messageHeader(interchange, number, created), ...seriesHeader(series, interchange, stamps)];
    const values = valuesOf(series, stamps);
    const trailer = `UNT+${head.length + values.length * SEGMENTS_PER_VALUE + 1}+${number}`;
    yield bytesOf(terminated(head) + values.join("") + terminated([trailer]));
  }
  yield bytesOf(terminated([`UNZ+${count}+${escaped(reference)}`]));
}

function messageHeader({ sender, receiver, reference }: MsconsInterchange, number: string, created: string): string[] {
  return [
    `UNH+${number}+${CODES.messageType}`,
    `BGM+${CODES.documentName}+${escaped(reference)}-${number}+9`,
    `DTM+137:${created}:203`,
    `NAD+MS+${escaped(sender)}::${CODES.partyAgency}`,
    `NAD+MR+${escaped(receiver)}::${CODES.partyAgency}`,
    "UNS+D",
  ];
}

function seriesHeader(series: MsconsSeries, { receiver }: MsconsInterchange, stamps: Stamps): string[] {
  return [
    `NAD+DP+${escaped(receiver)}::${CODES.partyAgency}`,
    `LOC+172+::${CODES.locationAgency}:${escaped(series.location)}`,
    `DTM+163:${stamps.at(series.start)}`,
    `DTM+164:${stamps.at(series.start + series.milliWh.length)}`,
    "LIN+1",
    `PIA+5+${escaped(CODES.obis[series.direction])}:${CODES.obisCodeList}`,
  ];
}

function valuesOf({ location, start, milliWh, quality }: MsconsSeries, stamps: Stamps): string[] {
  const values: string[] = [];
  for (let index = 0; index < milliWh.length; index++) {
    const value = milliWh[index] as number;
    if (Number.isNaN(value)) continue;
    if (!Number.isSafeInteger(value)) invariant(false, `${location} has a value that is not a whole number of milliWh`);
    const qualifier = qualifierOf(quality?.[index] ?? Quality.measured);
    values.push(`QTY+${qualifier}:${formatKwh(value)}:${CODES.unit}'${stamps.interval(start + index)}`);
  }
  return values;
}

/** The product's own gap filling goes out as an estimate. */
function qualifierOf(quality: number): string {
  const { measured, substitute, estimated } = CODES.qualifiers;
  if ((quality & QUALITY_BITS) === Quality.measured) return measured;
  return (quality & QUALITY_BITS) === Quality.substitute ? substitute : estimated;
}

/** Each stamp has the offset in force at its instant. All series in a zone share them, so each is formatted once. */
class Stamps {
  static readonly of = memoize((zone: Zone) => new Stamps(zone), ZONES_MEMOIZED);
  readonly #zone: Zone;

  private constructor(zone: Zone) {
    this.#zone = zone;
  }

  readonly interval = memoize(
    (start: number) => terminated([`DTM+163:${this.at(start)}`, `DTM+164:${this.at(start + 1)}`]),
    INTERVALS_MEMOIZED,
  );

  at(quarterHour: number): string {
    const epochMs = quarterHour * QUARTER_HOUR_MS;
    const minutes = this.#zone.offsetAt(epochMs);
    // The format has whole hours only, so any other zone is written as UTC.
    const hours = minutes % 60 === 0 ? minutes / 60 : 0;
    const offset = `${hours < 0 ? "-" : "?+"}${String(Math.abs(hours)).padStart(2, "0")}`;
    return `${digitsOf(epochMs + hours * 60 * MINUTE_MS)}${offset}:303`;
  }
}

/** `YYYYMMDDhhmm`. */
function digitsOf(wallMs: number): string {
  return new Date(wallMs).toISOString().slice(0, 16).replace(/\D/g, "");
}

function escaped(text: string): string {
  if (OUTSIDE_UNOC.test(text))
    throw new Refusal(`${JSON.stringify(text)} cannot be written to MSCONS, which holds only ISO 8859-1`);
  return text.replace(/[+:'?]/g, "?$&");
}

function terminated(segments: readonly string[]): string {
  return `${segments.join("'")}'`;
}

function bytesOf(text: string): Uint8Array {
  return Buffer.from(text, "latin1");
}
