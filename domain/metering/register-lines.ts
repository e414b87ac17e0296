import { csvLine } from "../csv-output.ts";
import type { Direction } from "../market/master-data.ts";
import type { MeterReading, Quality, ReadingCircumstances, RegisterReading } from "../market/records.ts";
import { formatKwh } from "../numbers/energy.ts";
import type { LocalDate } from "../time/local-date.ts";
import { QUALITY_NAMES } from "./findings.ts";
import { indexPairs, registerOfIndex, standingIndexes } from "./index-periods.ts";

/** One register of one meter at one reading, as people and other programs get it. Numbers are exact decimals. */
export interface RegisterLine
  extends Omit<RegisterReading, "milliWh" | "selfProducedMilliWh" | "suppliedMilliWh">,
    ReadingCircumstances {
  readonly meteringPoint: string;
  readonly direction: Direction;
  /** Only among a file's own lines: the store gives those that stand. */
  readonly status?: MeterReading["status"];
  /** Absent, as is the energy, in a first reading. */
  readonly previousDate?: LocalDate;
  readonly date: LocalDate;
  /** As metered. */
  readonly kwh?: string;
  readonly selfProducedKwh?: string;
  readonly suppliedKwh?: string;
  readonly quality: string;
  /** Only among the lines that stand: other lines give the same energy. */
  readonly isSpare?: boolean;
}

export type LineSource = RegisterReading &
  ReadingCircumstances &
  Pick<RegisterLine, "meteringPoint" | "direction" | "status" | "isSpare"> & {
    readonly from?: LocalDate;
    readonly to: LocalDate;
    readonly quality: Quality;
  };

const COLUMNS = {
  metering_point: "meteringPoint",
  direction: "direction",
  grid: "grid",
  meter: "meter",
  register: "register",
  previous_date: "previousDate",
  date: "date",
  previous_index: "previousIndex",
  index: "index",
  factor: "factor",
  passed_zero: "passedZero",
  metered_kwh: "kwh",
  self_produced_kwh: "selfProducedKwh",
  supplied_kwh: "suppliedKwh",
  spare: "isSpare",
  quality: "quality",
  previous_method: "previousMethod",
  method: "method",
  nature: "nature",
  reason: "reason",
  reading_id: "readingId",
} as const satisfies Record<string, keyof RegisterLine>;

export const REGISTERS_HEADER = csvLine(Object.keys(COLUMNS));

export function registerRow(line: RegisterLine): string {
  const cellOf = (value: string | boolean | undefined): string => (value === true ? "yes" : value || "");
  return csvLine(Object.values(COLUMNS).map((field) => cellOf(line[field])));
}

export function registerLine(source: LineSource): RegisterLine {
  const { meteringPoint, direction, status, grid, meter, register, previousIndex, index, digits, passedZero } = source;
  const { method, previousMethod, nature, reason, readingId, isSpare } = source;
  const kwhOf = (milliWh: number | undefined): string | undefined =>
    milliWh === undefined ? undefined : formatKwh(milliWh);
  return {
    ...{ meteringPoint, direction, status, grid, meter, register },
    ...{ previousDate: source.from, date: source.to, previousIndex, index, digits, passedZero },
    factor: source.factor ?? ((index ?? previousIndex) && "1"),
    kwh: kwhOf(source.milliWh),
    selfProducedKwh: kwhOf(source.selfProducedMilliWh),
    suppliedKwh: kwhOf(source.suppliedMilliWh),
    quality: QUALITY_NAMES[source.quality] as string,
    ...{ previousMethod, method, nature, reason, readingId, isSpare },
  };
}

/** One register of a reading. The reading's own energy is that of all its registers. */
export function sourceOf(reading: MeterReading, register: RegisterReading): LineSource {
  return { ...reading, milliWh: undefined, selfProducedMilliWh: undefined, ...register };
}

/** All that one file says, cancellations included. A lone index has energy if the file also has the one before it. */
export function registerLinesOfFile(readings: readonly MeterReading[]): RegisterLine[] {
  const channels = Map.groupBy(readings, ({ meteringPoint, direction }) => `${meteringPoint}#${direction}`);
  return [...channels.values()].flatMap((ofChannel) => {
    const stated = ofChannel
      .filter(({ isLoneIndex }) => !isLoneIndex)
      .flatMap((reading) => (reading.registers ?? []).map((register) => sourceOf(reading, register)));
    const ordered = ofChannel.toSorted((left, right) => (left.createdAt ?? 0) - (right.createdAt ?? 0));
    const paired = standingIndexes(ordered).flatMap((ofRegister) => [
      ...ofRegister.slice(0, 1).map((first) => sourceOf(first, registerOfIndex(first))),
      ...indexPairs([ofRegister]).map((pair) => ({
        ...sourceOf(pair.later, pair),
        previousMethod: pair.earlier.method,
      })),
    ]);
    return [...stated, ...paired].map(registerLine);
  });
}
