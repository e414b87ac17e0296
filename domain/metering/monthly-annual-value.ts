import { methodOfGrid } from "../market/config.ts";
import type { Delivered, Delivery } from "../market/delivered.ts";
import type { PointHistory, PointPeriod } from "../market/point-history.ts";
import type { MeterReading } from "../market/records.ts";
import { firstDayOf, type LocalDate, type Month } from "../time/local-date.ts";
import { type Derivation, type DerivedValue, derivedValue, masterValue } from "./annual-value.ts";
import { countsAsReceivedAt } from "./future-dates.ts";
import type { MeteringRules } from "./point-data.ts";
import { weighByProfile } from "./point-readings.ts";

export type AnnualValueRules = Pick<MeteringRules, "edition" | "zone" | "clearing" | "profiles" | "effectiveDateOf">;

/** One direction of a point in one master data period, with the readings that count for it. */
interface ReadPeriod {
  readonly history: PointHistory;
  readonly period: PointPeriod;
  readonly readings: readonly Delivered<MeterReading>[];
}

/** The annual value that a period has in a month. Throws `ProfileMissing`. */
export function annualValueIn(
  month: Month,
  { history, period, readings }: ReadPeriod,
  rules: AnnualValueRules,
): DerivedValue {
  const first = firstDayOf(month);
  const periods = history.periods.get(period.row.content.direction) ?? [];
  const valueOfPeriod = (one: PointPeriod): DerivedValue => {
    const master = masterValue(one, periods, history.rows);
    if (readings.length === 0) return { value: master };
    const derivation: Derivation = {
      method: methodOfGrid(rules.clearing, one.row.content.gridOperator),
      weigh: weighByProfile(periods, rules.profiles),
      effectiveDateOf: (delivery, end) => effectiveDateOfReading(delivery, end, rules),
    };
    const originals = readings.filter(({ content }) => !content.isCopy);
    const { value = master, ignored } = derivedValue(originals, first, master?.since, derivation);
    // The grid operator sets the annual value. A supplier's copy gives one only to a point that would have none.
    if (value || originals.length === readings.length) return { value, ignored };
    return derivedValue(readings, first, undefined, derivation);
  };
  // The value with which the point began the month holds to its end.
  if (period.from > first && rules.edition.has("annual-value-whole-months")) {
    for (const earlier of leadingUpTo(period, periods, first)) {
      const opening = valueOfPeriod(earlier);
      if (opening.value) return opening;
    }
  }
  return valueOfPeriod(period);
}

export function effectiveDateOfReading(
  delivery: Delivery,
  end: LocalDate,
  { edition, zone, effectiveDateOf }: Omit<AnnualValueRules, "clearing" | "profiles">,
): LocalDate {
  return effectiveDateOf(
    edition.has("future-dates") ? { receivedAt: countsAsReceivedAt(end, delivery, zone) } : delivery,
  );
}

/** The periods since `first` that run into this one without a break. Another profile or grid makes a new start. */
function leadingUpTo(period: PointPeriod, periods: readonly PointPeriod[], first: LocalDate): PointPeriod[] {
  const { metering, profile, gridOperator } = period.row.content;
  const chain: PointPeriod[] = [];
  let { from } = period;
  for (const earlier of periods.slice(0, periods.indexOf(period)).toReversed()) {
    const row = earlier.row.content;
    const isAlike = row.metering === "annual" && row.profile === profile && row.gridOperator === gridOperator;
    if (metering !== "annual" || !isAlike || earlier.to !== from || from <= first) break;
    chain.unshift(earlier);
    from = earlier.from;
  }
  return chain;
}
