import type { BankAccount, Payment } from "../market/payments.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { addDays, earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import { formatQuarterHour } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import type { Counts, SeriesSummary } from "./summary.ts";

interface Total {
  count: number;
  cents: bigint;
  first?: LocalDate;
  last?: LocalDate;
}

/** A file's booked entries per bank account. An entry that two of its statements show counts once. */
export class PaymentTotals {
  readonly #totals = new Map<string, Total>();
  readonly #seen = new Set<string>();

  open(owner: BankAccount): Total {
    const total = this.#totals.get(nameOf(owner)) ?? { count: 0, cents: 0n };
    this.#totals.set(nameOf(owner), total);
    return total;
  }

  add(payment: Payment): void {
    const { id, bookedOn, eur, part = 0 } = payment;
    const key = `${nameOf(payment)}#${id}`;
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    const total = this.open(payment);
    if (part === 0) total.count++;
    total.cents += parseEur(eur);
    total.first = earlierOf(total.first ?? bookedOn, bookedOn);
    total.last = laterOf(total.last ?? bookedOn, bookedOn);
  }

  series(zone: Zone): SeriesSummary[] {
    return [...this.#totals].map(([id, { count, cents, first, last }]) => ({
      kind: "payment",
      id,
      direction: null,
      start: first ? formatQuarterHour(zone.startOf(first)) : null,
      end: last ? formatQuarterHour(zone.startOf(addDays(last, 1))) : null,
      count,
      total: formatEur(cents),
    }));
  }
}

export function holdsOnlyPayments(counts: Counts): boolean {
  const kinds = Object.keys(counts);
  return kinds.length > 0 && kinds.every((kind) => kind === "payment" || kind === "bankStatement");
}

function nameOf({ account, issuer }: BankAccount): string {
  return account ?? issuer ?? "";
}
