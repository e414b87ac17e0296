import type { LocalDate } from "../time/local-date.ts";

const NUMBER = /^([A-Z0-9]{1,6})-\d{4}-(\d{6,10})$/;

/** `place` is the running part. It counts an issuer's documents from 1, and never restarts. */
export function invoiceNumberOf(prefix: string, issuedOn: LocalDate, place: number): string {
  return `${prefix}-${issuedOn.slice(0, 4)}-${String(place).padStart(6, "0")}`;
}

/** Undefined for a text that is not shaped like one of the product's numbers. */
export function partsOfNumber(number: string): { prefix: string; place: number } | undefined {
  const [, prefix, place] = NUMBER.exec(number) ?? [];
  return prefix === undefined ? undefined : { prefix, place: Number(place) };
}
