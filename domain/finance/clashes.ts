import { formatEur, parseEur } from "../numbers/money.ts";
import type { LocalDate } from "../time/local-date.ts";
import { type Account, type AccountOrder, within } from "./account.ts";

/** A payment file is about to move money that is no longer owed. */
export interface Clash {
  readonly file: string;
  readonly number: string;
  readonly note: string;
}

/** Up to an order's date, since it can be recalled until then. Later its booking stays open on the account. */
export function clashesOf(account: Account, today: LocalDate): Clash[] {
  const coming = account.orders.filter(
    (one) => today <= (one.date ?? today) && account.stateOfOrder(one) === "pending",
  );
  return coming.flatMap((order) =>
    order.allocations.flatMap(({ item: number, eur }) => {
      const open = account.openOf(number);
      if (within(parseEur(eur), open) === parseEur(eur)) return [];
      const paid = open === 0n ? "is paid" : `has only ${formatEur(open)} open`;
      const state = account.isCancelled(number) ? "is cancelled" : paid;
      return { file: order.file, number, note: `${number} ${state}, but ${adviceOn(order)}` };
    }),
  );
}

export function adviceOn({ id, file, eur, date }: AccountOrder): string {
  const movement = eur.startsWith("-") ? `pays out ${eur.slice(1)}` : `collects ${eur}`;
  return `${file} ${movement} for it${date ? ` on ${date}` : ""}; have the bank recall the order ${id}`;
}
