import pMap from "p-map";
import { parseAccount } from "../../domain/billing/payers.ts";
import { payersAccountOf } from "../../domain/invoicing/issued-invoice.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { totalsOf } from "../../domain/runs/amounts.ts";
import type { SettlementLine } from "../../domain/runs/results.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { CommunityTotal } from "../../domain/summaries/communities.ts";
import type { RoleVolumes } from "../../domain/summaries/volumes.ts";
import { addMonths, firstDayOf, type Month } from "../../domain/time/local-date.ts";
import { lastMonthOf, type Period } from "../../domain/time/period.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import { processNamed } from "../processes/lookup.ts";
import { PROCESSES } from "../processes/registry.ts";
import { standingRuns } from "./standing-runs.ts";
import { type Source, VersionFigures } from "./version-figures.ts";

export const TREND_MONTHS = { usual: 12, most: 24 } as const;

/** What one run states of a party. */
export interface TrendEntry {
  readonly source: Source;
  readonly volumes?: readonly Omit<RoleVolumes, "aggregates" | "days">[];
  readonly community?: CommunityTotal;
  readonly amount?: {
    /** The period's total before VAT. The party pays a positive one, unless it is the issuer. */
    readonly totalEur: string;
    readonly isIssuer: boolean;
    readonly lines: readonly Pick<SettlementLine, "kind" | "kwh" | "eur">[];
  };
}

/** What issuers have invoiced a payer under contracts for one period, less cancellations. */
export interface Invoiced {
  readonly period: Period;
  readonly netEur: string;
  readonly numbers: readonly string[];
}

export interface Trend {
  /** Absent while the market has published nothing. */
  readonly from?: Month;
  readonly through?: Month;
  /** Oldest first. */
  readonly entries: readonly TrendEntry[];
  readonly invoiced: readonly Invoiced[];
}

export interface TrendRequest {
  /** A party's id or a customer's account. */
  readonly party: string;
  /** For a customer, which has a part in no run, whoever else has its id. */
  readonly isPayerOnly?: boolean;
  /** By default the last month of which anything was published. */
  readonly through?: Month;
  readonly months?: number;
}

export async function trendOf(platform: Platform, request: TrendRequest): Promise<Trend> {
  const runs = sortedBy(await standingRuns(platform), ({ period }) => lastMonthOf(period));
  const latest = runs.at(-1);
  const { party, months = TREND_MONTHS.usual, through = latest && lastMonthOf(latest.period) } = request;
  if (!through) return { entries: [], invoiced: [] };
  const from = addMonths(through, 1 - months);
  const isAsked = ({ period }: { period: Period }): boolean =>
    from <= lastMonthOf(period) && lastMonthOf(period) <= through;
  const isCustomer = request.isPayerOnly || parseAccount(party).issuer !== undefined;
  const ofParty = isCustomer ? [] : runs.filter(isAsked);
  const [entries, invoiced] = await Promise.all([
    pMap(ofParty, (run) => entryOf(platform, run, party), { concurrency: CONCURRENT_READS }),
    invoicedTo(platform, party, from),
  ]);
  return { from, through, entries: entries.filter((entry) => entry !== undefined), invoiced: invoiced.filter(isAsked) };
}

async function entryOf(platform: Platform, run: Run, party: string): Promise<TrendEntry | undefined> {
  const figures = new VersionFigures(platform, run);
  const { source } = figures;
  const { summarises, billing } = processNamed(run.process);
  if (summarises === "communities") {
    const summary = await figures.community(party);
    return summary && { source, community: summary.total };
  }
  const { result, volumes } = (await figures.party(party)) ?? {};
  if (!result && !volumes) return undefined;
  return {
    source,
    volumes: volumes?.map(({ aggregates: _, days: __, ...totals }) => totals),
    amount: result && {
      totalEur: formatEur(totalsOf(result).cents),
      isIssuer: billing?.byIssuers ?? false,
      lines: result.lines.map(({ kind, kwh, eur }) => ({ kind, kwh, eur })),
    },
  };
}

/** A version would need a summary for each customer, and the ledger already lists each payer's documents. */
async function invoicedTo({ table }: Platform, account: string, from: Month): Promise<Invoiced[]> {
  const { issuer, id } = parseAccount(account);
  // A document may be issued shortly before its period begins, as an instalment is.
  const filter = { issuer, party: id, from: firstDayOf(addMonths(from, -1)) };
  const own = (await Array.fromAsync(streamInvoices(table, filter))).filter(
    (document) => payersAccountOf(document) === account && isUnderContract(document.run),
  );
  const byPeriod = [...Map.groupBy(own, ({ period }) => period)].map(([period, documents]) => ({
    period,
    netEur: formatEur(documents.reduce((sum, { netEur }) => sum + parseEur(netEur), 0n)),
    numbers: documents.map(({ number }) => number),
  }));
  return sortedBy(byPeriod, ({ period }) => lastMonthOf(period));
}

/** The operator's other invoices bill the amounts that the entries already state. */
function isUnderContract(run: string | undefined): boolean {
  return run === undefined || PROCESSES.some(({ id, billing }) => billing?.byIssuers && run.startsWith(`${id}-`));
}
