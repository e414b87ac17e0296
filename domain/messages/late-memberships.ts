import type { PointData } from "../metering/point-data.ts";
import { haveSameTerms, membershipsOf } from "../sharing/confirmation.ts";
import type { MembershipPeriod } from "../sharing/memberships.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { Owed } from "./backlog.ts";
import { daysOutside, monthByMonth, overlapOf } from "./holdings.ts";
import { daysStillCleared } from "./late-switches.ts";

/** The past days on which a point has joined or left a community, or has other terms in it, than was known before. */
export function daysReshared(
  before: PointData,
  after: PointData,
  { today, requireConfirmation }: { readonly today: LocalDate; readonly requireConfirmation: boolean },
): Owed[] {
  const earlier = membershipsOf(before, requireConfirmation).periods;
  const later = membershipsOf(after, requireConfirmation).periods;
  const changedIn = (periods: readonly MembershipPeriod[], others: readonly MembershipPeriod[]): Owed[] =>
    periods.flatMap((period) => {
      const { meteringPoint, direction, community } = period.row.content;
      const alike = others.filter(
        ({ row: { content } }) =>
          content.community === community &&
          content.direction === direction &&
          haveSameTerms(content, period.row.content),
      );
      const past = overlapOf(period, daysStillCleared(today));
      const subject = { meteringPoint, direction, community, of: "energy", only: "supplier", isResent: true } as const;
      return (past ? daysOutside(past, alike) : []).flatMap(monthByMonth).map((days) => ({ ...subject, ...days }));
    });
  return [...changedIn(earlier, later), ...changedIn(later, earlier)];
}
