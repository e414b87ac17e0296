import { hash } from "node:crypto";
import type { LocalDate } from "../time/local-date.ts";

const NUMBER = /^([A-Z0-9]{1,6})-\d{4}-(\d{6,10})$/;
const LONGEST_PREFIX = 6;

/** `place` is the running part. It counts an issuer's documents from 1, and never restarts. */
export function invoiceNumberOf(prefix: string, issuedOn: LocalDate, place: number): string {
  return `${prefix}-${issuedOn.slice(0, 4)}-${String(place).padStart(6, "0")}`;
}

/** Undefined for a text that is not shaped like one of the product's numbers. */
export function partsOfNumber(number: string): { prefix: string; place: number } | undefined {
  const [, prefix, place] = NUMBER.exec(number) ?? [];
  return prefix === undefined ? undefined : { prefix, place: Number(place) };
}

/** For an issuer that has named none, best first: its id if that is short enough, then its start with a digest. */
export function* defaultPrefixesOf(issuer: string): Generator<string> {
  const letters = issuer.toUpperCase().replace(/[^A-Z0-9]/g, "");
  if (letters.length > 0 && letters.length <= LONGEST_PREFIX) yield letters;
  for (let attempt = 0; ; attempt++) {
    const digest = BigInt(`0x${hash("sha256", `${attempt} ${issuer}`)}`)
      .toString(36)
      .slice(-LONGEST_PREFIX);
    yield `${letters.slice(0, 2)}${digest.toUpperCase()}`.slice(0, LONGEST_PREFIX);
  }
}
