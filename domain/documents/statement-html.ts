import { partyResultOf } from "../invoicing/draft-invoice.ts";
import { longDate, readableEur, runTitle } from "../invoicing/wording.ts";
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
  const settled = partyResultOf(result, party.id);
  const net = billedCents(settled);
  invariant(
    !invoice || invoice.gross - invoice.vat === net,
    `${invoice?.number} is not ${party.id}'s in ${result.run}`,
  );
  const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${runTitle(process, result.period)}: ${party.name}</title>
<style>${STYLE}</style>
</head>
<body>
<header><p class="note">Settlement statement</p><h1>${runTitle(process, result.period)}</h1><p>${party.name} · ${party.id}</p></header>
<main>
${lead(statement, net)}
${notices.map((notice) => html`<section><p><strong>Please note:</strong> ${notice}</p></section>`)}
${amountsSection(process, result, settled, invoice)}
${chartSections(series, daysOf(result, series))}
${costliestSection(series, Zone.named(result.timeZone))}
${qualitySection(settled)}
${findingsSection(dataQualityFor(party.id, result))}
${changeSection(process, result, settled)}
</main>
<footer class="note">Run ${result.run}, version ${result.version}, calculated on ${longDate(dates.calculation)}.
Days and times are those of ${result.timeZone}. This statement is not an invoice.</footer>
</body>
</html>
`;
  return page.markup;
}

function lead({ dates, invoice }: Statement, net: bigint): Markup {
  const amount = invoice?.gross ?? net;
  const fact = (label: string, value: string, note: string): Markup =>
    html`<div><dt>${label}</dt><dd><strong>${value}</strong></dd><dd class="note">${note}</dd></div>`;
  const direction = amount < 0n ? "You receive" : "You pay";
  const tax = invoice?.vat ? "including VAT" : "no VAT charged";
  const basis = invoice ? `Document ${invoice.number}, ${tax}` : "Before VAT; not invoiced yet";
  const due = longDate(invoice?.dueOn ?? dates.paymentDue);
  return html`<dl class="lead">
${fact(amount === 0n ? "Nothing to pay" : direction, `EUR ${readableEur(absolute(amount))}`, basis)}
${fact("Due date", due, `Last day for objections: ${longDate(dates.objectionsEnd)}`)}
</dl>`;
}
