import { countControlCharacters } from "../encoding.ts";
import type { Field, Fields } from "../fields.ts";

const LONGEST_TEXT = 200;

/** On one line, as invoices and market messages need it. */
export function textOf(fields: Fields, field: Field, longest = LONGEST_TEXT): string {
  const text = fields.required(field).replace(/\s+/g, " ");
  if (text.length <= longest && countControlCharacters(text) === 0) return text;
  throw fields.fault(field, "not usable as text", `at most ${longest} printable characters`);
}

export function optionalTextOf(fields: Fields, field: Field, longest?: number): string | undefined {
  return fields.ifGiven(field, () => textOf(fields, field, longest));
}

/** The shape that a cell must have once it is tidied. */
export interface Shape {
  readonly pattern: RegExp;
  /** With its article. */
  readonly name: string;
  readonly expected: string;
  readonly tidy?: (text: string) => string;
}

export function shapedOf(fields: Fields, field: Field, { pattern, name, expected, tidy }: Shape): string | undefined {
  if (fields.text(field) === "") return undefined;
  const text = tidy?.(fields.text(field)) ?? fields.text(field);
  if (pattern.test(text) && countControlCharacters(text) === 0) return text;
  fields.error(field, `not ${name}`, expected);
  return undefined;
}
