import { followsEarlierRun } from "../../invoicing/draft-invoice.ts";
import { isUnchargedFee } from "../../invoicing/draft-lines.ts";
import { scaled } from "../../invoicing/figures.ts";
import { grouped, readableEur, readableKwh } from "../../invoicing/wording.ts";
import type { Quality } from "../../market/records.ts";
import { divideRounded, formatDecimal } from "../../numbers/decimal.ts";
import { totalsOf } from "../../runs/amounts.ts";
import type { ProcessRules } from "../../runs/process.ts";
import { lineTermsOf } from "../../runs/process.ts";
import type { PartyResult, RunResult, SettlementLine } from "../../runs/results.ts";
import { type Markup, section, table } from "./html.ts";

const QUALITY_TITLES: Readonly<Record<keyof typeof Quality, string>> = {
  measured: "Measured",
  substitute: "Substituted by the grid operator",
  estimated: "Estimated by the grid operator",
  interpolated: "Gap, interpolated",
  weekEarlier: "Gap, filled from the week before",
  fromProfile: "From a load profile",
  missing: "Missing, counted as zero",
};

/** In cents. */
export interface Taxed {
  readonly vat: bigint;
  readonly gross: bigint;
}

function chargedLines({ lines }: PartyResult): SettlementLine[] {
  return lines.filter((line) => !isUnchargedFee(line));
}

export function amountsSection(
  process: ProcessRules,
  result: RunResult,
  settled: PartyResult,
  invoice: Taxed | undefined,
): Markup {
  const rows = chargedLines(settled).map(({ kind, eurPerMwh }) => {
    const { milliWh, cents } = totalsOf(settled, kind);
    const average = milliWh === 0n ? "" : readableEur(divideRounded(cents * scaled("1000"), milliWh));
    return [lineTermsOf(process, kind).title, readableKwh(milliWh), eurPerMwh ?? average, readableEur(cents)];
  });
  const { cents, previousCents } = totalsOf(settled);
  const sums = Object.entries({
    ...(followsEarlierRun(result, settled) && { "Total for the period": cents, "Less billed before": -previousCents }),
    "Net amount": cents - previousCents,
    ...(invoice && { VAT: invoice.vat, Total: invoice.gross }),
  });
  const totals = sums.map(([label, amount]) => [label, "", "", readableEur(amount)]);
  const note =
    "You pay positive amounts and receive negative ones. Energy prices are averages over your quarter-hours.";
  return section("Amounts", note, table(["Item", "Energy, kWh", "Price, EUR/MWh", "Amount, EUR"], rows, totals));
}

export function qualitySection({ quality = {} }: PartyResult): Markup {
  const names = new Set([...Object.keys(QUALITY_TITLES), ...Object.keys(quality)]);
  const counts = [...names].map((name) => ({ name, count: quality[name] ?? 0 })).filter(({ count }) => count > 0);
  const all = counts.reduce((sum, { count }) => sum + count, 0);
  if (all === 0)
    return section("Data quality", "Your figures rest on delivered totals or schedules, which carry no quality marks.");
  const rows = counts.map(({ name, count }) => [
    QUALITY_TITLES[name as keyof typeof Quality] ?? name,
    grouped(String(count)),
    describeShare(count, all),
  ]);
  const note = "Where the values of your metering points came from, counted once per point and quarter-hour.";
  return section("Data quality", note, table(["Source", "Quarter-hours", "Share"], rows));
}

/** A few gaps must not be rounded to none, nor the rest to all. */
function describeShare(count: number, all: number): string {
  const hundredths = divideRounded(BigInt(count) * 10_000n, BigInt(all));
  if (hundredths === 0n) return "< 0.01 %";
  return hundredths === 10_000n && count < all ? "> 99.99 %" : `${formatDecimal(hundredths, 2)} %`;
}

export function changeSection(process: ProcessRules, result: RunResult, settled: PartyResult): Markup {
  const title = "Change since the last run";
  if (!followsEarlierRun(result, settled)) return section(title, "This is the first settlement of the period.");
  const money = (cents: bigint, previousCents: bigint): string[] => [
    readableEur(previousCents),
    readableEur(cents),
    withSign(cents - previousCents, readableEur),
  ];
  const rows = chargedLines(settled).map(({ kind }) => {
    const { milliWh, previousMilliWh, cents, previousCents } = totalsOf(settled, kind);
    return [
      lineTermsOf(process, kind).title,
      withSign(milliWh - previousMilliWh, readableKwh),
      ...money(cents, previousCents),
    ];
  });
  const { cents, previousCents } = totalsOf(settled);
  const headings = ["Item", "Change, kWh", "Before, EUR", "Now, EUR", "Change, EUR"];
  const note = `Compared with ${result.previousRun ?? "what was billed before"}. Only the change is billed.`;
  return section(title, note, table(headings, rows, [["Net amount", "", ...money(cents, previousCents)]]));
}

function withSign(change: bigint, format: (value: bigint) => string): string {
  return `${change > 0n ? "+" : ""}${format(change)}`;
}
