import type { Delivered } from "../market/delivered.ts";
import type { MembershipRow } from "../market/master-data.ts";
import { type DayRange, dayRange, daysWithin, OPEN_END, type Period, timelineOf } from "../market/timeline.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { LocalMonth } from "../time/zone.ts";

export type MembershipPeriod = Period<MembershipRow>;

/** Days on which a community has the same members on the same terms. */
export interface Roster extends DayRange {
  readonly date: LocalDate;
  readonly members: readonly Delivered<MembershipRow>[];
}

/** The periods in force, with rows replacing each other per community, point and direction. */
export function membershipPeriods(rows: readonly Delivered<MembershipRow>[]): MembershipPeriod[] {
  const bySubject = Map.groupBy(
    rows,
    ({ content }) => `${content.community}#${content.meteringPoint}#${content.direction}`,
  );
  return sortedBy(bySubject, ([subject]) => subject).flatMap(([, ofSubject]) => timelineOf(ofSubject));
}

/** Cuts a month wherever one of the periods starts or ends. Days without members are left out. */
export function rostersOf(periods: readonly MembershipPeriod[], month: LocalMonth): Roster[] {
  const within = periods.flatMap((period) => {
    const days = daysWithin(month, period);
    return days ? [{ row: period.row, ...days }] : [];
  });
  const cuts = [...new Set(within.flatMap(({ firstDay, endDay }) => [firstDay, endDay]))].sort(
    (left, right) => left - right,
  );
  return cuts.flatMap((day, index) => {
    const members = within.filter(({ firstDay, endDay }) => firstDay <= day && day < endDay).map(({ row }) => row);
    if (members.length === 0) return [];
    return [{ ...dayRange(month, day, cuts[index + 1] as number), date: month.days[day]?.date as LocalDate, members }];
  });
}

/** The days from the first start to the last end, cut wherever one of the periods starts or ends. */
export function segmentsOf(periods: readonly Days[]): Days[] {
  const cuts = sortedUnique(periods.flatMap(({ from, to }) => [from, to]));
  return cuts.slice(1).map((to, index) => ({ from: cuts[index] as LocalDate, to }));
}

/** Which rows count is known only with their points' data, so this has every point that any row names for the days. */
export function pointsNamedFor(rows: readonly Delivered<MembershipRow>[], days: Days): string[] {
  return sortedUnique(rows.filter((row) => isFor(row, days)).map(({ content }) => content.meteringPoint));
}

export function isFor({ content: { validFrom, validTo = OPEN_END } }: Delivered<MembershipRow>, days: Days): boolean {
  return validFrom < days.to && days.from < validTo;
}
