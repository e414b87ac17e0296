import type { PartySeries } from "../../domain/documents/party-series.ts";
import { readPartySeries } from "../../domain/documents/read-party-series.ts";
import { runWorkbook } from "../../domain/documents/run-workbook.ts";
import { statementHtml } from "../../domain/documents/statement-html.ts";
import { cancellationNumbers, overviewOf } from "../../domain/invoicing/overview.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import { type Language, languageOf } from "../../domain/locales/language.ts";
import type { Party } from "../../domain/market/master-data.ts";
import type { RunDates } from "../../domain/runs/results.ts";
import type { SeriesLayout } from "../../domain/runs/series-layout.ts";
import type { Bucket } from "../../storage/platform/bucket.ts";
import type { Content } from "../../storage/platform/parts.ts";
import { partyFile, REPORTS, readResult } from "../../storage/versions.ts";
import { processNamed } from "../processes/lookup.ts";

export interface DocumentOrder {
  /** The folder of the version that the documents show. */
  readonly folder: string;
  readonly dates: RunDates;
  readonly parties: ReadonlyMap<string, Party>;
  /** Its language is that of the workbook, and of the statements of parties that state none. */
  readonly config: { readonly language?: Language };
  /** Empty until the run has cleared. */
  readonly invoices: readonly InvoiceDocument[];
}

/** Each billed party's statement, and the run's workbook. They are written on publishing, and again with the invoices. */
export async function writeDocuments(
  reports: Bucket,
  { folder, dates, parties, config, invoices }: DocumentOrder,
  writeReport: (name: string, content: Content) => Promise<void>,
): Promise<void> {
  const result = await readResult(reports, { folder });
  const process = processNamed(result.process);
  const { series: layout } = process.reports;
  if (!layout) return;
  const overviews = invoices.map(overviewOf);
  const cancelled = cancellationNumbers(overviews);
  const standing = overviews.filter(({ type, number }) => type !== "cancellation" && !cancelled.has(number));
  // One party's series at a time serves both its statement and the workbook.
  async function* series(layout: SeriesLayout): AsyncGenerator<{ party: string; series: PartySeries }> {
    for (const { party: id } of result.parties) {
      const csv = await reports.get(`${folder}${REPORTS}${partyFile(id, layout.report)}`);
      const series = readPartySeries(result, layout, csv.toString());
      const party = parties.get(id) ?? { id, name: id };
      const invoice = standing.find((one) => one.party === id);
      const language = languageOf(party, config);
      const statement = { process, result, party, language, dates, series, invoice, notices: result.noticesForAll };
      await writeReport(partyFile(id, "statement.html"), statementHtml(statement));
      yield { party: id, series };
    }
  }
  await writeReport(
    "workbook.xlsx",
    await runWorkbook({
      process,
      layout,
      language: config.language,
      result,
      dates,
      parties: [...parties.values()],
      invoices,
      series: series(layout),
    }),
  );
}
