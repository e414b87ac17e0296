import { LARGEST_PAYMENT_CENTS, LONGEST, oneLine } from "../../market/payments.ts";
import { hasMoreDecimals, parseBigDecimal } from "../../numbers/decimal.ts";
import { childrenNamed, detached, type Element } from "../xml/element.ts";
import { refusal, required } from "../xml/lookup.ts";

/** What banks write where there is no reference. */
const PLACEHOLDER = /^(NOT ?PROVIDED|NONREF|NOTAVAIL(ABLE)?|N\/A|0+|-+)$/i;

/** All elements at a path such as `RmtInf/Ustrd`. */
export function allAt(parent: Element, path: string): Element[] {
  return path.split("/").reduce((found, name) => found.flatMap((one) => childrenNamed(one, name)), [parent]);
}

/** The text at the first of the paths that has any. */
export function textAt(parent: Element, ...paths: string[]): string | undefined {
  const text = paths.flatMap((path) => allAt(parent, path)).find((element) => element.text !== "")?.text;
  return text && detached(text);
}

export function referenceAt(parent: Element, path: string): string | undefined {
  const text = textAt(parent, path);
  return text === undefined || PLACEHOLDER.test(text) ? undefined : oneLine(text, LONGEST.reference);
}

export function isInEuros(amount: Element): boolean {
  return amount.attributes.Ccy?.trim().toUpperCase() === "EUR";
}

export function refuseCurrency(element: Element, currency: string | undefined): never {
  const message = currency ? `the statement is in ${currency}` : "the amount names no currency";
  throw refusal(element, message, "a statement in EUR");
}

export function centsOf(amount: Element): bigint {
  const cents = parseBigDecimal(amount.text, 2);
  if (cents === undefined) throw refusal(amount, "not an amount", "a decimal with a point, such as 1234.50");
  if (cents < 0n) throw refusal(amount, "the amount is negative", "its direction in CdtDbtInd alone");
  if (hasMoreDecimals(amount.text, 2)) throw refusal(amount, "the amount has parts of a cent", "at most two decimals");
  if (cents > LARGEST_PAYMENT_CENTS * 1000n) throw refusal(amount, "the amount is too large", "at most twelve digits");
  return cents;
}

/** 1 for a credit, -1 for a debit. A reversal states the direction that it has itself. */
export function signOf(parent: Element): bigint {
  const indicator = required(parent, "CdtDbtInd");
  if (indicator.text === "CRDT") return 1n;
  if (indicator.text === "DBIT") return -1n;
  throw refusal(indicator, "neither a credit nor a debit", "CRDT or DBIT");
}
