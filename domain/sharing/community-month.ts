import type { Delivered } from "../market/delivered.ts";
import type { MembershipRow, MeteringPointRow } from "../market/master-data.ts";
import type { DayRange } from "../market/timeline.ts";
import type { Finding } from "../metering/findings.ts";
import { LargestValues } from "../metering/largest-values.ts";
import type { MeteredPoint } from "../metering/meter-point.ts";
import type { Stretch } from "../metering/point-data.ts";
import { InvariantBroken } from "../refusal.ts";
import { shift } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";
import { deliveredResults } from "./delivered-results.ts";
import { isAustrian, type SharingMember, type SharingOutcome, shareEnergy } from "./engine/share.ts";
import type { Roster } from "./memberships.ts";

/** 100 GWh in a quarter-hour, several times what a large country takes. */
const ABSURD_MILLI_WH = 1e14;

/** A member's sharing on days with the same members and the same master data. The arrays cover just those days. */
export interface MemberShare extends DayRange, SharingOutcome {
  readonly membership: Delivered<MembershipRow>;
  readonly stretch: Stretch;
  readonly row: MeteringPointRow;
  readonly gross: Float64Array;
  /** The part of `shared` that the product worked out; the rest is as the grid operator delivered it. */
  readonly calculated: Float64Array;
  /** Which of the month's rosters it belongs to. */
  readonly roster: number;
}

export interface CommunityMonth {
  readonly community: string;
  readonly shares: readonly MemberShare[];
  readonly findings: readonly Finding[];
}

/** The rosters are of admitted members, and `points` has every one of them. */
export function shareCommunity(
  community: string,
  rosters: readonly Roster[],
  points: ReadonlyMap<string, MeteredPoint>,
  month: LocalMonth,
): CommunityMonth {
  const pointOf = ({ content }: Delivered<MembershipRow>): MeteredPoint =>
    points.get(content.meteringPoint) as MeteredPoint;
  const findings = new Map<string, Finding>();
  const shares = rosters.flatMap((roster, index) => {
    const { method } = (roster.members[0] as Delivered<MembershipRow>).content;
    const members = roster.members.map((member) => sharingMember(member.content, pointOf(member), roster));
    const heldDays = roster.members.map((member) => daysHeld(member.content, pointOf(member), roster));
    for (const [position, { meteringPoint, direction }] of members.entries()) {
      if (heldDays[position] === roster.endDay - roster.firstDay) continue;
      const detail = "the member shares nothing on the days on which it has no master data";
      const finding: Finding = { kind: "unassigned", party: community, meteringPoint, direction, detail };
      findings.set(`${meteringPoint}#${direction}`, finding);
    }
    // A point that is not known is left out, so that its key draws nothing away from the others.
    const isKnown = (_: unknown, position: number): boolean => heldDays[position] !== 0;
    const outcomes = unlessAbsurd(() => shareEnergy(method, members.filter(isKnown)), members);
    if (!outcomes) {
      findings.set(roster.date, absurdValuesFinding(community, roster, pointOf, month));
      return [];
    }
    return roster.members
      .filter(isKnown)
      .flatMap((member, position) =>
        sharesOfMember(member, pointOf(member), outcomes[position] as SharingOutcome, { ...roster, index }, month),
      );
  });
  return { community, shares, findings: [...findings.values()] };
}

/** The arithmetic of sharing is exact for any real community. Undefined if absurd values have broken it. */
function unlessAbsurd(share: () => SharingOutcome[], members: readonly SharingMember[]): SharingOutcome[] | undefined {
  try {
    return share();
  } catch (error) {
    const peaks = members.map(({ gross }) => gross.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
    if (error instanceof InvariantBroken && peaks.reduce((sum, peak) => sum + peak, 0) >= ABSURD_MILLI_WH)
      return undefined;
    throw error;
  }
}

function absurdValuesFinding(
  community: string,
  roster: Roster,
  pointOf: (member: Delivered<MembershipRow>) => MeteredPoint,
  month: LocalMonth,
): Finding {
  const largest = new LargestValues();
  for (const member of roster.members)
    for (const stretch of stretchesOf(member.content, pointOf(member), roster)) largest.addStretch(stretch, month);
  return {
    kind: "unfit_member",
    party: community,
    span: { start: shift(month.start, roster.firstOffset), end: shift(month.start, roster.endOffset) },
    detail: `${community} shares nothing, since its values are too large to be shared exactly.${largest.describe()}`,
  };
}

function stretchesOf(member: MembershipRow, point: MeteredPoint, days: DayRange): Stretch[] {
  return point.stretches.filter(
    ({ row, firstDay, endDay }) =>
      row.content.direction === member.direction && firstDay < days.endDay && days.firstDay < endDay,
  );
}

function daysHeld(member: MembershipRow, point: MeteredPoint, roster: Roster): number {
  return stretchesOf(member, point, roster)
    .map((stretch) => overlap(stretch, roster))
    .reduce((days, { firstDay, endDay }) => days + endDay - firstDay, 0);
}

function overlap(left: DayRange, right: DayRange): DayRange {
  const start = left.firstDay > right.firstDay ? left : right;
  const end = left.endDay < right.endDay ? left : right;
  return { firstDay: start.firstDay, firstOffset: start.firstOffset, endDay: end.endDay, endOffset: end.endOffset };
}

function sharingMember(member: MembershipRow, point: MeteredPoint, roster: Roster): SharingMember {
  const gross = new Float64Array(roster.endOffset - roster.firstOffset);
  for (const stretch of stretchesOf(member, point, roster)) {
    const { firstOffset, endOffset } = overlap(stretch, roster);
    gross.set(stretch.energy?.values.subarray(firstOffset, endOffset) ?? [], firstOffset - roster.firstOffset);
  }
  return { ...member, gross };
}

function sharesOfMember(
  membership: Delivered<MembershipRow>,
  point: MeteredPoint,
  outcome: SharingOutcome,
  roster: Roster & { index: number },
  month: LocalMonth,
): MemberShare[] {
  const { community, method } = membership.content;
  const isAnothers = (id: string): boolean =>
    id !== community && point.data.memberships.some(({ content }) => content.community === id);
  return stretchesOf(membership.content, point, roster).map((stretch) => {
    const days = overlap(stretch, roster);
    const part = (series: Float64Array): Float64Array =>
      series.subarray(days.firstOffset - roster.firstOffset, days.endOffset - roster.firstOffset);
    const delivered = isAustrian(method)
      ? deliveredResults(point.data, stretch, month).results.filter((result) => !isAnothers(result.community))
      : [];
    const deliveredAt = (index: number): number | undefined =>
      delivered.map(({ shared }) => shared[days.firstOffset + index] as number).find((value) => !Number.isNaN(value));
    const own = part(outcome.shared);
    return {
      ...days,
      membership,
      stretch,
      row: stretch.row.content,
      roster: roster.index,
      gross: stretch.energy?.values.subarray(days.firstOffset, days.endOffset) as Float64Array,
      participating: part(outcome.participating),
      offered: part(outcome.offered),
      shared: delivered.length === 0 ? own : own.map((value, index) => deliveredAt(index) ?? value),
      calculated:
        delivered.length === 0 ? own : own.map((value, index) => (deliveredAt(index) === undefined ? value : 0)),
    };
  });
}
