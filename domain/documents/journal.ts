import { writeCsv } from "../csv-output.ts";
import { isBooked, linesOf, rateOf } from "../invoicing/figures.ts";
import { overviewOf, payerSignOf } from "../invoicing/overview.ts";
import type { Invoice, InvoiceDocument } from "../invoicing/schema/document.ts";
import { plainText } from "../invoicing/wording.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import { invariant } from "../refusal.ts";

const COLUMNS = "date,document,cancels,run,party,name,account,description,vat_percent,debit_eur,credit_eur".split(",");

interface Posting {
  readonly account: string;
  readonly description: string;
  readonly rate: string;
  /** Cents; a credit is negative. */
  readonly debit: bigint;
}

/** The operator's books for one run: one balanced entry per document. A cancellation needs its original beside it. */
export function journalCsv(run: string, documents: readonly InvoiceDocument[]): string {
  const invoices = documents.filter((document) => document.root === "Invoice");
  const byNumber = new Map(invoices.map((invoice) => [invoice.InvoiceNumber, invoice]));
  const rows = sortedBy(documents, ({ InvoiceNumber }) => InvoiceNumber).flatMap((document) => {
    const { issuedOn, number, cancels, party, name, gross } = overviewOf(document);
    const invoice = byNumber.get(cancels ?? document.InvoiceNumber);
    invariant(invoice, `${number} cancels ${cancels}, which is not among the documents of ${run}`);
    const sign = (cancels === undefined ? 1n : -1n) * payerSignOf(invoice);
    const postings = [
      { account: "PARTY", description: `Account of ${party}`, rate: "", debit: gross },
      ...counterPostings(invoice).map((posting) => ({ ...posting, debit: sign * posting.debit })),
    ];
    invariant(postings.reduce((sum, { debit }) => sum + debit, 0n) === 0n, `the entry of ${number} does not balance`);
    return postings
      .filter(({ debit, account }) => debit !== 0n || account === "PARTY")
      .map(({ account, description, rate, debit }) => {
        const sides = [debit > 0n ? debit : 0n, debit < 0n ? -debit : 0n].map(formatEur);
        return [issuedOn, number, cancels ?? "", run, party, name, account, plainText(description), rate, ...sides];
      });
  });
  return writeCsv(COLUMNS, rows);
}

function counterPostings(invoice: Invoice): Posting[] {
  const credit = (account: string, description: string, amount: string, rate: string): Posting => ({
    account,
    description,
    rate,
    debit: -parseEur(amount),
  });
  const lines = linesOf(invoice).filter(isBooked);
  const instalments = invoice.PaymentPosition.filter((sum) => sum.PaymentPositionQualifier !== "FAKT");
  return [
    ...instalments.map((sum) => credit("INSTALMENTS", sum.Description, sum.NetAmount, rateOf(sum))),
    ...lines.map((line) => credit(line.ProductID, line.ProductDescription, line.NetAmount, rateOf(line))),
    ...invoice.PaymentPosition.map((sum) => credit("VAT", "Value added tax", sum.VATAmount, rateOf(sum))),
  ];
}
