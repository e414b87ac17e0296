import type { Delivered } from "../market/delivered.ts";
import { HUNDRED_PERCENT, type MembershipRow, PERCENT_DECIMALS, type SharingMethod } from "../market/master-data.ts";
import { type DayRange, dayRange, daysWithin, type Period, periodOn, timelineOf } from "../market/timeline.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { LocalMonth } from "../time/zone.ts";
import { isAustrian } from "./engine/share.ts";

const MOST_COMMUNITIES_PER_POINT = 5;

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

/** Why a roster's members cannot share by one method, if they cannot. */
export function methodFault(members: readonly Delivered<MembershipRow>[]): string | undefined {
  const methods = sortedUnique<SharingMethod>(members.map(({ content }) => content.method));
  return methods.length > 1 ? `its members have different methods (${methods.join(", ")})` : undefined;
}

/** Why a point cannot take part in all its communities on a day, if it cannot. */
export function participationFault(
  periodsOfPoint: readonly MembershipPeriod[],
  member: MembershipRow,
  date: LocalDate,
): string | undefined {
  const rows = periodsOfPoint
    .filter((period) => periodOn([period], date) && period.row.content.direction === member.direction)
    .map(({ row }) => row.content);
  const communities = rows.map(({ community }) => community).join(", ");
  const total = rows.reduce(
    (sum, row) => sum + (isAustrian(row.method) ? (row.participation ?? HUNDRED_PERCENT) : HUNDRED_PERCENT),
    0,
  );
  const subject = `${member.meteringPoint} ${member.direction}`;
  if (total > HUNDRED_PERCENT)
    return `${subject} takes part with ${formatDecimal(total, PERCENT_DECIMALS, 0)} % in all, in ${communities}`;
  return rows.length > MOST_COMMUNITIES_PER_POINT
    ? `${subject} is in more than ${MOST_COMMUNITIES_PER_POINT} communities: ${communities}`
    : undefined;
}
