import { sumOf } from "../invoicing/figures.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import { daysBetween, type LocalDate } from "../time/local-date.ts";
import { type Account, type AccountDocument, type DocumentState, within } from "./account.ts";

/** A document or a payment on a party's account. Amounts are positive if they add to what the party owes. */
export interface AccountLine {
  readonly party: string;
  readonly name: string;
  readonly date: LocalDate;
  readonly type: AccountDocument["type"] | "payment";
  readonly isSelfBilled?: boolean;
  /** A document's number or a payment's id. */
  readonly item: string;
  readonly amountEur: string;
  readonly openEur: string;
  readonly dueOn?: LocalDate;
  readonly state?: DocumentState;
  readonly daysOverdue?: number;
  /** The payment file that is about to settle it. */
  readonly paymentFile?: string;
  readonly reminderLevel?: number;
  /** What a payment settles. */
  readonly settles?: readonly string[];
}

export const AGES = [
  "notDueEur",
  "upTo30Eur",
  "upTo60Eur",
  "upTo90Eur",
  "over90Eur",
  "unassignedEur",
  "totalEur",
] as const;
export type Ageing = Record<(typeof AGES)[number], string>;

/** By date. */
export function linesOfAccount(account: Account, today: LocalDate): AccountLine[] {
  const holder = { party: account.party, name: nameOf(account) };
  const documents = account.documents.map((document): AccountLine => {
    const { number, type, issuedOn, dueOn, grossEur, isSelfBilled } = document;
    const state = account.stateOf(document, today);
    return {
      ...holder,
      date: issuedOn,
      type,
      isSelfBilled,
      item: number,
      amountEur: grossEur,
      openEur: formatEur(account.openOf(number)),
      dueOn,
      state,
      daysOverdue: state === "overdue" ? daysBetween(dueOn, today) : undefined,
      paymentFile: account.pendingOrderOf(number)?.file,
      reminderLevel: account.reminderOf(number)?.level,
    };
  });
  const payments = account.bookings.map(
    (booking): AccountLine => ({
      ...holder,
      date: booking.bookedOn,
      type: "payment",
      item: booking.id,
      amountEur: formatEur(-parseEur(booking.eur)),
      openEur: formatEur(account.openOf(booking.id)),
      settles: [...account.appliedOf(booking).keys()],
    }),
  );
  return sortedBy([...documents, ...payments], ({ date }) => date);
}

export function openItemsOf(account: Account, today: LocalDate): AccountLine[] {
  return linesOfAccount(account, today).filter(({ openEur }) => parseEur(openEur) !== 0n);
}

export function nameOf({ documents, party }: Account): string {
  return documents.at(-1)?.name ?? party;
}

export function ageingOf(items: readonly AccountLine[]): Ageing {
  return ageingWith((age) =>
    sumOf(items, (item) => (age === "totalEur" || age === ageOf(item) ? parseEur(item.openEur) : 0n)),
  );
}

export function totalAgeing(rows: readonly Ageing[]): Ageing {
  return ageingWith((age) => sumOf(rows, (row) => parseEur(row[age])));
}

function ageingWith(centsOf: (age: keyof Ageing) => bigint): Ageing {
  return Object.fromEntries(AGES.map((age) => [age, formatEur(centsOf(age))])) as Ageing;
}

function ageOf({ type, daysOverdue }: AccountLine): keyof Ageing {
  if (type === "payment") return "unassignedEur";
  if (daysOverdue === undefined) return "notDueEur";
  if (daysOverdue <= 30) return "upTo30Eur";
  if (daysOverdue <= 60) return "upTo60Eur";
  return daysOverdue <= 90 ? "upTo90Eur" : "over90Eur";
}

/** Why an open document may be paid already, so that it is neither reminded of nor put in a payment file. */
export function doubtAbout(account: Account, { number }: AccountDocument): string | undefined {
  const open = account.openOf(number);
  for (const { id, documents } of account.bookings) {
    const spare = within(-account.openOf(id), open);
    const mayBeMeant = spare === open || documents.some((one) => one === number || account.isCancelled(one));
    if (spare !== 0n && mayBeMeant) return `payment ${id} may be meant for ${number}; assign it first`;
  }
  for (const { number: other, grossEur } of account.documents) {
    const order = account.isCancelled(other) && parseEur(grossEur) * open > 0n && account.pendingOrderOf(other);
    if (order) return `the cancelled ${other} is in ${order.file}; wait for its booking, or withdraw that file`;
  }
  return undefined;
}

/** Whether a document was worked out on the footing that an earlier one is paid: it corrects it, or takes it off. */
export function buildsOn(later: AccountDocument, earlier: AccountDocument): boolean {
  if (later.corrects?.includes(earlier.number)) return true;
  return earlier.instalment !== undefined && later.run !== undefined && later.issuedOn >= earlier.issuedOn;
}
