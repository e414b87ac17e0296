import type { BillingType } from "../billing/records.ts";
import type { MarketRecord, MeterReading, SeriesKey, TypicalDays } from "../market/records.ts";
import { withIndexPeriods } from "../metering/index-periods.ts";
import { standingReadings } from "../metering/readings.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { KWH_DECIMALS, PROFILE_DECIMALS, shareUpTo, totalOf } from "../numbers/energy.ts";
import {
  absentValues,
  type Block,
  CONTINUED,
  describeSeries,
  partsOf,
  seriesId,
  spanOfCells,
} from "../series/block.ts";
import { compareAuctions } from "../series/layers.ts";
import { formatQuarterHour, lengthOf, type QuarterHour, type Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import type { Batch } from "./collector.ts";
import { PaymentTotals } from "./payment-totals.ts";
import type { Problems } from "./problems.ts";

/** One series of a file, as `inspect` shows it. */
export interface SeriesSummary {
  readonly kind: SeriesKey["kind"] | "payment";
  readonly id: string;
  readonly direction: string | null;
  /** Null for a typical-day table, which has no dates. */
  readonly start: string | null;
  readonly end: string | null;
  readonly count: number;
  readonly total: string;
}

/** How many series, values and records of each type a file holds. */
export type Counts = Partial<Record<"series" | "values" | MarketRecord["type"] | BillingType, number>>;

interface Tally {
  readonly key: SeriesKey;
  start: number;
  end: number;
  count: number;
  total: bigint;
}

/** Counts what a file holds, as settlement would take it: each interval once, and no reading that the file withdraws. */
export class Summary {
  readonly #zone: Zone;
  readonly #problems: Problems;
  /** In the order of opening. A series has no tally until its first values have left memory. */
  readonly #tallies = new Map<string, Tally | undefined>();
  readonly #tables: SeriesSummary[] = [];
  readonly #payments = new PaymentTotals();
  readonly #records: Counts = {};
  /** They wait for the end of the file, since the next index of a register can be in any batch. */
  readonly #loneIndexes: MeterReading[] = [];

  constructor(zone: Zone, problems: Problems) {
    this.#problems = problems;
    this.#zone = zone;
  }

  get seriesCount(): number {
    return this.#tallies.size;
  }

  /** True the first time that the series is seen. */
  open(id: string): boolean {
    if (this.#tallies.has(id)) return false;
    this.#tallies.set(id, undefined);
    return true;
  }

  add({ blocks, records }: Batch): void {
    const layered = Map.groupBy(blocks, ({ key, month }) => `${seriesId(key)}#${month}`);
    for (const layers of layered.values()) this.#addMonth(layers);
    const readings: MeterReading[] = [];
    for (const { record } of records) {
      this.countRecord(record.type);
      if (record.type === "reading") (record.reading.isLoneIndex ? this.#loneIndexes : readings).push(record.reading);
      if (record.type === "bankStatement") this.#payments.open(record.statement);
      if (record.type === "payment") this.#payments.add(record.payment);
      if (record.type === "typicalDays") this.#tables.push(summaryOfTable(record.table));
    }
    for (const ofPoint of byChannel(readings))
      for (const reading of standingReadings(ofPoint)) this.#addReading(reading);
  }

  /** Counts the energy between the file's lone indexes. */
  finish(): void {
    for (const ofPoint of byChannel(this.#loneIndexes.splice(0))) {
      const ordered = ofPoint.toSorted((left, right) => (left.createdAt ?? 0) - (right.createdAt ?? 0));
      for (const reading of withIndexPeriods(ordered)) this.#addReading(reading);
    }
  }

  countRecord(type: keyof Counts): void {
    this.#records[type] = (this.#records[type] ?? 0) + 1;
  }

  counts(): Counts {
    const filled = this.#filled();
    const values = filled.reduce((sum, tally) => sum + tally.count, 0);
    return { ...(values > 0 && { series: filled.length, values }), ...this.#records };
  }

  keys(): SeriesKey[] {
    return this.#filled().map((tally) => tally.key);
  }

  series(): SeriesSummary[] {
    return [...this.#filled().map(summaryOfTally), ...this.#tables, ...this.#payments.series(this.#zone)];
  }

  #filled(): Tally[] {
    return [...this.#tallies.values()].filter((tally): tally is Tally => tally !== undefined && tally.count > 0);
  }

  #addMonth(layers: readonly Block[]): void {
    const byStep = Object.groupBy(layers, ({ step }) => step);
    const quarterHours = byStep.quarter_hour && flattened(byStep.quarter_hour);
    const days = byStep.day && flattened(byStep.day);
    if (quarterHours) this.#addBlock(quarterHours);
    if (days) this.#addBlock(quarterHours ? this.#daysBeside(quarterHours, days) : days);
  }

  /** Quarter-hours go before days, so a day counts only with its even share of those that are absent. */
  #daysBeside(quarterHours: Block, days: Block): Block {
    const values = days.values.map((milliWh, index) => {
      const day = spanOfCells("day", days.first + index, days.first + index + 1, this.#zone);
      const length = lengthOf(day);
      const absent = Array.from({ length }, (_, part) => part).filter((part) =>
        Number.isNaN(quarterHours.values[day.start + part - quarterHours.first] ?? Number.NaN),
      );
      if (Number.isNaN(milliWh) || absent.length === length) return milliWh;
      const message = `${describeSeries(days.key)} has daily values and shorter ones for the same days; the shorter ones count`;
      this.#problems.warnOnce("days beside quarter-hours", { message, value: formatQuarterHour(day.start) });
      const shareOf = (part: number): number => shareUpTo(milliWh, part + 1, length) - shareUpTo(milliWh, part, length);
      return absent.length === 0 ? Number.NaN : absent.reduce((sum, part) => sum + shareOf(part), 0);
    });
    return { ...days, values };
  }

  #addBlock({ key, step, first, values, quality }: Block): void {
    const countsQuarterHours = key.kind === "schedule" || key.kind === "price";
    let count = 0;
    for (let index = 0; index < values.length; index++) {
      if (!Number.isNaN(values[index]) && (countsQuarterHours || (quality[index] as number) < CONTINUED)) count++;
    }
    this.#count(key, spanOfCells(step, first, first + values.length, this.#zone), count, totalOf(values));
  }

  #addReading({ meteringPoint, direction, to, from = to, milliWh }: MeterReading): void {
    if (milliWh === undefined) return;
    const span = { start: this.#zone.startOf(from), end: this.#zone.startOf(to) };
    this.#count({ kind: "energy", meteringPoint, direction }, span, 1, BigInt(milliWh));
  }

  #count(key: SeriesKey, span: Span, count: number, total: bigint): void {
    const id = seriesId(key);
    const tally = this.#tallies.get(id) ?? { key, start: span.start, end: span.end, count: 0, total: 0n };
    this.#tallies.set(id, tally);
    tally.start = Math.min(tally.start, span.start);
    tally.end = Math.max(tally.end, span.end);
    tally.count += count;
    tally.total += total;
  }
}

function byChannel(readings: readonly MeterReading[]): Iterable<MeterReading[]> {
  return Map.groupBy(readings, (one) => `${one.meteringPoint}#${one.direction}`).values();
}

/** The blocks of several documents as one, the later document on top. */
function flattened(layers: Block[]): Block {
  const bottom = layers[0] as Block;
  if (layers.length === 1) return bottom;
  const first = layers.reduce((least, layer) => Math.min(least, layer.first), Infinity);
  const end = layers.reduce((most, layer) => Math.max(most, layer.first + layer.values.length), -Infinity);
  const { values, quality } = absentValues(end - first);
  const age = ({ stamp }: Block): number => stamp.version ?? stamp.createdAt ?? 0;
  for (const layer of layers.toSorted(
    (left, right) => compareAuctions(left.stamp, right.stamp) || age(left) - age(right),
  )) {
    layer.values.forEach((value, index) => {
      if (Number.isNaN(value)) return;
      values[layer.first - first + index] = value;
      quality[layer.first - first + index] = layer.quality[index] as number;
    });
  }
  return { ...bottom, first, values, quality };
}

function summaryOfTally({ key, start, end, count, total }: Tally): SeriesSummary {
  const direction = "direction" in key ? key.direction : null;
  return {
    kind: key.kind,
    id: partsOf(key)
      .filter((part) => part !== "" && part !== direction)
      .join(" "),
    direction,
    start: formatQuarterHour(start as QuarterHour),
    end: formatQuarterHour(end as QuarterHour),
    count,
    total: formatDecimal(total, key.kind === "profile" ? PROFILE_DECIMALS : KWH_DECIMALS, 0),
  };
}

/** Its total is the sum of the table's watts. */
function summaryOfTable({ profile, microWatts }: TypicalDays): SeriesSummary {
  const values = Object.values(microWatts).flatMap((season) => Object.values(season).flat());
  const total = formatDecimal(totalOf(values), 6, 0);
  return { kind: "profile", id: profile, direction: null, start: null, end: null, count: values.length, total };
}
