import { partyResultOf } from "../invoicing/draft-invoice.ts";
import { runTitle } from "../invoicing/wording.ts";
import { DEFAULT_LANGUAGE, type Language } from "../locales/language.ts";
import { LOCALES, type Locale } from "../locales/locale.ts";
import type { Party } from "../market/master-data.ts";
import { absolute } from "../numbers/decimal.ts";
import { invariant } from "../refusal.ts";
import { billedCents } from "../runs/amounts.ts";
import { dataQualityFor } from "../runs/data-quality.ts";
import type { ProcessRules } from "../runs/process.ts";
import type { RunDates, RunResult } from "../runs/results.ts";
import type { LocalDate } from "../time/local-date.ts";
import { Zone } from "../time/zone.ts";
import { daysOf, type PartySeries } from "./party-series.ts";
import { findingsSection } from "./statement/findings-section.ts";
import { html, type Markup } from "./statement/html.ts";
import { amountsSection, changeSection, qualitySection, type Taxed } from "./statement/result-sections.ts";
import { chartSections, costliestSection } from "./statement/series-sections.ts";
import { STYLE } from "./statement/style.ts";

/** `overviewOf` an invoice is one. */
export interface StatementInvoice extends Taxed {
  readonly number: string;
  /** Where it differs from the run's, as for an invoice that was issued anew. */
  readonly dueOn?: LocalDate;
}

export interface Statement {
  readonly process: ProcessRules;
  readonly result: RunResult;
  readonly party: Pick<Party, "id" | "name">;
  readonly language?: Language;
  readonly dates: RunDates;
  readonly series: PartySeries;
  /** Absent until the party's invoice is issued. */
  readonly invoice?: StatementInvoice;
  /** Those of the run's notices that this party may read. The result's own may name others, and are never shown. */
  readonly notices?: readonly string[];
}

/** One page for one party. It loads nothing and runs nothing. */
export function statementHtml(statement: Statement): string {
  const { process, result, party, dates, series, invoice, notices = [] } = statement;
  const locale = LOCALES[statement.language ?? DEFAULT_LANGUAGE];
  const { statement: words } = locale.words;
  const title = runTitle(process, result.period, locale);
  const version = locale.words.invoice.version(result.run, String(result.version));
  const settled = partyResultOf(result, party.id);
  const net = billedCents(settled);
  invariant(
    !invoice || invoice.gross - invoice.vat === net,
    `${invoice?.number} is not ${party.id}'s in ${result.run}`,
  );
  const page = html`<!doctype html>
<html lang="${locale.language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: ${party.name}</title>
<style>${STYLE}</style>
</head>
<body>
<header><p class="note">${words.title}</p><h1>${title}</h1><p>${party.name} · ${party.id}</p></header>
<main>
${lead(statement, net, locale)}
${notices.map((notice) => html`<section><p><strong>${words.pleaseNote}</strong> ${notice}</p></section>`)}
${amountsSection(process, result, settled, invoice, locale)}
${chartSections(series, daysOf(result, series), locale)}
${costliestSection(series, Zone.named(result.timeZone), locale)}
${qualitySection(settled, locale)}
${findingsSection(dataQualityFor(party.id, result), locale)}
${changeSection(process, result, settled, locale)}
</main>
<footer class="note">${words.calculated(version, locale.date(dates.calculation))}
${words.smallPrint(result.timeZone)}</footer>
</body>
</html>
`;
  return page.markup;
}

function lead({ dates, invoice }: Statement, net: bigint, locale: Locale): Markup {
  const { statement: words, pdf } = locale.words;
  const amount = invoice?.gross ?? net;
  const fact = (label: string, value: string, note: string): Markup =>
    html`<div><dt>${label}</dt><dd><strong>${value}</strong></dd><dd class="note">${note}</dd></div>`;
  const direction = amount < 0n ? words.youReceive : words.youPay;
  const basis = invoice ? (invoice.vat ? words.withVat : words.withoutVat)(invoice.number) : words.notInvoiced;
  const due = locale.date(invoice?.dueOn ?? dates.paymentDue);
  return html`<dl class="lead">
${fact(amount === 0n ? words.nothingToPay : direction, locale.eur(absolute(amount)), basis)}
${fact(pdf.dueDate, due, words.objectionsEnd(locale.date(dates.objectionsEnd)))}
</dl>`;
}
