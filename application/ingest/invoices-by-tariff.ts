import type { BillLine } from "../../domain/billing/bill.ts";
import type { Contract } from "../../domain/billing/contracts.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import type { Problem } from "../../domain/intake/problems.ts";
import { partyFor, recipientOf, senderOf } from "../../domain/invoicing/check-parties.ts";
import { compareWithTariffs, type PointComparison, type TariffCheck } from "../../domain/invoicing/compare-tariff.ts";
import { isBooked, linesOf, netOf } from "../../domain/invoicing/figures.ts";
import type { InvoicedPoint } from "../../domain/invoicing/invoiced-points.ts";
import type { Invoice } from "../../domain/invoicing/schema/document.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { daysBetween, monthsBetween } from "../../domain/time/local-date.ts";
import { ContractStore } from "../../storage/contracts.ts";
import type { DeliveryFilter } from "../../storage/delivered-items.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { TodaysRater } from "../processes/billing/rate-today.ts";

export interface InvoiceMarket {
  readonly platform: Platform;
  readonly filter: DeliveryFilter;
  readonly parties: ReadonlyMap<string, Party>;
  /** Who delivered the invoice. Undefined for the operator. */
  readonly partner: string | undefined;
}

/**
 * Recomputes the points for which the market has a contract between the invoice's two sides. The findings show prices
 * and use, so they are made only for a sender that is one of the two.
 */
export async function checkAgainstTariffs(
  invoice: Invoice,
  invoiced: readonly InvoicedPoint[],
  { platform, filter, parties, partner }: InvoiceMarket,
): Promise<{ check?: TariffCheck; findings: Problem[] }> {
  const issuer = partyFor(senderOf(invoice), parties)?.id;
  const recipient = partyFor(recipientOf(invoice), parties)?.id;
  if (!issuer || !recipient || ![undefined, issuer, recipient].includes(partner)) return { findings: [] };
  const points = invoiced.filter(
    ({ from, to, isReversal }) => !isReversal && daysBetween(from, to) <= LIMITS.periodDays,
  );
  const store = new ContractStore(platform.table, await shardCount(platform), filter);
  const agreed = (await store.ofPoints(points.map(({ meteringPoint }) => meteringPoint))).filter(
    (one) => one.issuer === issuer && [one.payer, one.recipient].includes(recipient) && !one.selfBilled,
  );
  const byPoint = Map.groupBy(agreed, ({ meteringPoint }) => meteringPoint);
  const contracted = points.filter(({ meteringPoint }) => byPoint.has(meteringPoint));
  if (contracted.length === 0) return { findings: [] };
  const { todaysRater } = await import("../processes/billing/rate-today.ts");
  const rate = await todaysRater(platform, sortedUnique(contracted.flatMap(({ from, to }) => monthsBetween(from, to))));
  const comparisons: PointComparison[] = [];
  const doubts: Problem[] = [];
  for (const point of contracted) {
    const outcome = await recompute(rate, point, byPoint.get(point.meteringPoint) ?? []);
    if (outcome.rated) comparisons.push({ ...point, rated: outcome.rated });
    if (outcome.doubt) doubts.push({ field: "MeteringPoint", value: point.meteringPoint, message: outcome.doubt });
  }
  if (comparisons.length === 0) return { findings: doubts };
  const { check, findings } = compareWithTariffs(comparisons, netOf(linesOf(invoice).filter(isBooked)));
  return { check, findings: [...doubts, ...findings] };
}

async function recompute(
  rate: TodaysRater,
  { from, to }: InvoicedPoint,
  contracts: readonly Contract[],
): Promise<{ rated?: (readonly BillLine[])[]; doubt?: string }> {
  const holding = contracts.filter(({ rows }) => rows.some((row) => row.from < to && from < row.to));
  if (holding.length === 0) {
    return {
      rated: [],
      doubt: `contract ${contracts[0]?.contract} holds on none of the billed days, so nothing is due`,
    };
  }
  const rated: (readonly BillLine[])[] = [];
  for (const contract of holding) {
    const outcome = await rate(contract, { from, to });
    if ("leftOut" in outcome) {
      return { doubt: `the lines were not compared with contract ${contract.contract}: ${outcome.leftOut}` };
    }
    rated.push(outcome.lines);
  }
  return { rated };
}
