import type { LocalDate } from "../time/local-date.ts";
import type { Account, AccountOrder } from "./account.ts";

/** ISO 20022's reasons after which the same order would fail again. */
const LASTING: Readonly<Record<string, string>> = {
  AC01: "wrong account number",
  AC04: "account closed",
  AC06: "account blocked",
  AC13: "a consumer's account",
  AG01: "not allowed on this account",
  MD01: "no mandate",
  MD07: "the holder has died",
  RC01: "wrong BIC",
  SL01: "the payer has barred it",
};
const PASSING: Readonly<Record<string, string>> = {
  AM04: "insufficient funds",
  AM05: "duplicate",
  MD06: "refund asked by the payer",
  MS02: "refused by the holder",
  MS03: "no reason given",
};
const MEANINGS = new Map(Object.entries({ ...LASTING, ...PASSING }));

export function describeReturn(code: string): string {
  return MEANINGS.has(code) ? `${code} (${MEANINGS.get(code)})` : code;
}

/** Why no further order goes to an IBAN, or under a mandate. One that was signed after the return is tried. */
export function lastingReturn(
  account: Account,
  { iban, mandateId, signedOn }: Pick<AccountOrder, "iban" | "mandateId"> & { signedOn?: LocalDate },
): string | undefined {
  const last = account.orders.findLast(
    (one) => one.iban === iban && one.mandateId === mandateId && account.stateOfOrder(one) !== "pending",
  );
  const returned = last && account.returnOf(last);
  const code = returned?.returnReason ?? "";
  if (!returned || !Object.hasOwn(LASTING, code) || (signedOn && signedOn > returned.bookedOn)) return undefined;
  const remedy = mandateId === undefined ? "deliver its new IBAN" : `end or replace the mandate ${mandateId}`;
  return `${last.id} was returned with ${describeReturn(code)}; ${remedy}, or try again with --confirm-iban ${iban}`;
}

/** The bank's code for the latest return of an order for one of these documents. */
export function returnCodeOf(account: Account, numbers: readonly string[]): string | undefined {
  const last = account.orders.findLast(({ allocations }) => allocations.some(({ item }) => numbers.includes(item)));
  return last && account.returnOf(last)?.returnReason;
}
