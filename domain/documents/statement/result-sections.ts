import { followsEarlierRun } from "../../invoicing/draft-invoice.ts";
import { isUnchargedFee } from "../../invoicing/draft-lines.ts";
import { scaled } from "../../invoicing/figures.ts";
import type { Locale } from "../../locales/locale.ts";
import type { Quality } from "../../market/records.ts";
import { divideRounded, formatDecimal } from "../../numbers/decimal.ts";
import { totalsOf } from "../../runs/amounts.ts";
import type { ProcessRules } from "../../runs/process.ts";
import { lineTermsOf } from "../../runs/process.ts";
import type { PartyResult, RunResult, SettlementLine } from "../../runs/results.ts";
import { type Markup, section, table } from "./html.ts";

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
  locale: Locale,
): Markup {
  const { statement: words, pdf } = locale.words;
  const rows = chargedLines(settled).map(({ kind, eurPerMwh }) => {
    const { milliWh, cents } = totalsOf(settled, kind);
    const average = milliWh === 0n ? "" : locale.amount(divideRounded(cents * scaled("1000"), milliWh));
    const price = eurPerMwh === undefined ? average : locale.number(eurPerMwh);
    return [locale.term(lineTermsOf(process, kind).title), locale.kwh(milliWh), price, locale.amount(cents)];
  });
  const { cents, previousCents } = totalsOf(settled);
  const sums = Object.entries({
    ...(followsEarlierRun(result, settled) && { [words.periodTotal]: cents, [words.lessBilled]: -previousCents }),
    [pdf.net]: cents - previousCents,
    ...(invoice && { [pdf.vat]: invoice.vat, [words.total]: invoice.gross }),
  });
  const totals = sums.map(([label, amount]) => [label, "", "", locale.amount(amount)]);
  const headings = [words.item, `${words.energy}, kWh`, `${words.price}, EUR/MWh`, `${words.amount}, EUR`];
  return section(words.amounts, words.amountsNote, table(headings, rows, totals));
}

export function qualitySection({ quality = {} }: PartyResult, locale: Locale): Markup {
  const { statement: words } = locale.words;
  const titles: Readonly<Record<keyof typeof Quality, string>> = words.qualities;
  const names = new Set([...Object.keys(titles), ...Object.keys(quality)]);
  const counts = [...names].map((name) => ({ name, count: quality[name] ?? 0 })).filter(({ count }) => count > 0);
  const all = counts.reduce((sum, { count }) => sum + count, 0);
  if (all === 0) return section(words.quality, words.noQuality);
  const rows = counts.map(({ name, count }) => [
    titles[name as keyof typeof Quality] ?? name,
    locale.number(count),
    describeShare(count, all, locale),
  ]);
  return section(words.quality, words.qualityNote, table([words.source, words.quarterHours, words.share], rows));
}

/** A few gaps must not be rounded to none, nor the rest to all. */
function describeShare(count: number, all: number, locale: Locale): string {
  const percent = (hundredths: bigint): string => `${locale.number(formatDecimal(hundredths, 2))} %`;
  const share = divideRounded(BigInt(count) * 10_000n, BigInt(all));
  if (share === 0n) return `< ${percent(1n)}`;
  return share === 10_000n && count < all ? `> ${percent(9_999n)}` : percent(share);
}

export function changeSection(process: ProcessRules, result: RunResult, settled: PartyResult, locale: Locale): Markup {
  const { statement: words, pdf } = locale.words;
  if (!followsEarlierRun(result, settled)) return section(words.changeTitle, words.firstRun);
  const money = (cents: bigint, previousCents: bigint): string[] => [
    locale.amount(previousCents),
    locale.amount(cents),
    `${cents > previousCents ? "+" : ""}${locale.amount(cents - previousCents)}`,
  ];
  const rows = chargedLines(settled).map(({ kind }) => {
    const { milliWh, previousMilliWh, cents, previousCents } = totalsOf(settled, kind);
    return [
      locale.term(lineTermsOf(process, kind).title),
      `${milliWh > previousMilliWh ? "+" : ""}${locale.kwh(milliWh - previousMilliWh)}`,
      ...money(cents, previousCents),
    ];
  });
  const { cents, previousCents } = totalsOf(settled);
  const inEur = [words.before, words.now, words.change].map((heading) => `${heading}, EUR`);
  const headings = [words.item, `${words.change}, kWh`, ...inEur];
  const note = words.comparedWith(result.previousRun ?? words.earlierBills);
  return section(words.changeTitle, note, table(headings, rows, [[pdf.net, "", ...money(cents, previousCents)]]));
}
