import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { writeCsv } from "../../domain/csv-output.ts";
import { INVOICE_LIST_COLUMNS, invoiceListRowOf } from "../../domain/documents/invoice-list.ts";
import { JOURNAL_COLUMNS, journalEntryOf } from "../../domain/documents/journal.ts";
import { VatSummary } from "../../domain/finance/vat-summary.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { issuedInvoiceOf, typeNameOf } from "../../domain/invoicing/issued-invoice.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { producerInvoice } from "../invoicing/bills.ts";
import { cancelling, invoiceFor, party } from "../invoicing/market.ts";
import { secondClearing } from "./settled-runs.ts";

const rowsOf = (csv) => Papa.parse(csv, { header: true, skipEmptyLines: true }).data;
const postingsOf = (csv) => rowsOf(csv).map((row) => `${row.account} ${row.debit_eur} ${row.credit_eur}`);
const subject = { run: "run", period: "2024-10", issuer: "CLEARCO", party: party.id };
const journalCsv = (document, booked = document) =>
  writeCsv(JOURNAL_COLUMNS, journalEntryOf(subject, document, booked));
const listCsv = (...documents) =>
  writeCsv(
    INVOICE_LIST_COLUMNS,
    documents.map((one) => invoiceListRowOf(issuedInvoiceOf(one, subject))),
  );
const invoice = invoiceFor();
const cancellation = draftCancellation(invoice, cancelling);
const later = invoiceFor({ result: secondClearing().result, number: "GS-2026-000001" });

describe("the journal", () => {
  it("debits the party and credits each line and the VAT", () => {
    expect(postingsOf(journalCsv(invoice))).toEqual([
      "PARTY 6506.80 0.00",
      "DELIVERED 2887.51 0.00",
      "DRAWN 0.00 7840.37",
      "FEE-CONSUMED 0.00 461.24",
      "FEE-TURNOVER 0.00 8.23",
      "VAT 0.00 1084.47",
    ]);
  });

  it("books only the differences of a later run, and balances", () => {
    const rows = rowsOf(journalCsv(later));
    expect(rows).toHaveLength(6);
    expect(rows.reduce((sum, row) => sum + parseEur(row.debit_eur) - parseEur(row.credit_eur), 0n)).toBe(0n);
  });

  it("reverses every posting for a cancellation, whose original it needs", () => {
    const postings = postingsOf(journalCsv(invoice));
    expect(postingsOf(journalCsv(cancellation, invoice))).toEqual(
      postings.map((posting) => posting.replace(/ (\S+) (\S+)/, " $2 $1")),
    );
    expect(() => journalCsv(cancellation)).toThrow(/needs its original/);
  });
});

it("lists invoices and their cancellations", () => {
  expect(rowsOf(listCsv(invoice, cancellation, later))).toMatchObject([
    { number: "GS-2024-000001", type: "invoice", gross_eur: "6506.80", issuer: "CLEARCO" },
    { number: "GS-2024-000009", type: "cancellation", gross_eur: "-6506.80", cancels: "GS-2024-000001" },
    { number: "GS-2026-000001", type: "credit note", cancelled_by: "" },
  ]);
});

it("keeps a name from becoming a formula", () => {
  const document = invoiceFor({ party: { ...party, name: '=SUM(1,"2")' } });
  for (const csv of [journalCsv(document), listCsv(document)]) {
    expect(rowsOf(csv)[0].name).toBe(`'=SUM(1,"2")`);
  }
});

it("the VAT summary tells reverse charge from another rate of 0", () => {
  const zeroRated = invoiceFor({ config: { invoicing: { vatPercent: "0" } } });
  const reversed = invoiceFor({ party: { ...party, vatTreatment: "reverse_charge" } });
  const summary = new VatSummary();
  for (const document of [reversed, zeroRated, reversed]) summary.add(issuedInvoiceOf(document, subject));
  expect(summary.rows.map((row) => [row.vatPercent, row.isReverseCharge, row.documents])).toEqual([
    ["0.00", undefined, 1],
    ["0.00", true, 2],
  ]);
});

it("a listed document knows what it corrects, and a cancellation corrects nothing", () => {
  const correction = invoiceFor({ corrects: [{ number: "GS-2023-000009", issuedOn: "2023-11-27" }] });
  expect(issuedInvoiceOf(correction, subject).corrects).toEqual(["GS-2023-000009"]);
  expect(issuedInvoiceOf(draftCancellation(correction, cancelling), subject).corrects).toBeUndefined();
});

it("a producer's credit is listed as the self-billed invoice that its UBL is", () => {
  expect(typeNameOf(issuedInvoiceOf(producerInvoice(), { ...subject, isSelfBilled: true }))).toBe(
    "self-billed invoice",
  );
});
