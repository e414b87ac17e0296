import pMap from "p-map";
import type { Allocation } from "../../domain/finance/account.ts";
import type { BookPeriod } from "../../domain/finance/book-period.ts";
import { clashesOf } from "../../domain/finance/clashes.ts";
import type { RecordedPayment } from "../../domain/finance/records.ts";
import { sumOf } from "../../domain/invoicing/figures.ts";
import { type Payment, paymentIdPrefixOf } from "../../domain/market/payments.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { addDays, type LocalDate } from "../../domain/time/local-date.ts";
import { Books } from "../../storage/books.ts";
import { Accounts, CONCURRENT_READS } from "./accounts.ts";
import type { Finance } from "./issuers.ts";
import type { Listing } from "./listing.ts";

const PAYMENTS_READ_TOGETHER = 100;

/** An `open` payment is on a party's account, and some of it pays no document. */
export const PAYMENT_STATES = ["matched", "open", "unassigned", "other"] as const;

export interface PaymentView
  extends Pick<
      Payment,
      "id" | "bookedOn" | "eur" | "name" | "iban" | "text" | "endToEndId" | "isReversal" | "returnReason"
    >,
    Pick<RecordedPayment, "rule" | "reason" | "receipts"> {
  readonly state: (typeof PAYMENT_STATES)[number];
  readonly parties: readonly string[];
  readonly settles: readonly Allocation[];
  /** What is left to assign. */
  readonly restEur: string;
  /** A payment file is about to move the same money. */
  readonly warning?: string;
}

export interface PaymentChoice {
  readonly issuer: string;
  readonly state?: PaymentView["state"];
  readonly period?: BookPeriod;
  readonly after?: string;
}

/** By booking date. */
export async function* listPayments({ platform, today }: Finance, choice: PaymentChoice): Listing<PaymentView> {
  const { issuer, state, period } = choice;
  const { number } = await Books.open(platform.table, issuer);
  for (let after = choice.after, isMore = true; isMore; ) {
    const books = new Books(platform.table, issuer, number);
    const accounts = new Accounts(books);
    const page: [string, RecordedPayment | true][] = [];
    for await (const entry of books.scan(state === "unassigned" ? state : "payment", { ...rangeOf(period), after }))
      if (page.push(entry) === PAYMENTS_READ_TOGETHER) break;
    const view = async ([id, value]: (typeof page)[number]): Promise<PaymentView> =>
      viewOfPayment(value === true ? ((await books.get("payment", id)) as RecordedPayment) : value, accounts, today);
    for (const one of await pMap(page, view, { concurrency: CONCURRENT_READS }))
      yield { cursor: one.id, rows: one.state === (state ?? one.state) ? [one] : [] };
    after = page.at(-1)?.[0];
    isMore = page.length === PAYMENTS_READ_TOGETHER;
  }
}

/** How many payments are on no party's account, and their sum. */
export async function sumOfUnassigned(finance: Finance, issuer: string): Promise<{ count: number; eur: string }> {
  let count = 0;
  let cents = 0n;
  for await (const { rows } of listPayments(finance, { issuer, state: "unassigned" })) {
    count += rows.length;
    cents += sumOf(rows, ({ eur }) => parseEur(eur));
  }
  return { count, eur: formatEur(cents) };
}

export async function hasUnassignedPayments({ platform }: Finance, issuer: string): Promise<boolean> {
  for await (const _ of (await Books.open(platform.table, issuer)).scan("unassigned")) return true;
  return false;
}

/** The keys of the payments that were booked in a period. */
export function rangeOf(period: BookPeriod | undefined): { from?: string; through?: string } {
  return period ? { from: paymentIdPrefixOf(period.from), through: paymentIdPrefixOf(addDays(period.to, -1)) } : {};
}

export async function viewOfPayment(
  recorded: RecordedPayment,
  accounts: Accounts,
  today: LocalDate,
): Promise<PaymentView> {
  const { payment, shares, rule, reason, receipts, isOther } = recorded;
  const { id, bookedOn, eur, name, iban, text, endToEndId, isReversal, returnReason } = payment;
  const settles: Allocation[] = [];
  const warnings: string[] = [];
  let rest = shares.length > 0 || isOther ? 0n : parseEur(eur);
  for (const { party, documents } of shares) {
    const account = await accounts.of(party);
    rest -= account.openOf(id);
    for (const { number, note } of clashesOf(account, today)) if (documents.includes(number)) warnings.push(note);
    for (const booking of account.bookings.filter((one) => one.id === id))
      for (const [item, cents] of account.appliedOf(booking)) settles.push({ item, eur: formatEur(cents) });
  }
  const onAccount = rest === 0n ? "matched" : "open";
  const onNone = isOther ? "other" : "unassigned";
  return {
    ...{ id, bookedOn, eur, name, iban, text, endToEndId, isReversal, returnReason, rule, reason, receipts },
    state: shares.length > 0 ? onAccount : onNone,
    parties: shares.map(({ party }) => party),
    settles,
    restEur: formatEur(rest),
    warning: warnings.join("; ") || undefined,
  };
}
