import type { Contract } from "../billing/contracts.ts";
import { parseAccount } from "../billing/payers.ts";
import type { Direction } from "../market/master-data.ts";
import { allPeriods, pointHistory } from "../market/point-history.ts";
import { OPEN_END } from "../market/timeline.ts";
import { joinDays, overlapOf } from "../messages/holdings.ts";
import type { PointData } from "../metering/point-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy } from "../ordering.ts";
import { membershipsOf } from "../sharing/confirmation.ts";
import type { LocalDate } from "../time/local-date.ts";

export const ALL_DAYS: Days = { from: "0001-01-01" as LocalDate, to: OPEN_END };

/** Who is looking. Without a party it is the operator, who sees everything. */
export interface Viewer {
  /** A party's id, or a customer's account. */
  readonly party?: string;
  /** It sees only what it pays for, even if a party has the same id. */
  readonly isCustomer?: boolean;
}

export interface PaidContract extends Contract {
  /** Of its payer. */
  readonly account: string;
}

/** By direction, the days of a point that a viewer may see, in order. */
export type VisibleDays = (direction: Direction) => Days[];

export function actsAs({ party, isCustomer }: Viewer, id: string | undefined): boolean {
  return party === undefined || (party === id && !isCustomer);
}

export function seesCustomer(viewer: Viewer, account: string): boolean {
  return viewer.party === account || actsAs(viewer, parseAccount(account).issuer);
}

export function seesContract(viewer: Viewer, { issuer, account }: PaidContract): boolean {
  return viewer.party === account || actsAs(viewer, issuer);
}

/**
 * A party sees the days on which it holds the point or has it as a member. A contract adds its days for the issuer and
 * the payer, but anyone can invent one: unless the operator has delivered it, it adds only days that its issuer holds.
 */
export function visibleDays(
  viewer: Viewer,
  point: Pick<PointData, "rows" | "memberships">,
  contracts: readonly PaidContract[],
  requireConfirmation: boolean,
): VisibleDays {
  const { party } = viewer;
  if (party === undefined) return () => [ALL_DAYS];
  const periods = allPeriods(pointHistory(point.rows));
  const memberships = membershipsOf(point, requireConfirmation).periods;
  const heldBy = (id: string, direction: Direction): Days[] => [
    ...periods.filter(({ row: { content } }) => {
      const holders = [content.gridOperator, content.supplier, content.balanceGroup, content.neighbourGrid];
      return content.direction === direction && holders.includes(id);
    }),
    ...memberships.filter(({ row: { content } }) => content.direction === direction && content.community === id),
  ];
  return (direction) => {
    const own = contracts.filter((contract) => contract.direction === direction && seesContract(viewer, contract));
    const billed = own.flatMap(({ issuer, rows }) =>
      rows.flatMap((period) => (period.row.delivery.byOperator ? [period] : within(period, heldBy(issuer, direction)))),
    );
    const all = [...(viewer.isCustomer ? [] : heldBy(party, direction)), ...billed];
    return joinDays(sortedBy(all, ({ from }) => from)).map(({ from, to }) => ({ from, to }));
  };
}

/** The parts of a period that lie on the days. */
export function within<Part extends Days>(period: Part, days: readonly Days[]): Part[] {
  return days.flatMap((one) => {
    const common = overlapOf(period, one);
    return common ? [{ ...period, ...common }] : [];
  });
}
