import type { ComponentChildren, VNode } from "preact";
import type { FormName } from "../../../../domain/master-data/forms.ts";
import {
  Badge,
  Card,
  type Column,
  common,
  day,
  eur,
  InvoiceLink,
  kwh,
  Lines,
  Link,
  moment,
  PartyLink,
  periodName,
  plain,
  type Query,
  ReceiptLink,
  Table,
  wordFor,
} from "../../kit/index.ts";
import { words } from "../../words/master-data.ts";
import { valueWords } from "../../words/master-data-fields.ts";
import { StateBadge } from "../billing/documents.tsx";
import { cellOf, cellText, type DatedRow, daysText, labelOf, RecordLink, type View } from "./cells.tsx";
import { NUMBERS } from "./columns.ts";
import { mayEdit, RowActions } from "./edit-links.tsx";

/** These are what a row says if it says nothing. */
const UNREMARKABLE: Readonly<Record<string, string>> = {
  quantity: "1",
  self_billed: "no",
  participation_percent: "100",
};

export interface RowsShape {
  /** Absent for rows that no form edits. */
  readonly form?: FormName;
  /** Those with a column of their own. The rest is said in one cell. */
  readonly columns: readonly string[];
  /** What the page says already. */
  readonly known: readonly string[];
}

export function rowColumnsOf({ form, columns, known }: RowsShape, rows: readonly DatedRow[], files: View["files"]) {
  const restOf = ({ fields }: DatedRow): string[] =>
    Object.entries(fields)
      .filter(([column, text]) => !columns.includes(column) && !known.includes(column) && UNREMARKABLE[column] !== text)
      .map(([column, text]) => `${labelOf(column)}: ${cellText(column, text)}`);
  const own = (column: string): Column<DatedRow> => ({
    title: labelOf(column),
    kind: NUMBERS.includes(column) ? "number" : column === "metering_point" ? "text" : undefined,
    cell: (row) => ownCell(column, row),
  });
  const validity = (row: DatedRow): VNode => {
    const file = files.find(({ delivery }) => delivery === row.delivery);
    const source = file && <ReceiptLink id={file.receipt}>{file.file}</ReceiptLink>;
    const remark = row.isUnconfirmed && <Badge tone="warning">{words.unconfirmed}</Badge>;
    return (
      <Lines
        first={daysText(row)}
        second={
          (remark || source) && (
            <>
              {remark} {source}
            </>
          )
        }
      />
    );
  };
  const hasCell = (column: string): boolean =>
    rows.some((row) => row.fields[column] || (column === "payer" && row.payer));
  const all: (Column<DatedRow> | false | undefined)[] = [
    ...columns.filter(hasCell).map(own),
    rows.some((row) => restOf(row).length > 0) && {
      title: words.about,
      kind: "text",
      cell: (row) => restOf(row).map((text) => <small key={text}>{text}</small>),
    },
    { title: words.valid, kind: "text", cell: validity },
    form &&
      rows.some(({ fields }) => mayEdit(form, fields)) && {
        title: common.actions,
        cell: (row) => <RowActions form={form} row={row} />,
      },
  ];
  return all;
}

function ownCell(column: string, { fields, payer }: DatedRow): ComponentChildren {
  if (column === "payer" && payer) return <RecordLink {...payer}>{payer.name}</RecordLink>;
  if (column === "description") return <Lines first={fields.description} second={fields.charge} />;
  if (column !== "price") return cellOf(column, fields);
  const per = fields.per && wordFor(valueWords, fields.per);
  const units: Record<string, string> = { energy: "EUR/kWh", time: `EUR/${per}`, peak: `EUR/kW/${per}`, percent: "%" };
  return <Lines first={cellOf(column, fields)} second={units[fields.kind ?? ""] ?? "EUR"} />;
}

/** Nothing is drawn without rows, unless there is a button to add one. */
export function RowsCard(
  props: RowsShape & { title: string; rows?: readonly DatedRow[]; view: View; add?: VNode | false },
): VNode | null {
  const { title, rows = [], view, add } = props;
  if (rows.length === 0 && !add) return null;
  return (
    <Card title={title} actions={add}>
      <Table rows={rows} empty={words.none} columns={rowColumnsOf(props, rows, view.files)} />
    </Card>
  );
}

export function ReadingsCard({ view: { readings = [] } }: { view: View }): VNode | null {
  if (readings.length === 0) return null;
  const hasRegisters = readings.some(({ register }) => register);
  return (
    <Card title={words.readings}>
      <Table
        rows={readings}
        first={10}
        columns={[
          {
            title: common.date,
            cell: ({ date, previousDate }) => (
              <Lines first={day(date)} second={previousDate && words.since(day(previousDate))} />
            ),
          },
          { title: labelOf("direction"), cell: ({ direction }) => wordFor(valueWords, direction) },
          hasRegisters && {
            title: labelOf("register"),
            cell: (one) => <Lines first={one.register} second={one.meter} />,
          },
          hasRegisters && { title: words.index, kind: "number", cell: ({ index }) => index && plain(index) },
          { title: "kWh", kind: "number", cell: (one) => one.kwh && kwh(one.kwh) },
          {
            title: words.quality,
            cell: ({ quality, isSpare }) => (
              <Lines first={wordFor(valueWords, quality)} second={isSpare && words.spare} />
            ),
          },
        ]}
      />
    </Card>
  );
}

export function InvoicesCard({ view: { invoices = [] }, all }: { view: View; all?: Query }): VNode | null {
  if (invoices.length === 0) return null;
  return (
    <Card
      title={words.invoices}
      actions={
        all && (
          <Link to="invoices" query={all}>
            {words.allInvoices}
          </Link>
        )
      }
    >
      <Table
        rows={invoices}
        columns={[
          {
            title: common.number,
            cell: ({ number, name }) => <Lines first={<InvoiceLink id={number} />} second={name} />,
          },
          { title: common.period, cell: ({ period }) => periodName(period) },
          { title: common.due, cell: ({ dueOn }) => day(dueOn) },
          { title: common.status, cell: ({ state }) => <StateBadge state={state} /> },
          { title: labelOf("gross_eur"), kind: "number", cell: ({ grossEur }) => eur(grossEur) },
        ]}
      />
    </Card>
  );
}

export function FilesCard({ files }: Pick<View, "files">): VNode | null {
  if (files.length === 0) return null;
  return (
    <Card title={words.files}>
      <Table
        rows={files}
        first={5}
        columns={[
          { title: common.file, cell: ({ receipt, file }) => <ReceiptLink id={receipt}>{file}</ReceiptLink> },
          { title: words.sender, cell: ({ sender }) => <PartyLink id={sender} /> },
          { title: words.received, cell: ({ receivedAt }) => moment(receivedAt) },
        ]}
      />
    </Card>
  );
}
