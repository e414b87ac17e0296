import { sumOf } from "../invoicing/figures.ts";
import type { Payment } from "../market/payments.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { Refusal } from "../refusal.ts";
import { type Account, type Allocation, type Booking, within } from "./account.ts";
import { type Share, shareOf } from "./matching.ts";

/** An amount that a person gives: more than nothing, without a sign. */
export const STATED_AMOUNT = /^(?=.*[1-9])\d{1,12}(\.\d{1,2})?$/;

/** A document or an earlier payment that a person assigns a payment to. */
export interface Target {
  readonly account: Account;
  readonly item: string;
  /** Without a sign. Absent means all that is open, as far as the payment goes. */
  readonly cents?: bigint;
}

/** The shares of a payment after a person's assignment. `current` is the account that it is on already, if any. */
export function assignedShares(payment: Payment, targets: readonly Target[], current?: Account): Share[] {
  const booking = current?.bookings.find(({ id }) => id === payment.id);
  const stranger = current && targets.find(({ account }) => account.party !== current.party);
  if (stranger)
    throw new Refusal(
      `${payment.id} is on the account of ${current.party}, and ${stranger.item} is not. Unassign it first.`,
    );
  const available = current ? -current.openOf(payment.id) : parseEur(payment.eur);
  if (available === 0n) throw new Refusal(`Nothing is left of ${payment.id}. Unassign it first.`);
  const reversal = targets.length === 1 && !booking ? reversalOf(payment, targets[0] as Target) : undefined;
  if (reversal) return [reversal];

  const amounts = amountsOf(available, targets);
  const allocationOf = (target: Target): Allocation => ({
    item: target.item,
    eur: formatEur(amounts.get(target) ?? 0n),
  });
  if (current && booking) return [extended(current, booking, targets.map(allocationOf))];
  const groups = [...Map.groupBy(targets, ({ account }) => account.party).values()];
  const totalOf = (some: readonly Target[]): bigint => sumOf(some, (target) => amounts.get(target) ?? 0n);
  const rest = available - totalOf(targets);
  if (groups.length > 1 && rest !== 0n)
    throw new Refusal(`The documents are for several parties, so ${formatEur(rest)} would be nobody's.`);
  return groups.map((own) =>
    shareOf((own[0] as Target).account, { ...payment, eur: formatEur(totalOf(own) + rest) }, own.map(allocationOf)),
  );
}

/** Assigning a payment to an opposite one that has paid its documents says that it came back. */
function reversalOf({ eur }: Payment, { account, item, cents }: Target): Share | undefined {
  const original = account.bookings.find(({ id }) => id === item);
  if (!original || cents !== undefined || account.openOf(item) !== 0n || account.isReversed(original)) return undefined;
  if (parseEur(original.eur) * parseEur(eur) >= 0n) return undefined;
  return { party: account.party, eur, allocations: [], documents: original.documents, reverses: item };
}

function extended(account: Account, booking: Booking, added: readonly Allocation[]): Share {
  const { eur, documents, order, reverses } = booking;
  const applied = account.appliedOf(booking);
  // Its earlier allocations are cut to what they pay today, since the rest is now spoken for.
  const earlier = [...new Set(booking.allocations.map(({ item }) => item))].map((item) => ({
    item,
    eur: formatEur(applied.get(item) ?? 0n),
  }));
  const named = [...new Set([...documents, ...added.map(({ item }) => item)])];
  return { party: account.party, eur, allocations: [...earlier, ...added], documents: named, order, reverses };
}

/** Credits that are set off and stated amounts go first. The others take what is left, in the order given. */
function amountsOf(available: bigint, targets: readonly Target[]): Map<Target, bigint> {
  const amounts = new Map<Target, bigint>();
  for (const target of targets) {
    const { account, item, cents } = target;
    const open = account.openOf(item);
    if (open === 0n) throw new Refusal(`${item} is ${account.isCancelled(item) ? "cancelled" : "settled"}.`);
    const stated = cents === undefined ? undefined : open < 0n ? -cents : cents;
    if (stated !== undefined && within(stated, open) !== stated)
      throw new Refusal(`Only ${formatEur(open)} of ${item} is open.`);
    if (stated !== undefined || open * available < 0n) amounts.set(target, stated ?? open);
  }
  let left = available - sumOf([...amounts.values()], (amount) => amount);
  for (const target of targets.filter((one) => !amounts.has(one))) {
    const amount = within(left, target.account.openOf(target.item));
    if (amount === 0n) throw new Refusal(`Nothing of the payment is left for ${target.item}.`);
    amounts.set(target, amount);
    left -= amount;
  }
  if (within(left, available) !== left)
    throw new Refusal(
      `The payment has ${formatEur(available)} to assign, and these need ${formatEur(available - left)}.`,
    );
  return amounts;
}
