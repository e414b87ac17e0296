import type { Delivered } from "../market/delivered.ts";
import type { MembershipRow, MeteringPointRow } from "../market/master-data.ts";
import type { DayRange } from "../market/timeline.ts";
import type { Finding } from "../metering/findings.ts";
import type { MeteredPoint } from "../metering/meter-point.ts";
import type { Stretch } from "../metering/point-data.ts";
import type { LocalMonth } from "../time/zone.ts";
import { deliveredResults } from "./delivered-results.ts";
import { isAustrian, keysFault, type SharingMember, type SharingOutcome, shareEnergy } from "./engine/share.ts";
import { membershipPeriods, methodFault, participationFault, type Roster } from "./memberships.ts";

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
  /** Any of these blocks the run. */
  readonly faults: readonly string[];
  readonly findings: readonly Finding[];
}

/** `points` has every member of the rosters. */
export function shareCommunity(
  community: string,
  rosters: readonly Roster[],
  points: ReadonlyMap<string, MeteredPoint>,
  month: LocalMonth,
): CommunityMonth {
  const pointOf = ({ content }: Delivered<MembershipRow>): MeteredPoint =>
    points.get(content.meteringPoint) as MeteredPoint;
  const faults = new Map<string, string>();
  const findings = new Map<string, Finding>();
  const shares = rosters.flatMap((roster, index) => {
    const { method } = (roster.members[0] as Delivered<MembershipRow>).content;
    const members = roster.members.map((member) => sharingMember(member.content, pointOf(member), roster));
    const ofRoster = [
      methodFault(roster.members),
      keysFault(method, members),
      ...roster.members.map((member) => memberFault(member.content, pointOf(member), roster)),
    ].filter((fault) => fault !== undefined);
    for (const fault of ofRoster) {
      if (!faults.has(fault)) faults.set(fault, `community ${community}, from ${roster.date}: ${fault}`);
    }
    if (ofRoster.length > 0) return [];

    const heldDays = roster.members.map((member) => daysHeld(member.content, pointOf(member), roster));
    for (const [position, { meteringPoint, direction }] of members.entries()) {
      if (heldDays[position] === roster.endDay - roster.firstDay) continue;
      const detail = "the member shares nothing on the days on which it has no master data";
      const finding: Finding = { kind: "unassigned", party: community, meteringPoint, direction, detail };
      findings.set(`${meteringPoint}#${direction}`, finding);
    }
    // A point that is not known is left out, so that its key draws nothing away from the others.
    const isKnown = (_: unknown, position: number): boolean => heldDays[position] !== 0;
    const outcomes = shareEnergy(method, members.filter(isKnown));
    return roster.members
      .filter(isKnown)
      .flatMap((member, position) =>
        sharesOfMember(member, pointOf(member), outcomes[position] as SharingOutcome, { ...roster, index }, month),
      );
  });
  return { community, shares, faults: [...faults.values()], findings: [...findings.values()] };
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
  const [start, end] = [left.firstDay > right.firstDay ? left : right, left.endDay < right.endDay ? left : right];
  return { firstDay: start.firstDay, firstOffset: start.firstOffset, endDay: end.endDay, endOffset: end.endOffset };
}

function sharingMember(member: MembershipRow, point: MeteredPoint, roster: Roster): SharingMember {
  const gross = new Float64Array(roster.endOffset - roster.firstOffset);
  for (const stretch of stretchesOf(member, point, roster)) {
    const { firstOffset, endOffset } = overlap(stretch, roster);
    if (stretch.row.content.metering === "quarter_hour")
      gross.set(stretch.energy?.values.subarray(firstOffset, endOffset) ?? [], firstOffset - roster.firstOffset);
  }
  return { ...member, gross };
}

function memberFault(member: MembershipRow, point: MeteredPoint, roster: Roster): string | undefined {
  const subject = `${member.meteringPoint} ${member.direction}`;
  const coarse = stretchesOf(member, point, roster).find(({ row }) => row.content.metering !== "quarter_hour");
  if (coarse)
    return `${subject} is a member but has ${coarse.row.content.metering} metering; sharing needs quarter-hour values`;
  // The point's other memberships may begin on any of the roster's days.
  const periods = membershipPeriods(point.data.memberships);
  const isWithin = (date: string): boolean =>
    date > roster.date && date.slice(0, 7) === roster.date.slice(0, 7) && Number(date.slice(8)) <= roster.endDay;
  const dates = [roster.date, ...periods.map(({ from }) => from).filter(isWithin)];
  return dates.map((date) => participationFault(periods, member, date)).find(Boolean);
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
