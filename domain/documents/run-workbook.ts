import { sumOf } from "../invoicing/figures.ts";
import { cancellationNumbers, overviewOf } from "../invoicing/overview.ts";
import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import { runTitle } from "../invoicing/wording.ts";
import { DEFAULT_LANGUAGE, type Language } from "../locales/language.ts";
import { LOCALES, type Locale } from "../locales/locale.ts";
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
  readonly language?: Language;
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
  const locale = LOCALES[figures.language ?? DEFAULT_LANGUAGE];
  const { period, run, version } = figures.result;
  const subtitle = locale.words.invoice.version(run, String(version));
  return workbookOf({ title: runTitle(figures.process, period, locale), subtitle }, [
    summaryTable(settled, figures, locale),
    linesTable(settled, figures.process, locale),
    invoicesTable(figures.invoices, included, locale),
    await dailyTable(figures, included, locale),
    runTable(figures, locale),
  ]);
}

function summaryTable(settled: readonly PartyResult[], { parties, process }: RunFigures, locale: Locale): Table {
  const { workbook: words, statement } = locale.words;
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
  const total = [text(statement.total), null, ...figuresOf(everyone)].map<Cell>((cell) => ({
    ...cell,
    fontWeight: "bold",
    topBorderStyle: "thin",
  }));
  const money = [statement.energy, words.fees, statement.total, words.billedBefore, words.billedNow].map(
    (name) => `${name} EUR`,
  );
  return {
    name: words.summary,
    headings: [words.party, words.name, ...energyLines.map(({ heading }) => `${locale.term(heading)} kWh`), ...money],
    rows: [...rows, total],
  };
}

function linesTable(settled: readonly PartyResult[], process: ProcessRules, locale: Locale): Table {
  const { workbook: words, statement } = locale.words;
  const rows = settled.flatMap((party) =>
    party.lines.map(({ kind, eurPerMwh }) => {
      const { milliWh, previousMilliWh, cents, previousCents } = totalsOf(party, kind);
      return [
        ...[party.party, locale.term(lineTermsOf(process, kind).title)].map(text),
        ...[milliWh, previousMilliWh, milliWh - previousMilliWh].map(kwh),
        decimal(eurPerMwh, "0.00####"),
        ...[cents, previousCents, cents - previousCents].map(eur),
      ];
    }),
  );
  const compared = (unit: string): string[] =>
    [statement.total, words.billedBefore, words.difference].map((part) => `${part} ${unit}`);
  const headings = [words.party, words.line, ...compared("kWh"), `${words.fee} EUR/MWh`, ...compared("EUR")];
  return { name: words.lines, headings, rows };
}

function invoicesTable(documents: readonly InvoiceDocument[], included: ReadonlySet<string>, locale: Locale): Table {
  const { workbook: words, pdf } = locale.words;
  const overviews = documents.map(overviewOf).filter(({ party }) => included.has(party));
  const cancelledBy = cancellationNumbers(overviews);
  const rows = sortedBy(overviews, ({ number }) => number).map((invoice) => [
    ...[invoice.number, words.types[invoice.type], invoice.party, invoice.name].map(text),
    ...[invoice.issuedOn, invoice.dueOn].map((date) => day(date, locale)),
    ...[invoice.net, invoice.vat, invoice.gross].map(eur),
    ...[invoice.cancels, cancelledBy.get(invoice.number)].map(text),
  ]);
  const money = [pdf.netEur, `${pdf.vat} EUR`, words.grossEur];
  const headings = [
    pdf.number,
    words.type,
    words.party,
    words.name,
    words.issued,
    words.due,
    ...money,
    pdf.cancels,
    words.cancelledBy,
  ];
  return { name: words.invoices, headings, rows };
}

async function dailyTable(figures: RunFigures, included: ReadonlySet<string>, locale: Locale): Promise<Table> {
  const { workbook: words } = locale.words;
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
        day(span.date, locale),
        ...energy,
        decimal(formatDecimal(amount, EXACT_AMOUNT_DECIMALS), "#,##0.00"),
      ];
    });
    parts.push({ party, rows });
  }
  const names = Object.keys(layout.daily(() => new Float64Array()));
  const headings = [
    words.party,
    words.day,
    ...names.map((name) => `${locale.term(name)} kWh`),
    locale.term(layout.words.amount),
  ];
  return { name: words.daily, headings, rows: sortedBy(parts, ({ party }) => party).flatMap(({ rows }) => rows) };
}

function runTable({ process, result, dates }: RunFigures, locale: Locale): Table {
  const { workbook: words, statement } = locale.words;
  const facts: [string, Cell][] = [
    [words.settlement, text(runTitle(process, result.period, locale))],
    [words.run, text(result.run)],
    [words.version, decimal(String(result.version), "0")],
    [words.previousRun, text(result.previousRun)],
    [words.timeZone, text(result.timeZone)],
    [words.calculation, day(dates.calculation, locale)],
    [words.objectionsEnd, day(dates.objectionsEnd, locale)],
    [words.clearing, day(dates.clearing, locale)],
    [words.paymentDue, day(dates.paymentDue, locale)],
    [words.signs, text(words.signsNote)],
    ...result.notices.map((notice): [string, Cell] => [words.notice, text(notice)]),
  ];
  const rows = facts.map(([label, cell]): Cell[] => [text(label), { ...cell, align: "left", wrap: true }]);
  return { name: words.run, headings: [statement.item, words.value], rows };
}
