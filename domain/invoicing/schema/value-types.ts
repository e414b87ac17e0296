import { type LocalDate, parseLocalDate } from "../../time/local-date.ts";

/** What the text of an element or attribute may be. Every value stays text, decimals included. */
export interface ValueType<Value extends string = string> {
  readonly kind: "value";
  /** Completes the sentence "expected …". */
  readonly expected: string;
  /** The value as the specification's tables spell it, or undefined if the text is not one. */
  readonly read: (text: string) => Value | undefined;
}

const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const ALPHANUMERIC = /^[-0-9A-Za-z_ äöüÄÖÜß@.]+$/;
const TIME_OF_DAY = /^T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):[0-5]\d)?$/;

function valueType<Value extends string>(expected: string, read: ValueType<Value>["read"]): ValueType<Value> {
  return { kind: "value", expected, read };
}

/** XML Schema counts characters, not UTF-16 units. */
export function characterCount(value: string): number {
  return [...value].length;
}

function upTo(longest: number | undefined): string {
  return longest === undefined ? "" : `up to ${longest} `;
}

export function text(longest?: number): ValueType {
  return valueType(`${upTo(longest)}printable characters`, (value) => {
    const fits = longest === undefined || value.length <= longest || characterCount(value) <= longest;
    return fits && !NOT_IN_XML.test(value) ? value : undefined;
  });
}

export function alphanumeric(longest?: number): ValueType {
  return valueType(`${upTo(longest)}letters, digits, spaces and -_@., at least one`, (value) =>
    ALPHANUMERIC.test(value) && value.length <= (longest ?? value.length) ? value : undefined,
  );
}

export function pattern(shape: RegExp, expected: string): ValueType {
  return valueType(expected, (value) => shape.exec(value.trim())?.[0]);
}

export function code<const Code extends string>(...codes: Code[]): ValueType<Code> {
  return valueType(`one of ${codes.join(", ")}`, (value) => codes.find((known) => known === value.trim()));
}

export function decimal(wholeDigits: number, decimals: number): ValueType {
  const shape = new RegExp(`^-?\\d{1,${wholeDigits}}(\\.\\d{0,${decimals}})?$`);
  return pattern(shape, `a decimal with up to ${wholeDigits} digits before the point and ${decimals} after it`);
}

/** The specification's examples write the integer 365 as `365.0`. */
export function wholeNumber(digits: number): ValueType {
  const shape = new RegExp(`^(\\d{1,${digits}})(\\.0*)?$`);
  return valueType(`a whole number of up to ${digits} digits`, (value) => shape.exec(value.trim())?.[1]);
}

/** The pattern demands a point, while the explanation beside it writes `20`. */
export const percentage: ValueType = valueType('a percentage such as 20.0, or "n" for not taxable', (value) => {
  const rate = value.trim();
  if (/^\d{1,3}$/.test(rate)) return `${rate}.0`;
  return /^(\d{1,3}\.\d{0,2}|n)$/.test(rate) ? rate : undefined;
});

export const date: ValueType<LocalDate> = valueType("a date, YYYY-MM-DD", (value) => parseLocalDate(value.trim()));

export const dateTime: ValueType = valueType("a date and time, YYYY-MM-DDThh:mm:ss", (value) => {
  const stamp = value.trim();
  return parseLocalDate(stamp.slice(0, 10)) && TIME_OF_DAY.test(stamp.slice(10)) ? stamp : undefined;
});
