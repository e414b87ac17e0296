import { LIMITS } from "../../domain/intake/limits.ts";
import type { Problem } from "../../domain/intake/problems.ts";
import { type BilledEnergy, billedEnergy } from "../../domain/invoicing/billed-energy.ts";
import { partyFor, recipientOf } from "../../domain/invoicing/check-parties.ts";
import { compareBilledEnergy } from "../../domain/invoicing/compare-energy.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import { allPeriods, pointHistory, supplierOf } from "../../domain/market/point-history.ts";
import { daysOutside } from "../../domain/messages/holdings.ts";
import { daysBetween, monthsBetween } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { shardCount } from "../../storage/partitions.ts";
import { PointStore } from "../../storage/points.ts";
import type { InvoiceMarket } from "./invoices-by-tariff.ts";

/** What the sender of a document is told, and what its recipient is. */
export type SidedFindings = Readonly<Record<"sender" | "recipient", readonly Problem[]>>;

type Market = InvoiceMarket & { readonly zone: Zone };

/** Compares the billed kWh with the stored values. Each side learns the outcome only for its own points. */
export async function checkBilledEnergy(document: InvoiceDocument, market: Market): Promise<SidedFindings> {
  const addressee = recipientOf(document);
  const recipient = partyFor(addressee, market.parties)?.id ?? addressee.address;
  const all: SidedFindings[] = [];
  for (const billed of billedEnergy(document)) all.push(await checkItem(billed, recipient, market));
  return { sender: all.flatMap((one) => one.sender), recipient: all.flatMap((one) => one.recipient) };
}

async function checkItem(billed: BilledEnergy, recipient: string, market: Market): Promise<SidedFindings> {
  const { platform, filter, parties, partner, zone } = market;
  const { meteringPoint, from, to } = billed;
  const finding = (message: string): Problem[] => [{ field: "MeteringPoint", value: meteringPoint, message }];
  const notCompared = (why: string): Problem[] => finding(`the billed kWh were not compared: ${why}`);
  const notHeldBy = (party: string): Problem[] => notCompared(`the point is not ${party}'s on all of these days`);
  const toBoth = (findings: Problem[]): SidedFindings => ({ sender: findings, recipient: findings });
  const days = daysBetween(from, to);
  if (days < 1 || days > LIMITS.periodDays) return toBoth(notCompared(`their period has ${days} days`));

  const points = new PointStore(platform.table, await shardCount(platform), filter);
  const point = points.dataOf(await points.get(meteringPoint, monthsBetween(from, to)));
  const periods = allPeriods(pointHistory(point.rows)).filter((period) => period.from < to && from < period.to);
  const holds = (party: string): boolean =>
    periods.length > 0 &&
    periods.every(({ row }) => [row.content.gridOperator, supplierOf(row.content)].includes(party));
  if (partner !== undefined && !holds(partner)) return toBoth(notHeldBy(partner));

  const difference = compareBilledEnergy(billed, point, zone);
  const compared = difference ? [difference] : [];
  const roles = parties.get(recipient)?.roles ?? [];
  const isUnknown = periods.length + point.readings.length + point.blocks.length === 0;
  if (isUnknown || roles.includes("operator") || holds(recipient) || (await isBilledTo(recipient, billed, market)))
    return toBoth(compared);
  const isMisaddressed = roles.includes("supplier") && periods.length > 0;
  const warning = finding(`the recipient, ${recipient}, does not supply the point on all of the billed days`);
  return { sender: isMisaddressed ? [...warning, ...compared] : compared, recipient: notHeldBy(recipient) };
}

async function isBilledTo(party: string, billed: BilledEnergy, { platform, filter }: Market): Promise<boolean> {
  const store = new ContractStore(platform.table, await shardCount(platform), filter);
  const contracts = await store.ofPoints([billed.meteringPoint]);
  const rows = contracts.flatMap((one) => ([one.payer, one.recipient].includes(party) ? one.rows : []));
  return daysOutside(billed, rows).length === 0;
}
