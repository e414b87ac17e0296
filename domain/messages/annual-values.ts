import { csvLine } from "../csv-output.ts";
import type { MarketConfig } from "../market/config.ts";
import type { Direction } from "../market/master-data.ts";
import { type PointHistory, type PointPeriod, pointHistory, supplierOf } from "../market/point-history.ts";
import { OPEN_END } from "../market/timeline.ts";
import type { AnnualValue } from "../metering/annual-value.ts";
import { type AnnualValueRules, annualValueIn, effectiveDateOfReading } from "../metering/monthly-annual-value.ts";
import type { PointData } from "../metering/point-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { formatKwh, MILLI_WH_PER_WH } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import { ProfileMissing } from "../profiles/profile-book.ts";
import { type LocalDate, type Month, monthOf } from "../time/local-date.ts";
import { countsFor, type Holding, holdingsWithin, joinDays, startOfNextMonth } from "./holdings.ts";

/** Days on which a supplier's point is cleared with one annual value. */
export interface SuppliedValue extends Days {
  readonly supplier: string;
  readonly gridOperator: string;
  readonly direction: Direction;
  readonly profile: string;
  readonly wh: number;
  readonly origin: AnnualValue["origin"];
}

export interface AnnouncementRules extends Omit<AnnualValueRules, "clearing"> {
  readonly clearingIn: (month: Month) => MarketConfig["clearing"];
  /** The days from which the settings may name another method. */
  readonly settingsChangeOn: readonly LocalDate[];
}

export const ANNUAL_VALUES_HEADER = csvLine([
  "metering_point",
  "direction",
  "valid_from",
  "annual_kwh",
  "profile",
  "origin",
  "grid_operator",
  "note",
]);

const ALL_DAYS: Days = { from: "0001-01-01" as LocalDate, to: OPEN_END };

/** Every annual value that the clearing has used or will use for the point, in time order. */
export function suppliedValues(data: PointData, rules: AnnouncementRules): SuppliedValue[] {
  const history = pointHistory(data.rows);
  const values = holdingsWithin(history, ALL_DAYS)
    .filter(({ row }) => row.content.metering === "annual" && supplierOf(row.content) !== "")
    .flatMap((holding) => valuesOfHolding(data, history, holding, rules));
  return joinDays(values, (left, right) => isOfSameSupply(left, right) && saysTheSame(left, right));
}

function valuesOfHolding(
  data: PointData,
  history: PointHistory,
  holding: Holding,
  rules: AnnouncementRules,
): SuppliedValue[] {
  const { direction, gridOperator, profile = "" } = holding.row.content;
  const period = history.periods.get(direction)?.findLast(({ from }) => from <= holding.from) as PointPeriod;
  const readings = data.readings.filter((reading) => countsFor(holding, reading, reading.content.direction));
  const dates = sortedUnique([
    holding.from,
    startOfNextMonth(holding.from),
    ...readings.map(({ delivery, content }) => effectiveDateOfReading(delivery, content.to, rules)),
    ...(readings.length > 0 ? rules.settingsChangeOn : []),
  ]).filter((date) => holding.from <= date && date < holding.to);
  const supply = { supplier: supplierOf(holding.row.content), gridOperator, direction, profile };
  return dates.flatMap((from, index) => {
    const month = monthOf(from);
    try {
      const { value } = annualValueIn(
        month,
        { history, period, readings },
        { ...rules, clearing: rules.clearingIn(month) },
      );
      return value ? [{ ...supply, from, to: dates[index + 1] ?? holding.to, wh: value.wh, origin: value.origin }] : [];
    } catch (error) {
      // It is announced once the profile is there. The list of missing data asks for that.
      if (error instanceof ProfileMissing) return [];
      throw error;
    }
  });
}

export interface Announcement {
  readonly supplier: string;
  readonly line: string;
}

/** What the suppliers do not know yet: new values, and what stands in place of those that no longer do. */
export function announcementsOf(
  meteringPoint: string,
  sent: readonly SuppliedValue[],
  standing: readonly SuppliedValue[],
): Announcement[] {
  const announce = (about: SuppliedValue, value: SuppliedValue | undefined, note: string): Announcement => {
    const { supplier, direction, from, gridOperator } = about;
    const figures = value ? [formatKwh(value.wh * MILLI_WH_PER_WH), value.profile, value.origin] : ["", "", ""];
    return { supplier, line: csvLine([meteringPoint, direction, from, ...figures, gridOperator, note]) };
  };
  const sameStart = (value: SuppliedValue, others: readonly SuppliedValue[]): SuppliedValue | undefined =>
    others.find((other) => isOfSameSupply(value, other) && other.from === value.from);
  const replacing = "replaces the value that was sent for this date";
  const changed = standing.flatMap((value) => {
    const earlier = sameStart(value, sent);
    return earlier && saysTheSame(earlier, value) ? [] : [announce(value, value, earlier ? replacing : "")];
  });
  const gone = sent
    .filter((value) => !sameStart(value, standing))
    .map((value) => {
      const instead = standing.find(
        (one) => isOfSameSupply(one, value) && one.from < value.from && value.from < one.to,
      );
      return announce(value, instead, instead ? replacing : "the value that was sent for this date no longer holds");
    });
  return [...gone, ...changed];
}

function isOfSameSupply(left: SuppliedValue, right: SuppliedValue): boolean {
  return left.supplier === right.supplier && left.direction === right.direction;
}

function saysTheSame(left: SuppliedValue, right: SuppliedValue): boolean {
  return left.wh === right.wh && left.profile === right.profile && left.gridOperator === right.gridOperator;
}
