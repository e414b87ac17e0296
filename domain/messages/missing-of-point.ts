import { type PointHistory, pointHistory } from "../market/point-history.ts";
import { type Reference, referencesOfRecord } from "../market/references.ts";
import { daysWithin } from "../market/timeline.ts";
import { masterValue } from "../metering/annual-value.ts";
import type { PointData } from "../metering/point-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy } from "../ordering.ts";
import { spanOfCells } from "../series/block.ts";
import { membershipPeriods } from "../sharing/memberships.ts";
import { addDays, earlierOf, laterOf } from "../time/local-date.ts";
import { shift } from "../time/quarter-hour.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";
import { measuredValues, readingPieces } from "./held-values.ts";
import { dayOf, daysOfMonth, daysOutside, type Holding, holdingsWithin, joinDays, overlapOf } from "./holdings.ts";
import { hasGap, type Missing, type MissingKind } from "./missing.ts";

export interface CompletenessRules {
  readonly month: LocalMonth;
  readonly zone: Zone;
  /** The second clearing needs the annual points' readings. */
  readonly usesReadings: boolean;
  /** The party that answers for what the market's operator delivered. */
  readonly operator: string;
}

export interface ProfileNeed extends Days {
  readonly profile: string;
}

export interface MissingOfPoint {
  readonly missing: Missing[];
  readonly profiles: ProfileNeed[];
  readonly isInterconnection: boolean;
  /** What its master data and memberships name in the month. */
  readonly references: Reference[];
}

/** What a clearing of the month would lack of one point. */
export function findMissingOfPoint(data: PointData, rules: CompletenessRules): MissingOfPoint {
  const history = pointHistory(data.rows);
  const holdings = holdingsWithin(history, daysOfMonth(rules.month.month));
  const missing = joinDays(
    holdings.flatMap((holding) => missingOfHolding(data, history, holding, rules)),
    (left, right) => left.party === right.party && left.series === right.series && left.detail === right.detail,
  );
  const memberships = membershipPeriods(data.memberships).filter((period) => daysWithin(rules.month, period));
  return {
    missing: [...missing, ...unregistered(data, holdings, rules)],
    profiles: holdings.flatMap((holding) => profileNeedOf(data, holding, rules)),
    isInterconnection: holdings.some(({ row }) => row.content.neighbourGrid !== undefined),
    references: [
      ...holdings.flatMap(({ row }) => referencesOfRecord({ type: "meteringPoint", row: row.content })),
      ...memberships.flatMap(({ row }) => referencesOfRecord({ type: "membership", row: row.content })),
    ],
  };
}

/** Keeps one range of days per profile, widened to cover `need`. */
export function addNeed(needs: Map<string, ProfileNeed>, need: ProfileNeed): void {
  const { from, to } = needs.get(need.profile) ?? need;
  needs.set(need.profile, { profile: need.profile, from: earlierOf(from, need.from), to: laterOf(to, need.to) });
}

function missingOfHolding(
  data: PointData,
  history: PointHistory,
  holding: Holding,
  rules: CompletenessRules,
): Missing[] {
  const { gridOperator: party, meteringPoint: subject, direction: series, metering } = holding.row.content;
  const list = (kind: MissingKind, days: readonly Days[], detail: string): Missing[] =>
    days.map(({ from, to }) => ({ party, kind, subject, series, from, to, detail }));
  const pieces = readingPieces(data, holding);
  if (metering === "annual" && !rules.usesReadings) {
    const periods = history.periods.get(series) ?? [];
    const period = periods.find(({ from, to }) => from <= holding.from && holding.from < to);
    const hasValue = pieces.length > 0 || (period && masterValue(period, periods, history.rows));
    return hasValue ? [] : list("annual_value", [holding], "neither an annual value nor a reading");
  }
  const days = incompleteDays(data, holding, rules).flatMap((gap) => daysOutside(gap, pieces));
  if (metering === "annual") return list("reading", days, "no reading covers these days");
  return list("values", days, metering === "daily" ? "no daily value" : "quarter-hour values are absent on each day");
}

function incompleteDays(data: PointData, holding: Holding, { month, zone }: CompletenessRules): Days[] {
  if (data.blocks.length === 0) return [holding];
  const { step, first, values } = measuredValues(data, holding, zone);
  if (!hasGap(values)) return [];
  const days = month.days
    .filter(({ date }) => holding.from <= date && date < holding.to)
    .filter(({ start, end }, index) =>
      hasGap(step === "day" ? values.subarray(index, index + 1) : values.subarray(start - first, end - first)),
    );
  return joinDays(days.map(({ date }) => dayOf(date)));
}

/** Values that no master data row takes on any day of the month. Their sender is the only one who can be asked. */
function unregistered(data: PointData, holdings: readonly Holding[], { zone, operator }: CompletenessRules): Missing[] {
  const rows = data.blocks.flatMap(({ delivery, content: { key, step, first, values } }): Missing[] => {
    if (key.kind !== "energy" || holdings.some(({ fedBy }) => fedBy.includes(key.direction))) return [];
    const { start, end } = spanOfCells(step, first, first + values.length, zone);
    const from = zone.dateOf(start);
    const to = addDays(zone.dateOf(shift(end, -1)), 1);
    const party = delivery.byOperator ? operator : delivery.sender;
    const detail = "values were delivered, but the point is not registered in this direction";
    return [{ party, kind: "master_data", subject: key.meteringPoint, series: key.direction, from, to, detail }];
  });
  return joinDays(
    sortedBy(rows, ({ from }) => from),
    (left, right) => left.party === right.party && left.series === right.series,
  );
}

/** A reading is spread over all its days, so it needs its profile beyond the month. */
function profileNeedOf(data: PointData, holding: Holding, { usesReadings }: CompletenessRules): ProfileNeed[] {
  const { metering, profile } = holding.row.content;
  if (metering === "quarter_hour" || profile === undefined) return [];
  const pieces = usesReadings ? readingPieces(data, holding).filter((piece) => overlapOf(piece, holding)) : [];
  return [holding, ...pieces.map(({ reading }) => reading)].map(({ from, to }) => ({ profile, from, to }));
}
