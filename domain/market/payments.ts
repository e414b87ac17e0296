import { hash } from "node:crypto";
import type { LocalDate } from "../time/local-date.ts";

/** Whose bank account a file is about. Ingestion fills in the issuer where the file does not name it. */
export interface BankAccount {
  readonly issuer?: string;
  readonly account?: string;
}

/** One movement on an issuer's bank account: an entry of a statement, or one transaction of a batch entry. */
export interface Payment extends BankAccount {
  /** The same in every statement that shows it. */
  readonly id: string;
  readonly bookedOn: LocalDate;
  /** Positive if the issuer receives it. */
  readonly eur: string;
  /** The remittance information. */
  readonly text: string;
  readonly endToEndId?: string;
  readonly bankReference?: string;
  /** The other side's, like `iban`. */
  readonly name?: string;
  readonly iban?: string;
  /** Only a payments CSV names the party by its id. */
  readonly party?: string;
  /** A reversal, or a returned debit or transfer. */
  readonly isReversal?: boolean;
  readonly returnReason?: string;
  /** Its place in a batch entry, from 0. */
  readonly part?: number;
  /** The id of its batch entry, as a statement without the transactions shows it. */
  readonly entryId?: string;
  /** The ids of the payment file, where the bank booked one as a whole without its transactions. */
  readonly batchIds?: readonly string[];
}

export const MANDATE_SCHEMES = ["core", "b2b"] as const;

/** A payer's consent to an issuer's direct debits. */
export interface Mandate {
  readonly issuer: string;
  readonly id: string;
  readonly payer: string;
  readonly iban: string;
  readonly bic?: string;
  /** Where that is not the payer. */
  readonly accountHolder?: string;
  readonly scheme: (typeof MANDATE_SCHEMES)[number];
  readonly signedOn: LocalDate;
  /** Excluded. */
  readonly validTo?: LocalDate;
}

/** The most that SEPA carries. */
export const LARGEST_PAYMENT_CENTS = 99_999_999_999n;
/** What is kept of a payment's texts. */
export const LONGEST = { text: 700, name: 140, reference: 70 } as const;
/** A shorter one may be a counter that starts again in each statement. */
const SHORTEST_UNIQUE_REFERENCE = 8;
const ID_HEX_DIGITS = 14;
const MARK_HEX_DIGITS = 24;

export function oneLine(text: string, longest: number): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, longest)
    .toWellFormed();
}

export function hasUniqueReference({ bankReference = "" }: Pick<Payment, "bankReference">): boolean {
  return bankReference.length >= SHORTEST_UNIQUE_REFERENCE;
}

/** What a reversal may repeat of the payment that it undoes, the most telling first. */
export function marksOf(payment: Payment): string[] {
  const { bankReference, endToEndId, text, eur } = payment;
  const marks = [hasUniqueReference(payment) && bankReference, endToEndId, text.replace(/\s/g, "").toUpperCase()];
  const digestOf = (mark: string): string =>
    hash("sha256", `${eur.replace("-", "")} ${mark}`).slice(0, MARK_HEX_DIGITS);
  return marks.flatMap((mark) => (mark ? digestOf(mark) : []));
}

/**
 * Gives the payments of one statement their ids. Equal payments are numbered, so two of them in one statement count
 * twice, and a statement that repeats them gives the same two ids.
 */
export class PaymentIds {
  readonly #seen = new Map<string, number>();

  identify(payment: Omit<Payment, "id">): Payment {
    const { bookedOn, eur, bankReference = "", endToEndId = "", iban = "", party = "", text, part } = payment;
    const content = [endToEndId, iban, party, text.replace(/\s/g, "")];
    // Two formats of one statement cut the text differently, so it is left out where the bank's reference is enough.
    const details = hasUniqueReference(payment) ? [part === undefined ? "" : endToEndId] : content;
    const key = hash("sha256", JSON.stringify([bookedOn, eur, bankReference, ...details]), "base64");
    const occurrence = (this.#seen.get(key) ?? 0) + 1;
    this.#seen.set(key, occurrence);
    const digest = hash("sha256", `${key}${occurrence}`).slice(0, ID_HEX_DIGITS);
    return { id: `${paymentIdPrefixOf(bookedOn)}-${digest}`, ...payment };
  }
}

/** Ids begin with the booking date, so their order is that of the books. */
export function paymentIdPrefixOf(date: LocalDate): string {
  return date.replaceAll("-", "");
}
