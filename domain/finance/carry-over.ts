import { formatEur } from "../numbers/money.ts";
import { type Account, type Booking, within } from "./account.ts";

type Purpose = Pick<Booking, "allocations" | "documents">;

/** By id, the payments for a cancelled document as they pay its replacement. What was refunded or reassigned stays so. */
export function sharesCarriedOver(account: Account, cancelled: string, replacement: string): Map<string, Purpose> {
  const carried = new Map<string, Purpose>();
  let open = account.openOf(replacement);
  for (const booking of account.bookings) {
    const { id, allocations, documents } = booking;
    if (!documents.includes(cancelled) || documents.includes(replacement) || account.isReversed(booking)) continue;
    const cents = within(-account.openOf(id), open);
    if (cents === 0n) continue;
    open -= cents;
    carried.set(id, {
      allocations: [...allocations, { item: replacement, eur: formatEur(cents) }],
      documents: [...documents, replacement],
    });
  }
  return carried;
}
