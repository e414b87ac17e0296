import type { VNode } from "preact";
import { writeCsv } from "../../../../domain/csv-output.ts";
import { JOURNAL_COLUMNS } from "../../../../domain/finance/journal-columns.ts";
import {
  allAnswers,
  Callout,
  Card,
  call,
  common,
  day,
  eur,
  Failure,
  Filter,
  type ItemOf,
  Lines,
  Loaded,
  me,
  type OutputOf,
  PagedTable,
  type PageProps,
  plain,
  quarterOf,
  Row,
  signOf,
  sumEur,
  Table,
  useAction,
  useLoad,
} from "../../kit/index.ts";
import { ledgerAccountWords, financeWords as words } from "../../words/finance.ts";
import { invoiceWords } from "../../words/invoices.ts";
import { Numbers, vatRateOf } from "../billing/documents.tsx";
import { BooksPage, type BooksProps, bookPeriods } from "./books.tsx";

type Entry = ItemOf<"GET /api/journal">;
type VatRow = OutputOf<"GET /api/vat">["rows"][number];

interface BookChoice {
  readonly issuer: string;
  readonly period: string;
}

export function JournalPage({ query }: PageProps): VNode {
  return <BooksPage title={words.journalAndVat} note={words.journalNote} query={query} content={Books} />;
}

function Books({ issuer, query }: BooksProps): VNode {
  const { period = quarterOf(me().today) } = query;
  return (
    <>
      <Row>
        <Filter label={common.period} name="period" fallback={period} choices={bookPeriods()} />
      </Row>
      <Vat issuer={issuer} period={period} />
      <Journal issuer={issuer} period={period} />
    </>
  );
}

function Vat(choice: BookChoice): VNode {
  const parts = useLoad(() => allAnswers((after) => call("GET /api/vat", { ...choice, after })), choice);
  const sumOf = (field: "netEur" | "vatEur") => (rows: VatRow[]) => eur(sumEur(rows.map((row) => row[field])));
  const draw = (answers: OutputOf<"GET /api/vat">[]): VNode => {
    const byRate = Map.groupBy(
      answers.flatMap(({ rows }) => rows),
      ({ side, vatPercent, isReverseCharge }) => `${side} ${vatPercent} ${isReverseCharge}`,
    );
    const simulated = answers.reduce((sum, answer) => sum + answer.simulated, 0);
    return (
      <>
        {simulated > 0 && <Callout tone="warning">{words.simulatedDocuments(simulated)}</Callout>}
        <Table
          rows={[...byRate.values()]}
          empty={words.noEntries}
          columns={[
            {
              title: words.kind,
              cell: ([row]) => ledgerAccountWords[row?.side === "input" ? "INPUT-VAT" : "VAT"],
              total: words.vatPayable,
            },
            {
              title: invoiceWords.vatRate,
              kind: "number",
              cell: ([row]) =>
                row && <Lines first={vatRateOf(row.vatPercent)} second={row.isReverseCharge && words.reverseCharge} />,
            },
            {
              title: invoiceWords.documents,
              kind: "number",
              cell: (rows) => plain(rows.reduce((sum, { documents }) => sum + documents, 0)),
            },
            { title: invoiceWords.net, kind: "number", cell: sumOf("netEur") },
            {
              title: invoiceWords.vat,
              kind: "number",
              cell: sumOf("vatEur"),
              total: eur(sumEur(answers.map(({ payableEur }) => payableEur))),
            },
          ]}
        />
      </>
    );
  };
  return (
    <Card title={words.vatSummary} note={words.vatNote}>
      <Loaded of={parts}>{draw}</Loaded>
    </Card>
  );
}

/** The file that `gridsettle journal --out` writes. */
async function saveJournal(choice: BookChoice): Promise<void> {
  const pages = await allAnswers((after) => call("GET /api/journal", { ...choice, after, limit: 500 }));
  const fields = Object.values(JOURNAL_COLUMNS);
  const rows = pages.flatMap(({ items }) => items).map((entry) => fields.map((field) => entry[field] ?? ""));
  const href = URL.createObjectURL(new Blob([writeCsv(Object.keys(JOURNAL_COLUMNS), rows)], { type: "text/csv" }));
  Object.assign(document.createElement("a"), {
    href,
    download: `journal-${choice.issuer}-${choice.period}.csv`,
  }).click();
  URL.revokeObjectURL(href);
}

function Journal(choice: BookChoice): VNode {
  const { isBusy, error, start } = useAction();
  const amount = (value: string): string | false => signOf(value) !== 0 && eur(value);
  const save = (
    <button type="button" aria-busy={isBusy} onClick={() => start(() => saveJournal(choice))}>
      {words.downloadCsv}
    </button>
  );
  return (
    <Card title={words.journal} actions={save}>
      {error !== undefined && <Failure error={error} />}
      <PagedTable<Entry>
        load={(after) => call("GET /api/journal", { ...choice, after })}
        inputs={choice}
        empty={words.noEntries}
        columns={[
          { title: words.item, cell: ({ document }) => <Numbers of={[document]} /> },
          { title: common.date, cell: ({ date }) => day(date) },
          {
            title: words.account,
            cell: ({ account, vatPercent }) =>
              [ledgerAccountWords[account], vatPercent && vatRateOf(vatPercent)].filter(Boolean).join(", "),
          },
          { title: invoiceWords.payer, cell: ({ name, party }) => <Lines first={name ?? party} /> },
          { title: words.debit, kind: "number", cell: ({ debitEur }) => amount(debitEur) },
          { title: words.credit, kind: "number", cell: ({ creditEur }) => amount(creditEur) },
        ]}
      />
    </Card>
  );
}
