import type { MarketConfig } from "../market/config.ts";
import type { Delivered, Delivery } from "../market/delivered.ts";
import type { MeteringPointRow } from "../market/master-data.ts";
import type { PointPeriod } from "../market/point-history.ts";
import type { MeterReading } from "../market/records.ts";
import { inOrderOfEffect } from "../market/timeline.ts";
import { divideRounded, roundHalfAway } from "../numbers/decimal.ts";
import { MILLI_WH_PER_KWH } from "../numbers/energy.ts";
import { PROFILE_YEAR } from "../profiles/typical-days.ts";
import { addDays, addMonths, daysBetween, firstDayOf, type LocalDate, laterOf, monthOf } from "../time/local-date.ts";
import type { WorkingDays } from "../time/working-days.ts";
import { readingPeriods, spreadOf } from "./point-readings.ts";
import type { Weigh } from "./reading-spread.ts";

const DAYS_PER_YEAR = 365;
const WH_PER_KWH = 1_000;
const NOTICE_WORKING_DAYS = 7;

export type AnnualValueMethod = MarketConfig["clearing"]["annualValue"];

export interface AnnualValue {
  readonly wh: number;
  readonly since: LocalDate;
  readonly origin: "master data" | AnnualValueMethod;
  readonly sources: readonly Delivery[];
}

/** Suppliers need notice of a new annual value, so one that comes late in a month waits for another. */
export function takesEffectOn(received: LocalDate, workingDays: WorkingDays): LocalDate {
  const next = firstDayOf(addMonths(monthOf(received), 1));
  return received <= workingDays.add(next, -NOTICE_WORKING_DAYS) ? next : firstDayOf(addMonths(monthOf(received), 2));
}

/** Whether a value that is sent tomorrow would take effect a month later. */
export function isLastDayOfNotice(today: LocalDate, workingDays: WorkingDays): boolean {
  return takesEffectOn(today, workingDays) !== takesEffectOn(addDays(today, 1), workingDays);
}

/** In whole kWh. `standardEnergy` is the profile's over the same days. */
export function annualKwh(
  method: AnnualValueMethod,
  milliWh: number,
  days: number,
  standardEnergy: () => number,
): number {
  const standard = method === "synthesis" ? standardEnergy() : 0;
  const [year, span] = standard > 0 ? [PROFILE_YEAR, Math.ceil(standard)] : [DAYS_PER_YEAR, days];
  return Number(divideRounded(BigInt(milliWh) * BigInt(year), BigInt(span) * BigInt(MILLI_WH_PER_KWH)));
}

/** The master data's value in a period. It was set on the `valid_from` of the row that changed the figure. */
export function masterValue(
  period: PointPeriod,
  periods: readonly PointPeriod[],
  rows: readonly Delivered<MeteringPointRow>[],
): AnnualValue | undefined {
  let value: AnnualValue | undefined;
  const valueOfRow = new Map<Delivered<MeteringPointRow>, AnnualValue | undefined>();
  for (const { row } of periods.slice(0, periods.indexOf(period) + 1)) {
    // A row that resumes after another interrupted it keeps the value that it had.
    value = valueOfRow.get(row) ?? value;
    const giving = row.content.annualWh === undefined && !value ? inheritedBy(row, rows) : row;
    const wh = giving?.content.annualWh;
    if (giving && wh !== undefined && wh !== value?.wh) {
      value = { wh, since: giving.content.validFrom, origin: "master data", sources: [giving.delivery] };
    }
    valueOfRow.set(row, value);
  }
  return value;
}

/** The row that gave a value for the same days before `row` replaced it without one. */
function inheritedBy(
  row: Delivered<MeteringPointRow>,
  rows: readonly Delivered<MeteringPointRow>[],
): Delivered<MeteringPointRow> | undefined {
  const { direction, validTo } = row.content;
  const ordered = inOrderOfEffect(rows);
  return ordered
    .slice(0, ordered.indexOf(row))
    .findLast(
      ({ content }) =>
        content.direction === direction && content.annualWh !== undefined && (!validTo || content.validFrom < validTo),
    );
}

export interface Derivation {
  readonly method: AnnualValueMethod;
  readonly weigh: Weigh;
  readonly effectiveDateOf: (delivery: Delivery, end: LocalDate) => LocalDate;
}

export interface DerivedValue {
  readonly value?: AnnualValue;
  /** A later value that came out negative and is passed over. */
  readonly ignored?: AnnualValue;
}

/** The value that the readings give on `date`, if it took effect after `notBefore`. */
export function derivedValue(
  readings: readonly Delivered<MeterReading>[],
  date: LocalDate,
  notBefore: LocalDate | undefined,
  derivation: Derivation,
): DerivedValue {
  // A new value needs notice, but a withdrawn reading stops counting at once.
  const effective = readings.map((reading) => ({
    reading,
    since:
      reading.content.status === "cancelled" ? "" : derivation.effectiveDateOf(reading.delivery, reading.content.to),
  }));
  const dates = new Set(
    effective.map(({ since }) => since).filter((since) => since <= date && since > (notBefore ?? "")),
  );
  let ignored: AnnualValue | undefined;
  for (const asOf of [...dates].sort().reverse()) {
    const inEffect = effective.filter(({ since }) => since <= asOf).map(({ reading }) => reading);
    const value = fromLatestReadings(inEffect, derivation);
    if (!value || value.since <= (notBefore ?? "")) break;
    if (value.wh >= 0) return { value, ignored };
    ignored ??= value;
  }
  return { ignored };
}

function fromLatestReadings(
  readings: readonly Delivered<MeterReading>[],
  { method, weigh, effectiveDateOf }: Derivation,
): AnnualValue | undefined {
  const { pieces } = readingPeriods(readings);
  const latest = pieces.pop();
  if (!latest) return undefined;
  const used = [latest];
  let { from } = latest;
  for (
    let earlier = pieces.pop();
    earlier?.to === from && daysBetween(from, latest.to) < DAYS_PER_YEAR;
    earlier = pieces.pop()
  ) {
    used.push(earlier);
    from = earlier.from;
  }
  const milliWh = used.reduce((sum, piece) => sum + spreadOf(piece, weigh).milliWh, 0);
  const kwh = annualKwh(method, milliWh, daysBetween(from, latest.to), () => weigh(from, latest.to));
  const sources = [...new Set(used.map(({ reading }) => reading.delivery))];
  const since = used.map(({ reading }) => effectiveDateOf(reading.delivery, reading.to)).reduce(laterOf);
  return { wh: kwh * WH_PER_KWH, since, origin: method, sources };
}

/** What an annual value amounts to, in milliWh, over some standard energy. */
export function energyOfAnnualValue(annualWh: number, standardEnergy: number): number {
  return roundHalfAway(annualWh * (standardEnergy / (PROFILE_YEAR / 1_000)));
}
