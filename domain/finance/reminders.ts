import { formatEur } from "../numbers/money.ts";
import { daysBetween, type LocalDate } from "../time/local-date.ts";
import type { Account, AccountDocument } from "./account.ts";
import { doubtAbout } from "./open-items.ts";

export const LAST_REMINDER_LEVEL = 3;

export interface ReminderTerms {
  /** How long after the due date a document is still left alone. */
  readonly graceDays: number;
  readonly intervalDays: number;
}

export const DEFAULT_REMINDER_TERMS: ReminderTerms = { graceDays: 0, intervalDays: 14 };

export interface RemindedDocument
  extends Pick<AccountDocument, "number" | "issuedOn" | "dueOn" | "paymentReference" | "isSimulated"> {
  readonly openEur: string;
  readonly level: number;
}

/** The overdue documents whose next reminder is due, and why others that would be get none. */
export function dueReminders(
  account: Account,
  today: LocalDate,
  { graceDays, intervalDays }: ReminderTerms,
): { documents: RemindedDocument[]; held: string[] } {
  const documents: RemindedDocument[] = [];
  const held: string[] = [];
  for (const document of account.documents) {
    const { number, issuedOn, dueOn, paymentReference, isSimulated } = document;
    const open = account.openOf(number);
    if (open <= 0n || daysBetween(dueOn, today) <= graceDays || account.pendingOrderOf(number)) continue;
    const last = account.reminderOf(number);
    if (last && (last.level === LAST_REMINDER_LEVEL || daysBetween(last.sentOn, today) < intervalDays)) continue;
    const doubt = doubtAbout(account, document);
    const level = (last?.level ?? 0) + 1;
    if (doubt) held.push(doubt);
    else documents.push({ number, issuedOn, dueOn, paymentReference, isSimulated, openEur: formatEur(open), level });
  }
  return { documents, held };
}
