import { sumOf } from "../invoicing/figures.ts";
import { cancellationNumbers, overviewOf } from "../invoicing/overview.ts";
import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import { runTitle } from "../invoicing/wording.ts";
import type { Party } from "../market/master-data.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { EXACT_AMOUNT_DECIMALS } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import { totalsOf } from "../runs/amounts.ts";
import type { ProcessRules } from "../runs/process.ts";
import { energyLinesOf, lineTermsOf } from "../runs/process.ts";
import type { PartyResult, RunDates, RunResult } from "../runs/results.ts";
import type { SeriesLayout } from "../runs/series-layout.ts";
import { daysOf, dayTotal, exactAmounts, type PartySeries } from "./party-series.ts";
import { type Cell, day, decimal, eur, kwh, type Table, text, workbookOf } from "./workbook/cells.ts";

export interface RunFigures {
  readonly process: ProcessRules;
  readonly layout: SeriesLayout;
  /** For one party's copy, pass a result that holds only that party: invoices and series follow it. */
  readonly result: RunResult;
  readonly dates: RunDates;
  /** For their names. */
  readonly parties: readonly Pick<Party, "id" | "name">[];
  readonly invoices: readonly InvoiceDocument[];
  /** Each is reduced to its days before the next is asked for. */
  readonly series: AsyncIterable<{ readonly party: string; readonly series: PartySeries }>;
}

/** A run as an Excel workbook: summary, lines, invoices, daily figures, and the run's own dates and notices. */
export async function runWorkbook(figures: RunFigures): Promise<Uint8Array> {
  const settled = sortedBy(figures.result.parties, ({ party }) => party);
  const included = new Set(settled.map(({ party }) => party));
  return workbookOf([
    summaryTable(settled, figures),
    linesTable(settled, figures.process),
    invoicesTable(figures.invoices, included),
    await dailyTable(figures, included),
    runTable(figures),
  ]);
}

function summaryTable(settled: readonly PartyResult[], { parties, process }: RunFigures): Table {
  const energyLines = energyLinesOf(process);
  const kinds = energyLines.map(({ kind }) => kind);
  const names = new Map(parties.map(({ id, name }) => [id, name]));
  const figuresOf = (party: PartyResult): Cell[] => {
    const all = totalsOf(party);
    const energy = totalsOf(party, ...kinds);
    const amounts = [
      energy.cents,
      all.cents - energy.cents,
      all.cents,
      all.previousCents,
      all.cents - all.previousCents,
    ];
    return [...kinds.map((kind) => kwh(totalsOf(party, kind).milliWh)), ...amounts.map(eur)];
  };
  const rows = settled.map((party) => [text(party.party), text(names.get(party.party)), ...figuresOf(party)]);
  const everyone = { party: "", lines: settled.flatMap(({ lines }) => lines) };
  const total = [text("Total"), null, ...figuresOf(everyone)].map<Cell>((cell) => ({
    ...cell,
    fontWeight: "bold",
    topBorderStyle: "thin",
  }));
  const money = ["Energy EUR", "Fees EUR", "Total EUR", "Billed before EUR", "Billed now, net EUR"];
  return {
    name: "Summary",
    headings: ["Party", "Name", ...energyLines.map(({ heading }) => `${heading} kWh`), ...money],
    rows: [...rows, total],
  };
}

function linesTable(settled: readonly PartyResult[], process: ProcessRules): Table {
  const rows = settled.flatMap((party) =>
    party.lines.map(({ kind, eurPerMwh }) => {
      const { milliWh, previousMilliWh, cents, previousCents } = totalsOf(party, kind);
      return [
        ...[party.party, lineTermsOf(process, kind).title].map(text),
        ...[milliWh, previousMilliWh, milliWh - previousMilliWh].map(kwh),
        decimal(eurPerMwh, "0.00####"),
        ...[cents, previousCents, cents - previousCents].map(eur),
      ];
    }),
  );
  const compared = (unit: string): string[] =>
    ["Total", "Billed before", "Difference"].map((part) => `${part} ${unit}`);
  return { name: "Lines", headings: ["Party", "Line", ...compared("kWh"), "Fee EUR/MWh", ...compared("EUR")], rows };
}

function invoicesTable(documents: readonly InvoiceDocument[], included: ReadonlySet<string>): Table {
  const overviews = documents.map(overviewOf).filter(({ party }) => included.has(party));
  const cancelledBy = cancellationNumbers(overviews);
  const rows = sortedBy(overviews, ({ number }) => number).map((invoice) => [
    ...[invoice.number, invoice.type, invoice.party, invoice.name].map(text),
    ...[invoice.issuedOn, invoice.dueOn].map(day),
    ...[invoice.net, invoice.vat, invoice.gross].map(eur),
    ...[invoice.cancels, cancelledBy.get(invoice.number)].map(text),
  ]);
  const money = ["Net EUR", "VAT EUR", "Gross EUR"];
  const headings = ["Number", "Type", "Party", "Name", "Issued", "Due", ...money, "Cancels", "Cancelled by"];
  return { name: "Invoices", headings, rows };
}

async function dailyTable(figures: RunFigures, included: ReadonlySet<string>): Promise<Table> {
  const { layout } = figures;
  const parts: { party: string; rows: Cell[][] }[] = [];
  for await (const { party, series } of figures.series) {
    if (!included.has(party)) continue;
    const columns = Object.values(layout.daily(series.energies));
    const amounts = exactAmounts(series);
    const rows = daysOf(figures.result, series).map((span) => {
      const amount = sumOf(amounts.slice(span.first, span.end), (exact) => exact);
      const energy = columns.map((values) => kwh(dayTotal(values, span)));
      return [
        text(party),
        day(span.date),
        ...energy,
        decimal(formatDecimal(amount, EXACT_AMOUNT_DECIMALS), "#,##0.00"),
      ];
    });
    parts.push({ party, rows });
  }
  const names = Object.keys(layout.daily(() => new Float64Array()));
  const headings = ["Party", "Day", ...names.map((name) => `${name} kWh`), layout.words.amount];
  return { name: "Daily", headings, rows: sortedBy(parts, ({ party }) => party).flatMap(({ rows }) => rows) };
}

function runTable({ process, result, dates }: RunFigures): Table {
  const facts: [string, Cell][] = [
    ["Settlement", text(runTitle(process, result.period))],
    ["Run", text(result.run)],
    ["Version", decimal(String(result.version), "0")],
    ["Previous run", text(result.previousRun)],
    ["Time zone", text(result.timeZone)],
    ["Calculation", day(dates.calculation)],
    ["Last day for objections", day(dates.objectionsEnd)],
    ["Clearing", day(dates.clearing)],
    ["Payment due", day(dates.paymentDue)],
    ["Signs", text("A positive amount is paid by the party.")],
    ...result.notices.map((notice): [string, Cell] => ["Notice", text(notice)]),
  ];
  const rows = facts.map(([label, cell]): Cell[] => [text(label), { ...cell, align: "left", wrap: true }]);
  return { name: "Run", headings: ["Item", "Value"], rows };
}
