import type { MarketConfig } from "../market/config.ts";
import { pointHistory, supplierOf } from "../market/point-history.ts";
import type { PointData } from "../metering/point-data.ts";
import { membershipsOf } from "../sharing/confirmation.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import type { Days } from "./bill.ts";
import { type Contract, daysOf } from "./contracts.ts";

type Point = Pick<PointData, "rows" | "memberships">;

/**
 * Why the issuer may not bill the contract's point within `days`. A bill shows the point's use, so anyone could
 * otherwise read it by inventing a contract. The operator vouches for the rows that it delivers.
 */
export function refusalOfPoint(contract: Contract, point: Point, days: Days, config: MarketConfig): string | undefined {
  const own = contract.rows.filter(({ row }) => !row.delivery.byOperator);
  return strangeness({ ...contract, rows: own }, point, days, config);
}

/** Whether the issuer may bill the point only as a community, by a membership that nobody else has confirmed. */
export function restsOnOwnWord(contract: Contract, point: Point, days: Days, config: MarketConfig): boolean {
  const strict = { ...config, sharing: { ...config.sharing, requireConfirmation: true } };
  return point.memberships.length > 0 && refusalOfPoint(contract, point, days, strict) !== undefined;
}

/** Says from which day on the issuer has nothing to do with the point, though the contract holds. */
export function strangeness(contract: Contract, point: Point, days: Days, config: MarketConfig): string | undefined {
  const { issuer, meteringPoint, direction } = contract;
  if (!direction || contract.rows.length === 0) return undefined;
  const registered = pointHistory(point.rows).periods.get(direction) ?? [];
  const served = registered.filter(({ row }) => [row.content.gridOperator, supplierOf(row.content)].includes(issuer));
  const joined = membershipsOf(point, config.sharing.requireConfirmation).periods.filter(
    ({ row }) => row.content.community === issuer && row.content.direction === direction,
  );
  const entitled = daysOf([...served, ...joined]);
  for (const held of daysOf(contract.rows)) {
    // Before its master data begins a point has no use to show.
    const from = [days.from, registered[0]?.from ?? held.from].reduce(laterOf, held.from);
    const reached = entitled.find((one) => one.from <= from && from < one.to)?.to ?? from;
    if (reached < earlierOf(held.to, days.to)) {
      return `${issuer} is not the grid operator, the supplier or a community of ${meteringPoint} on ${reached}`;
    }
  }
  return undefined;
}
