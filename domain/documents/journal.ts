import { isBooked, linesOf, rateOf } from "../invoicing/figures.ts";
import { overviewOf, payerSignOf } from "../invoicing/overview.ts";
import type { Invoice, InvoiceDocument } from "../invoicing/schema/document.ts";
import { plainText } from "../invoicing/wording.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { invariant } from "../refusal.ts";

export const JOURNAL_COLUMNS =
  "date,document,cancels,run,party,name,account,description,vat_percent,debit_eur,credit_eur,issuer".split(",");

interface Posting {
  readonly account: string;
  readonly description: string;
  readonly rate: string;
  /** Cents; a credit is negative. */
  readonly debit: bigint;
}

/** A document's balanced entry in its issuer's books. `booked` is the document itself, or the one that it cancels. */
export function journalEntryOf(
  { run = "", issuer, party }: { run?: string; issuer: string; party: string },
  document: InvoiceDocument,
  booked: InvoiceDocument,
): string[][] {
  const { issuedOn, number, cancels, name, gross } = overviewOf(document);
  invariant(
    booked.root === "Invoice" && booked.InvoiceNumber === (cancels ?? number),
    `${number} needs its original, ${cancels}`,
  );
  const sign = (cancels === undefined ? 1n : -1n) * payerSignOf(booked);
  const postings = [
    { account: "PARTY", description: `Account of ${party}`, rate: "", debit: gross },
    ...counterPostings(booked).map((posting) => ({ ...posting, debit: sign * posting.debit })),
  ];
  invariant(postings.reduce((sum, { debit }) => sum + debit, 0n) === 0n, `the entry of ${number} does not balance`);
  return postings
    .filter(({ debit, account }) => debit !== 0n || account === "PARTY")
    .map(({ account, description, rate, debit }) => {
      const sides = [debit > 0n ? debit : 0n, debit < 0n ? -debit : 0n].map(formatEur);
      const posting = [account, plainText(description), rate, ...sides];
      return [issuedOn, number, cancels ?? "", run, party, name, ...posting, issuer];
    });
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
