import { type Delivered, inReceiptOrder } from "../market/delivered.ts";
import type { MembershipRow } from "../market/master-data.ts";
import { allPeriods, pointHistory } from "../market/point-history.ts";
import { OPEN_END, periodOn } from "../market/timeline.ts";
import type { PointData } from "../metering/point-data.ts";
import { type MembershipPeriod, membershipPeriods, segmentsOf } from "./memberships.ts";

/** A point's memberships in all communities, by who vouches for them. */
export interface Memberships {
  /** Those that count. */
  readonly periods: readonly MembershipPeriod[];
  /** Days on which only the community says so, with its row. */
  readonly unconfirmed: readonly MembershipPeriod[];
  /** Rows of a grid operator whose point it is not. */
  readonly refused: readonly Delivered<MembershipRow>[];
}

/** A membership moves money between suppliers, so the point's grid operator or the market's operator vouches for it. */
export function membershipsOf(
  point: Pick<PointData, "rows" | "memberships">,
  requireConfirmation: boolean,
): Memberships {
  const held = allPeriods(pointHistory(point.rows));
  const confirms = ({ delivery, content: { validFrom, validTo = OPEN_END } }: Delivered<MembershipRow>): boolean => {
    const then = held.filter(({ from, to }) => from <= validTo && validFrom < to);
    const owners = (then.length > 0 ? then : held).map(({ row }) => row.content.gridOperator);
    return delivery.byOperator || owners.includes(delivery.sender);
  };
  const confirming = new Set(point.memberships.filter(confirms));
  const isAuthorised = (row: Delivered<MembershipRow>): boolean =>
    confirming.has(row) || row.delivery.sender === row.content.community;
  const authorised = point.memberships.filter(isAuthorised);
  const bySubject = Map.groupBy(authorised, ({ content }) => `${content.community}#${content.direction}`);
  return {
    periods: membershipPeriods(requireConfirmation ? [...confirming] : authorised),
    unconfirmed: [...bySubject.values()].flatMap((rows) => unconfirmedDays(rows, confirming, requireConfirmation)),
    refused: point.memberships.filter((row) => !isAuthorised(row)),
  };
}

export function haveSameTerms(left: MembershipRow, right: MembershipRow): boolean {
  return left.method === right.method && left.key === right.key && left.participation === right.participation;
}

function unconfirmedDays(
  rows: readonly Delivered<MembershipRow>[],
  confirming: ReadonlySet<Delivered<MembershipRow>>,
  requireConfirmation: boolean,
): MembershipPeriod[] {
  const lastAsserted = inReceiptOrder(rows).findLast((row) => !confirming.has(row));
  if (!lastAsserted) return [];
  const stated = membershipPeriods(rows);
  const confirmed = membershipPeriods(rows.filter((row) => confirming.has(row)));
  return segmentsOf([...stated, ...confirmed]).flatMap((days) => {
    const row = periodOn(stated, days.from)?.row;
    const vouched = periodOn(confirmed, days.from)?.row;
    // An end that only the community has given matters only where its word is not enough.
    if (!row) return vouched && requireConfirmation ? [{ ...days, row: lastAsserted }] : [];
    return confirming.has(row) || (vouched && haveSameTerms(row.content, vouched.content)) ? [] : [{ ...days, row }];
  });
}
