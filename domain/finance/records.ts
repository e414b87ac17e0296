import type { Payment } from "../market/payments.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { MatchingRule, Share } from "./matching.ts";
import type { PayoutTerms } from "./payout.ts";
import type { RemindedDocument } from "./reminders.ts";

/* What an issuer's books keep beside the accounts and the payment files. */

export interface RecordedPayment {
  readonly payment: Payment;
  /** Of the statements that show it and are not withdrawn. A set-off has none. */
  readonly receipts: readonly string[];
  /** None while it is on no party's account. */
  readonly shares: readonly Share[];
  /** A payment whose rule is `hand` is never matched again automatically. */
  readonly rule?: MatchingRule;
  /** Why it is on no account. */
  readonly reason?: string;
  /** A person has said that it concerns no party, as a bank's fee does. */
  readonly isOther?: boolean;
}

/** A batch entry whose transactions are in the books. Its sum does not count beside them. */
export interface ItemisedEntry {
  readonly transactions: number;
  /** From statements that show only the sum. It counts again when the last transaction is withdrawn. */
  readonly sum?: RecordedPayment;
}

/** How far a statement's payments have been entered, or after its withdrawal taken out. */
export interface Posting {
  readonly counts: boolean;
  /** Absent once it is done. */
  readonly after?: string;
}

/** The issuer's latest run of payment files. */
export interface Payout {
  readonly id: string;
  readonly terms: PayoutTerms;
  readonly by: string;
  /** The last party that it has dealt with. */
  readonly after?: string;
  readonly hasAllOrders?: boolean;
  readonly unfinishedFiles: readonly string[];
}

/** One party's reminder, for all its documents whose turn it is. */
export interface ReminderLetter {
  readonly id: string;
  readonly party: string;
  readonly name: string;
  readonly date: LocalDate;
  /** The highest among its documents. */
  readonly level: number;
  readonly totalEur: string;
  readonly documents: readonly RemindedDocument[];
}
