import type { Days } from "../../domain/billing/bill.ts";
import { daysOf } from "../../domain/billing/contracts.ts";
import { type BillingRecord, rowsOfType } from "../../domain/billing/records.ts";
import { asIncoming, checkNotices, type Incoming } from "../../domain/intake/billing-checks.ts";
import type { Placed } from "../../domain/intake/billing-records.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import type { Delivery } from "../../domain/market/delivered.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { billedMonthsWarnings, outdatedVersionWarnings } from "../../domain/runs/late-data.ts";
import { latestVersion, type Run } from "../../domain/runs/run.ts";
import { addMonths, firstDayOf } from "../../domain/time/local-date.ts";
import { lastMonthOf } from "../../domain/time/period.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { IssuerStore } from "../../storage/issuers.ts";
import { shardCount } from "../../storage/partitions.ts";
import { PayerStore } from "../../storage/payers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import type { Table } from "../../storage/platform/table.ts";
import { processNamed } from "../processes/lookup.ts";
import type { BillingContext } from "./billing-context.ts";
import { checkContracts, checkPlans } from "./incoming-contracts.ts";
import { checkCustomers } from "./incoming-customers.ts";
import { checkTariffs } from "./incoming-tariffs.ts";
import { MarketFacts } from "./market-facts.ts";
import { warnOfPoints } from "./points-of-contracts.ts";
import { warnOfUnknownIds } from "./unknown-billing-ids.ts";

const AFTER_EVERY_SEQUENCE = "~";

type Records = readonly Placed<BillingRecord>[];

interface Reception {
  readonly table: Table;
  readonly shards: number;
  readonly facts: MarketFacts;
  readonly arrival: Pick<Delivery, "sender" | "receivedAt" | "sequence">;
  /** Undefined for the operator. */
  readonly partner?: Party;
  /** What the same file registers. */
  readonly own?: { readonly parties: ReadonlyMap<string, Party>; readonly points: ReadonlySet<string> };
}

/** What names no issuer is the sending partner's. The operator's holds for every issuer, but a logo is its own. */
export async function withIssuers(records: Records, partner: Party | undefined, facts: MarketFacts): Promise<Records> {
  const hasLogo = records.some(({ content }) => content.type === "logo");
  const parties = hasLogo ? [...(await facts.parties()).values()] : [];
  const operator = parties.find(({ roles }) => roles.includes("operator"));
  return records.map((record) => {
    const { type, row } = record.content;
    const issuer = row.issuer ?? (partner ?? (type === "logo" ? operator : undefined))?.id;
    return issuer === row.issuer ? record : { ...record, content: { type, row: { ...row, issuer } } as BillingRecord };
  });
}

/** Checks a file's input of billing against the market. Nothing is read for a partner but what is its own. */
export async function checkBilling(records: Records, problems: Problems, reception: Reception): Promise<void> {
  const { table, shards, facts, arrival, partner, own } = reception;
  const incoming = asIncoming(await withIssuers(records, partner, facts), { ...arrival, byOperator: !partner });
  checkAuthority(incoming, partner, problems);
  if (problems.errors.length > 0) return;
  const filter = facts.accepted;
  const parties = new Map([...(await facts.parties()), ...(own?.parties ?? [])]);
  const changed: Days[] = [];
  const context: BillingContext = {
    table,
    shards,
    filter,
    config: await facts.config(),
    parties,
    ownPoints: own?.points ?? new Set(),
    partner,
    issuers: new IssuerStore(table, shards, filter),
    contracts: new ContractStore(table, shards, filter),
    payers: new PayerStore(table, shards, filter, parties),
    problems,
    noteChange: (days) => changed.push(days),
  };
  checkNotices(incoming, problems);
  await checkCustomers(rowsOfType("customer", incoming), context);
  const contractRows = rowsOfType("contract", incoming);
  const tariffOf = await checkTariffs(rowsOfType("tariff", incoming), contractRows, context);
  const contracts = await checkContracts(contractRows, tariffOf, context);
  await checkPlans(rowsOfType("instalment", incoming), contracts, context);
  if (problems.errors.length > 0) return;
  for (const { content } of rowsOfType("logo", incoming)) {
    problems.warn({ message: `the image is the logo on the invoices that ${content.issuer} issues from now on` });
  }
  problems.warnFirst([
    ...(await warnOfUnknownIds(incoming, tariffOf, context)),
    ...(await warnOfPoints([...contracts.values()], rowsOfType("address", incoming), context)),
  ]);
  const late = changed.length > 0 ? lateWarnings(await facts.runs(undefined), daysOf(changed), arrival.receivedAt) : [];
  problems.warnFirst(late.map((message) => ({ message })));
}

/** The same for a file that the operator might deliver now. */
export async function inspectBilling(platform: Platform, records: Records, problems: Problems): Promise<void> {
  const { table } = platform;
  const arrival = { sender: OPERATOR, receivedAt: platform.clock().toISOString(), sequence: AFTER_EVERY_SEQUENCE };
  await checkBilling(records, problems, {
    table,
    shards: await shardCount(platform),
    facts: new MarketFacts(table),
    arrival,
  });
}

function checkAuthority(
  incoming: readonly Incoming<BillingRecord>[],
  partner: Party | undefined,
  problems: Problems,
): void {
  const foreign = partner && incoming.find(({ content }) => content.row.issuer !== partner.id);
  if (foreign) {
    const { issuer } = foreign.content.row;
    const message = `${partner.id} may not deliver this: what ${issuer} bills by comes from that issuer or the market's operator`;
    problems.error({ ...foreign.place, field: "issuer", value: issuer, message });
  }
  const ownerless = incoming.find(({ content }) => content.type === "logo" && !content.row.issuer);
  if (!ownerless) return;
  const message = "no party has the role operator, so the logo is nobody's";
  problems.error({
    ...ownerless.place,
    message,
    expected: "that party first, or the logo from its issuer (--partner)",
  });
}

function lateWarnings(runs: readonly Run[], changed: readonly Days[], receivedAt: string): string[] {
  const billing = runs.filter((run) => processNamed(run.process).inputs.includes("billing") && latestVersion(run));
  const affected = [...new Map(billing.map((run) => [run.period, run])).values()].filter((run) => {
    const { from, to } = longestCycleOf(run);
    return changed.some((days) => days.from < to && from < days.to);
  });
  return [...billedMonthsWarnings(affected), ...outdatedVersionWarnings(affected, new Date(receivedAt))];
}

/** The month, quarter or year that ends with the run's month. */
function longestCycleOf({ period }: Run): Days {
  const next = addMonths(lastMonthOf(period), 1);
  const months = [12, 3].find((length) => Number(lastMonthOf(period).slice(5)) % length === 0) ?? 1;
  return { from: firstDayOf(addMonths(next, -months)), to: firstDayOf(next) };
}
