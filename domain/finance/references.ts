/** A number such as `GS-2024-000001` or its payment reference, however a payer spaces it. */
const REFERENCE = /(?<!\d)(?:(?<![A-Z\d])([A-Z\d]{1,6})-)?((?:19|2\d)\d\d)([-/. ]?)(\d{6,10})(?!\d)/g;
/** From ten million documents on, a payment reference has no room for the year. */
const BARE_PLACE = /(?<![\d-])[1-9]\d{7,8}(?!\d)/g;
const MOST_REFERENCES = 50;

/** What looks like the number of a document in a payment's text. */
export interface Reference {
  /** Without the prefix: `2024-000001`. */
  readonly number: string;
  readonly prefix?: string;
  /** It may as well be something else, such as a customer number, and counts only if the amount fits too. */
  readonly isWeak: boolean;
}

export function referencesOf({ text, endToEndId = "" }: { text: string; endToEndId?: string }): Reference[] {
  const stated = referencesIn(text);
  // Banks break a long text into lines, also within a number.
  const found = stated.length > 0 ? stated : referencesIn(text.replace(/\s/g, ""));
  const others = [...referencesIn(endToEndId), ...(text.match(BARE_PLACE) ?? []).map((number) => ({ number }))];
  const weak = found.length > 0 ? [] : others.map((one) => ({ ...one, isWeak: true }));
  const distinct = new Map([...found, ...weak].map((one) => [describeReference(one), one]));
  return [...distinct.values()].slice(0, MOST_REFERENCES);
}

export function describeReference({ prefix, number }: Reference): string {
  return prefix === undefined ? number : `${prefix}-${number}`;
}

function referencesIn(text: string): Reference[] {
  const plain = text.toUpperCase().replace(/\p{Pd}/gu, "-");
  return [...plain.matchAll(REFERENCE)].map(([, prefix, year, separator, place]) => ({
    number: `${year}-${place}`,
    prefix,
    isWeak: prefix === undefined && separator !== "-",
  }));
}
