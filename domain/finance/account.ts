import { sumOf } from "../invoicing/figures.ts";
import type { IssuedInvoice } from "../invoicing/issued-invoice.ts";
import { absolute } from "../numbers/decimal.ts";
import { parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";

/* Documents and open amounts are positive if the party owes them. Payments are positive if the party makes them. */

export const DOCUMENT_STATES = ["open", "partly paid", "paid", "overdue", "cancelled"] as const;
export type DocumentState = (typeof DOCUMENT_STATES)[number];

export interface AccountDocument extends IssuedInvoice {
  readonly cancelledBy?: string;
}

export interface Allocation {
  /** A document's number, or the id of a payment that is refunded. */
  readonly item: string;
  /** At most this much. What the item does not need stays open on the payment. */
  readonly eur: string;
}

/** A payment, or its share, on one party's account. */
export interface Booking {
  readonly type: "payment";
  readonly id: string;
  readonly bookedOn: LocalDate;
  readonly eur: string;
  readonly allocations: readonly Allocation[];
  /** The documents that it was made for, whether or not it pays them. */
  readonly documents: readonly string[];
  /** The order that it carries out. */
  readonly order?: string;
  /** The payment or order that it reverses. */
  readonly reverses?: string;
  /** The bank's code for a return. */
  readonly returnReason?: string;
}

/** One debit or transfer in a payment file. Its id is its end-to-end id. */
export interface AccountOrder {
  readonly type: "order";
  readonly id: string;
  readonly file: string;
  readonly createdAt: string;
  /** The day on which the bank is to carry it out. */
  readonly date?: LocalDate;
  readonly eur: string;
  readonly allocations: readonly Allocation[];
  readonly iban: string;
  readonly mandateId?: string;
}

/** The latest reminder of the document whose number is its id. */
export interface Reminder {
  readonly type: "reminder";
  readonly id: string;
  readonly level: number;
  readonly sentOn: LocalDate;
}

export type AccountEntry = Booking | AccountOrder | Reminder;

/** What one party owes one issuer. Its open amounts always add up to its documents less its payments. */
export class Account {
  readonly party: string;
  readonly documents: readonly AccountDocument[];
  /** By date. */
  readonly bookings: readonly Booking[];
  /** Oldest first. */
  readonly orders: readonly AccountOrder[];
  readonly #reminders: ReadonlyMap<string, Reminder>;
  readonly #cancelled: ReadonlySet<string>;
  readonly #open = new Map<string, bigint>();
  readonly #reversed = new Set<Booking>();
  readonly #applied = new Map<Booking, Map<string, bigint>>();

  /** `entries` must leave out the orders of withdrawn files. */
  constructor(party: string, documents: readonly AccountDocument[], entries: readonly AccountEntry[]) {
    const bookings = entries.filter((entry) => entry.type === "payment");
    const orders = entries.filter((entry) => entry.type === "order");
    this.party = party;
    this.documents = documents;
    this.bookings = sortedBy(bookings, ({ bookedOn, id }) => `${bookedOn}${id}`);
    this.orders = sortedBy(orders, ({ createdAt }) => createdAt);
    this.#reminders = new Map(entries.filter((entry) => entry.type === "reminder").map((one) => [one.id, one]));
    this.#cancelled = new Set(
      documents.flatMap(({ number, cancels, cancelledBy }) =>
        cancels || cancelledBy ? [number, cancels ?? number] : [],
      ),
    );
    for (const { number, grossEur } of documents)
      this.#open.set(number, this.#cancelled.has(number) ? 0n : parseEur(grossEur));
    const numbers = new Set(this.#open.keys());
    for (const { id, eur } of this.bookings) this.#open.set(id, -parseEur(eur));
    this.#pairReversals();
    this.#allocate((item) => numbers.has(item));
    // Only now is it known what is left of a payment to refund.
    this.#allocate((item) => !numbers.has(item));
  }

  get balance(): bigint {
    return sumOf([...this.#open.values()], (open) => open);
  }

  /** Of a document or a payment. What is left of a payment that the party made is negative. */
  openOf(item: string): bigint {
    return this.#open.get(item) ?? 0n;
  }

  paidOf({ number, grossEur }: AccountDocument): bigint {
    return this.isCancelled(number) ? 0n : parseEur(grossEur) - this.openOf(number);
  }

  /** A cancellation counts as cancelled too, since the two are set off against each other. */
  isCancelled(number: string): boolean {
    return this.#cancelled.has(number);
  }

  isReversed(booking: Booking): boolean {
    return this.#reversed.has(booking);
  }

  stateOf(document: AccountDocument, today: LocalDate): DocumentState {
    if (this.isCancelled(document.number)) return "cancelled";
    if (this.openOf(document.number) === 0n) return "paid";
    if (today > document.dueOn) return "overdue";
    return this.paidOf(document) === 0n ? "open" : "partly paid";
  }

  /** What the payment really pays, by item. */
  appliedOf(booking: Booking): ReadonlyMap<string, bigint> {
    return this.#applied.get(booking) ?? new Map();
  }

  stateOfOrder(order: AccountOrder): "pending" | "booked" | "returned" {
    if (this.returnOf(order)) return "returned";
    return this.bookings.some((one) => one.order === order.id) ? "booked" : "pending";
  }

  returnOf({ id }: AccountOrder): Booking | undefined {
    const booked = this.bookings.filter((one) => one.order === id && this.isReversed(one)).map((one) => one.id);
    return this.bookings.find(({ reverses }) => reverses !== undefined && [id, ...booked].includes(reverses));
  }

  /** The order that holds the document, unless it was returned. */
  orderOf(number: string): AccountOrder | undefined {
    return this.orders.findLast(
      (order) => order.allocations.some(({ item }) => item === number) && this.stateOfOrder(order) !== "returned",
    );
  }

  pendingOrderOf(number: string): AccountOrder | undefined {
    const order = this.orderOf(number);
    return order && this.stateOfOrder(order) === "pending" ? order : undefined;
  }

  reminderOf(number: string): Reminder | undefined {
    return this.#reminders.get(number);
  }

  #pairReversals(): void {
    for (const reversal of this.bookings) {
      if (reversal.reverses === undefined) continue;
      const original = this.bookings.find(
        (one) =>
          [one.id, one.order].includes(reversal.reverses) &&
          parseEur(one.eur) * parseEur(reversal.eur) < 0n &&
          !this.#reversed.has(one),
      );
      if (!original) continue;
      this.#reversed.add(original);
      this.#apply(reversal, original.id, parseEur(reversal.eur));
    }
  }

  #allocate(isInTurn: (item: string) => boolean): void {
    for (const booking of this.bookings) {
      if (this.#reversed.has(booking)) continue;
      for (const { item, eur } of booking.allocations) if (isInTurn(item)) this.#apply(booking, item, parseEur(eur));
    }
  }

  #apply(booking: Booking, item: string, most: bigint): void {
    const amount = within(most, this.openOf(item));
    if (amount === 0n) return;
    this.#open.set(item, this.openOf(item) - amount);
    this.#open.set(booking.id, this.openOf(booking.id) + amount);
    const applied = this.#applied.get(booking) ?? new Map<string, bigint>();
    this.#applied.set(booking, applied.set(item, (applied.get(item) ?? 0n) + amount));
  }
}

/** As much of `amount` as `limit` takes. Nothing if their signs differ. */
export function within(amount: bigint, limit: bigint): bigint {
  if (amount * limit <= 0n) return 0n;
  return absolute(amount) < absolute(limit) ? amount : limit;
}
