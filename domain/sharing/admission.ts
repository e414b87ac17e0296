import { compareDeliveries, type Delivered, inReceiptOrder } from "../market/delivered.ts";
import { HUNDRED_PERCENT, type MembershipRow, PERCENT_DECIMALS } from "../market/master-data.ts";
import { pointHistory } from "../market/point-history.ts";
import { periodOn } from "../market/timeline.ts";
import type { PointData } from "../metering/point-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { overlaps } from "../metering/spells.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { compareText } from "../ordering.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import { haveSameTerms, type Memberships, membershipsOf } from "./confirmation.ts";
import { isAustrian } from "./engine/share.ts";
import { isFor, type MembershipPeriod, segmentsOf } from "./memberships.ts";

const MOST_COMMUNITIES_PER_POINT = 5;

export type MemberData = Pick<PointData, "rows" | "memberships">;

/** Days on which a membership cannot share, and why. */
export interface LeftOut extends MembershipPeriod {
  readonly reason: string;
}

/** One community's memberships within some days. */
export interface Admission extends Memberships {
  /** The days of `periods` that share. */
  readonly admitted: readonly MembershipPeriod[];
  readonly leftOut: readonly LeftOut[];
}

interface Claim extends MembershipPeriod {
  /** The first row that stated these terms, so that sending them again loses no rank. */
  readonly first: Delivered<MembershipRow>;
}

/** Where rows contradict each other the older one stands, so a bad row costs nobody else their share. */
export function admitMembers(
  community: string,
  points: readonly MemberData[],
  window: Days,
  requireConfirmation: boolean,
): Admission {
  const own = <Period extends MembershipPeriod>(periods: readonly Period[]): Period[] =>
    periods
      .filter((period) => period.row.content.community === community && overlaps(period, window))
      .map((period) => ({ ...period, from: laterOf(period.from, window.from), to: earlierOf(period.to, window.to) }));
  const members = points.map((point) => {
    const memberships = membershipsOf(point, requireConfirmation);
    const all = memberships.periods.map((period) => claimOf(period, point));
    const claims = own(all);
    return { ...memberships, claims, unfit: claims.flatMap((claim) => unfitDays(claim, point, all, memberships)) };
  });
  const fit = members.flatMap(({ claims, unfit }) => claims.flatMap((claim) => without(claim, unfit)));
  const atOdds = daysAtOdds(fit);
  const refused = members
    .flatMap((member) => member.refused)
    .filter((row) => row.content.community === community && isFor(row, window));
  return {
    periods: members.flatMap(({ claims }) => claims),
    admitted: fit.flatMap((claim) => without(claim, atOdds)),
    leftOut: joined([...members.flatMap(({ unfit }) => unfit), ...atOdds]),
    unconfirmed: members.flatMap(({ unconfirmed }) => own(unconfirmed)),
    refused,
  };
}

function claimOf(period: MembershipPeriod, { memberships }: MemberData): Claim {
  const { content } = period.row;
  const isAlike = ({ content: other }: Delivered<MembershipRow>): boolean =>
    other.community === content.community && other.direction === content.direction && haveSameTerms(other, content);
  return { ...period, first: inReceiptOrder(memberships).find(isAlike) ?? period.row };
}

function bySeniority({ first: left }: Claim, { first: right }: Claim): number {
  return (
    compareDeliveries(left.delivery, right.delivery) ||
    compareText(left.content.community, right.content.community) ||
    compareText(left.content.meteringPoint, right.content.meteringPoint)
  );
}

/** The days on which the point itself stands in the way: by its metering, or by its other communities. */
function unfitDays(claim: Claim, point: MemberData, all: readonly Claim[], { unconfirmed }: Memberships): LeftOut[] {
  const { direction } = claim.row.content;
  const held = pointHistory(point.rows).periods.get(direction) ?? [];
  const rivals = all.filter(({ row }) => row.content.direction === direction);
  const segments = segmentsOf([claim, ...held, ...rivals, ...unconfirmed]).filter((days) => overlaps(days, claim));
  return segments.flatMap((days) => {
    const metering = periodOn(held, days.from)?.row.content.metering ?? "quarter_hour";
    const isUnconfirmed = ({ row }: Claim): number =>
      Number(unconfirmed.some((period) => period.row === row && overlaps(period, days)));
    const ranked = rivals
      .filter((rival) => overlaps(rival, days))
      .sort((left, right) => isUnconfirmed(left) - isUnconfirmed(right) || bySeniority(left, right));
    const reason =
      metering === "quarter_hour"
        ? refusals(ranked, participationFault).get(claim.row)
        : `it has ${metering} metering, and sharing needs quarter-hour values`;
    return reason === undefined ? [] : [{ ...days, row: claim.row, reason }];
  });
}

/** The days on which a row does not agree with the community's older ones. */
function daysAtOdds(claims: readonly Claim[]): LeftOut[] {
  const ranked = claims.toSorted(bySeniority);
  return segmentsOf(claims).flatMap((days) => {
    const present = ranked.filter((claim) => overlaps(claim, days));
    return [...refusals(present, termsFault)].map(([row, reason]) => ({ ...days, row, reason }));
  });
}

/** The rows that have been admitted so far, with their sums. */
interface Taken {
  readonly rows: MembershipRow[];
  keys: number;
  participation: number;
}

/** Admits the claims in their order, each if it fits with those before it. Returns the reasons of the others. */
function refusals(
  ranked: readonly Claim[],
  faultOf: (row: MembershipRow, taken: Taken) => string | undefined,
): Map<Delivered<MembershipRow>, string> {
  const reasons = new Map<Delivered<MembershipRow>, string>();
  const taken: Taken = { rows: [], keys: 0, participation: 0 };
  for (const { row } of ranked) {
    const reason = faultOf(row.content, taken);
    if (reason !== undefined) {
      reasons.set(row, reason);
      continue;
    }
    taken.rows.push(row.content);
    taken.keys += keyOf(row.content);
    taken.participation += participationOf(row.content);
  }
  return reasons;
}

function participationFault(row: MembershipRow, { rows, participation }: Taken): string | undefined {
  const total = participation + participationOf(row);
  const others = rows.map(({ community }) => community).join(", ");
  if (total > HUNDRED_PERCENT) return `it would take part with ${percent(total)} in all, being also in ${others}`;
  if (rows.length < MOST_COMMUNITIES_PER_POINT) return undefined;
  return `it would be in more than ${MOST_COMMUNITIES_PER_POINT} communities, being also in ${others}`;
}

function termsFault(row: MembershipRow, { rows, keys }: Taken): string | undefined {
  const method = rows[0]?.method ?? row.method;
  if (row.method !== method) return `its method is ${row.method}, and that of the earlier members ${method}`;
  const total = keys + keyOf(row);
  return total > HUNDRED_PERCENT ? `with its key, the community's keys would total ${percent(total)}` : undefined;
}

function keyOf({ direction, key = 0 }: MembershipRow): number {
  return direction === "consumption" ? key : 0;
}

function participationOf({ method, participation = HUNDRED_PERCENT }: MembershipRow): number {
  return isAustrian(method) ? participation : HUNDRED_PERCENT;
}

function percent(millionths: number): string {
  return `${formatDecimal(millionths, PERCENT_DECIMALS, 0)} %`;
}

function without(claim: Claim, leftOut: readonly LeftOut[]): Claim[] {
  const gaps = leftOut.filter((gap) => gap.row === claim.row && overlaps(gap, claim));
  if (gaps.length === 0) return [claim];
  return segmentsOf([claim, ...gaps])
    .filter((days) => !gaps.some((gap) => overlaps(gap, days)))
    .map((days) => ({ ...claim, ...days }));
}

/** One entry for unbroken days of a row with one reason. */
function joined(parts: readonly LeftOut[]): LeftOut[] {
  const result: LeftOut[] = [];
  for (const part of [...Map.groupBy(parts, ({ row }) => row).values()].flat()) {
    const last = result.at(-1);
    const goesOn = last?.row === part.row && last.to === part.from && last.reason === part.reason;
    if (goesOn) result.pop();
    result.push(goesOn ? { ...part, from: last.from } : part);
  }
  return result;
}
