import { sumOf } from "../invoicing/figures.ts";
import { type IssuedInvoice, typeNameOf } from "../invoicing/issued-invoice.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { invariant } from "../refusal.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { RecordedPayment } from "./records.ts";

export const JOURNAL_ACCOUNTS = [
  "PARTY",
  "SALES",
  "VAT",
  "PURCHASES",
  "INPUT-VAT",
  "BANK",
  "UNASSIGNED",
  "OTHER",
] as const;

export interface JournalLine {
  readonly date: LocalDate;
  /** A document's number or a payment's id. The lines of one balance. */
  readonly document: string;
  readonly cancels?: string;
  readonly run?: string;
  readonly party?: string;
  readonly name?: string;
  readonly account: (typeof JOURNAL_ACCOUNTS)[number];
  readonly description: string;
  readonly vatPercent?: string;
  readonly debitEur: string;
  readonly creditEur: string;
}

/** A credit is negative. */
type Posting = Pick<JournalLine, "account" | "party" | "vatPercent"> & { readonly debit: bigint };
type Heading = Omit<JournalLine, "account" | "debitEur" | "creditEur">;

/** With a self-billed document the issuer buys, and its VAT is input VAT. */
export function entryOfDocument(document: IssuedInvoice): JournalLine[] {
  const { issuedOn, number, cancels, run, party, name, period, grossEur, rates, isSelfBilled } = document;
  const postings = rates.flatMap(({ vatPercent, netEur, vatEur }): Posting[] => [
    { account: isSelfBilled ? "PURCHASES" : "SALES", vatPercent, debit: -parseEur(netEur) },
    { account: isSelfBilled ? "INPUT-VAT" : "VAT", vatPercent, debit: -parseEur(vatEur) },
  ]);
  const heading = {
    date: issuedOn,
    document: number,
    cancels,
    run,
    party,
    name,
    description: `${typeNameOf(document)} for ${period}`,
  };
  return entryOf(heading, { account: "PARTY", debit: parseEur(grossEur) }, postings);
}

/** None for a set-off, which moves nothing between accounts. */
export function entryOfPayment({ payment, shares, isOther, rule }: RecordedPayment): JournalLine[] {
  if (rule === "set-off") return [];
  const { id, bookedOn, eur, name, text } = payment;
  const ofParties = shares.map(
    (share): Posting => ({ account: "PARTY", party: share.party, debit: -parseEur(share.eur) }),
  );
  const ofNobody: Posting = { account: isOther ? "OTHER" : "UNASSIGNED", debit: -parseEur(eur) };
  const heading = { date: bookedOn, document: id, name, description: text || "payment" };
  return entryOf(heading, { account: "BANK", debit: parseEur(eur) }, shares.length > 0 ? ofParties : [ofNobody]);
}

function entryOf(heading: Heading, first: Posting, others: readonly Posting[]): JournalLine[] {
  const postings = [first, ...others.filter(({ debit }) => debit !== 0n)];
  invariant(sumOf(postings, ({ debit }) => debit) === 0n, `the entry of ${heading.document} does not balance`);
  return postings.map(({ debit, ...posting }) => ({
    ...heading,
    ...posting,
    debitEur: formatEur(debit > 0n ? debit : 0n),
    creditEur: formatEur(debit < 0n ? -debit : 0n),
  }));
}
