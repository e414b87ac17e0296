import type { Curve } from "../../application/master-data/point-values.ts";
import type { SourceFile } from "../../application/master-data/sources.ts";
import type { Summary } from "../../application/master-data/summaries.ts";
import type { Details, Row } from "../../application/master-data/view-record.ts";
import type { SettingsView } from "../../application/master-data/view-settings.ts";
import type { Cells } from "../../domain/master-data/columns.ts";
import { BRIEF_COLUMNS } from "../../domain/master-data/forms.ts";
import { paragraphs, table, titledTable } from "./layout.ts";

const ROW_TITLES: Readonly<Record<string, string>> = { point: "Holders:", tariff: "Charges:", contract: "Tariffs:" };

/** Empty if there are none. */
export function describeSummaries(items: readonly Summary[]): string {
  const rows = items.map(({ kind, id, name, fields, from, to }) => {
    const about = BRIEF_COLUMNS[kind].flatMap((column) => fields[column] ?? []).join(", ");
    return { kind, id, name, about, from, to };
  });
  return tableOf("", rows).trimStart();
}

export function describeRecord(view: Summary & Details): string {
  const { kind, id, name, fields, files } = view;
  const own = kind === "point" ? ["metering_point"] : kind === "community" ? ["community"] : ["issuer", kind];
  const fileOf = ({ delivery }: Row): string | undefined => files.find((one) => one.delivery === delivery)?.file;
  const rowsOf = (title: string, rows: readonly Row[] = []): string =>
    tableOf(
      title,
      rows.map((row) => ({
        from: row.from,
        to: row.to,
        ...Object.fromEntries(Object.entries(row.fields).filter(([column]) => !own.includes(column))),
        name: row.payer?.name,
        unconfirmed: row.isUnconfirmed ? "yes" : undefined,
        file: fileOf(row),
      })),
    );
  return paragraphs(
    `${kind} ${id}${name ? `: ${name}` : ""}`,
    !view.rows && describeCells(fields),
    view.fault && `It cannot be billed: ${view.fault}.`,
    rowsOf(ROW_TITLES[kind] ?? "", view.rows),
    rowsOf(kind === "community" ? "Members:" : "Memberships:", view.memberships),
    rowsOf("Contracts:", view.contracts),
    rowsOf("Instalments:", view.instalments),
    tableOf(
      "Readings:",
      (view.readings ?? []).map(({ previousDate, date, direction, meter, register, index, kwh, quality, isSpare }) => {
        const note = isSpare ? "also in other registers" : undefined;
        return { from: previousDate, to: date, direction, meter, register, index, kWh: kwh, quality, note };
      }),
    ),
    tableOf(
      "Latest invoices:",
      (view.invoices ?? []).map(({ number, issuer, period, issuedOn, grossEur, state }) => {
        return { number, issuer, period, issued: issuedOn, "gross EUR": grossEur, state };
      }),
    ),
    describeFiles("Files:", files),
  );
}

export function describeCurve({ period, series, files }: Curve): string {
  const tables = series.map(({ direction, kwh, values }) =>
    titledTable(
      `${direction} in ${period}: ${kwh} kWh`,
      ["start", "kWh", "quality"],
      values.map((value) => [value.start, value.kwh, value.quality]),
    ),
  );
  const none = series.length === 0 && `There are no days to show in ${period}.`;
  return paragraphs(...tables, none, describeFiles("Files with these values:", files));
}

export function describeSettings({ settings, files }: SettingsView): string {
  const rows = settings.flatMap(({ setting, values }) =>
    values.map(({ from, value, delivery }) => ({
      setting,
      value,
      from,
      file: files.find((one) => one.delivery === delivery)?.file,
    })),
  );
  return paragraphs(
    tableOf("Settings. Those without a file have their default.", rows),
    describeFiles("Files:", files),
  );
}

function describeFiles(title: string, files: readonly SourceFile[]): string {
  const rows = files.map(({ receivedAt, sender, file, receipt }) => [receivedAt, sender, file, receipt]);
  return titledTable(title, ["received", "sender", "file", "receipt"], rows);
}

function describeCells(cells: Cells): string {
  return table(["field", "value"], Object.entries(cells));
}

/** Only the columns that have a value in some row. */
function tableOf(title: string, rows: readonly Readonly<Record<string, string | undefined>>[]): string {
  const columns = [...new Set(rows.flatMap(Object.keys))].filter((column) => rows.some((row) => row[column]));
  return titledTable(
    title,
    columns,
    rows.map((row) => columns.map((column) => row[column])),
  );
}
