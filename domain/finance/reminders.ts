import { sumOf } from "../invoicing/figures.ts";
import { formatEur } from "../numbers/money.ts";
import { daysBetween, type LocalDate } from "../time/local-date.ts";
import type { Account, AccountDocument } from "./account.ts";
import { buildsOn, doubtAbout } from "./open-items.ts";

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
  /** 0 for a credit that is taken off the others. */
  readonly level: number;
}

/** The overdue documents whose next reminder is due, with the credits that lessen them, and why others get none. */
export function dueReminders(
  account: Account,
  today: LocalDate,
  { graceDays, intervalDays }: ReminderTerms,
): { documents: RemindedDocument[]; held: string[] } {
  const levels = new Map<AccountDocument, number>();
  const held: string[] = [];
  for (const document of account.documents) {
    const { number, dueOn } = document;
    const open = account.openOf(number);
    if (open <= 0n || daysBetween(dueOn, today) <= graceDays || account.pendingOrderOf(number)) continue;
    const last = account.reminderOf(number);
    if (last && (last.level === LAST_REMINDER_LEVEL || daysBetween(last.sentOn, today) < intervalDays)) continue;
    const doubt = doubtAbout(account, document);
    const level = (last?.level ?? 0) + 1;
    if (doubt) held.push(doubt);
    else levels.set(document, level);
  }
  const claims = [...levels.keys()];
  const credits = account.documents.filter(
    (one) =>
      account.openOf(one.number) < 0n && !account.orderOf(one.number) && claims.some((claim) => buildsOn(one, claim)),
  );
  const listed = [...claims, ...credits];
  if (credits.length > 0 && sumOf(listed, ({ number }) => account.openOf(number)) <= 0n) {
    const note = `${numbersOf(credits)} credits all that is open of ${numbersOf(claims)}; "payout --net" sets them off`;
    return { documents: [], held: [...held, note] };
  }
  const documents = listed.map((document): RemindedDocument => {
    const { number, issuedOn, dueOn, paymentReference, isSimulated } = document;
    const openEur = formatEur(account.openOf(number));
    return { number, issuedOn, dueOn, paymentReference, isSimulated, openEur, level: levels.get(document) ?? 0 };
  });
  return { documents, held };
}

function numbersOf(documents: readonly AccountDocument[]): string {
  return documents.map(({ number }) => number).join(", ");
}
