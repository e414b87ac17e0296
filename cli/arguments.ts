import { type Command, InvalidArgumentError, Option } from "commander";
import { BOOK_PERIOD_EXPECTED, type BookPeriod, parseBookPeriod } from "../domain/finance/book-period.ts";
import { type FileHints, HINTED_INTERVALS, HINTED_UNITS } from "../domain/intake/reader.ts";
import { parseInstant } from "../domain/time/instant.ts";
import { type LocalDate, type Month, parseLocalDate, parseMonth, parseQuarter } from "../domain/time/local-date.ts";
import type { Period } from "../domain/time/period.ts";

function parser<Value>(parse: (text: string) => Value | undefined, expected: string): (text: string) => Value {
  return (text) => {
    const value = parse(text);
    if (value === undefined) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

/** Far from the years that files may have, a period is a typing mistake. */
const PLAUSIBLE_YEAR = /^(19|20|21)\d\d-/;

export const instant: (text: string) => number = parser(
  parseInstant,
  "an instant with its offset, such as 2024-11-15T10:00:00Z",
);
/** A plain date means its noon in UTC, which is the same day all over Europe; today means the present moment. */
export const moment: (text: string) => number = parser((text) => {
  const present = new Date();
  if (text === present.toISOString().slice(0, 10)) return present.getTime();
  return parseInstant(parseLocalDate(text) ? `${text}T12:00:00Z` : text);
}, "a date such as 2024-11-15, or an instant with its offset, such as 2024-11-15T10:00:00Z");
export const date: (text: string) => LocalDate = parser(parseLocalDate, "a date such as 2024-10-01");
export const period: (text: string) => Period = parser(
  (text) => (PLAUSIBLE_YEAR.test(text) ? (parseMonth(text) ?? parseQuarter(text)) : undefined),
  "a month such as 2024-10, or a quarter such as 2024-Q4",
);
export const month: (text: string) => Month = parser(parseMonth, "a month such as 2024-10");
export const bookPeriod: (text: string) => BookPeriod = parser(parseBookPeriod, BOOK_PERIOD_EXPECTED);

/** An unset shell variable would otherwise mean the current folder. */
export const path: (text: string) => string = parser((text) => text || undefined, "a path");

export function wholeNumber(least: number, most: number): (text: string) => number {
  const inRange = (text: string): boolean => /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
  return parser((text) => (inRange(text) ? Number(text) : undefined), `a whole number from ${least} to ${most}`);
}

export interface HintOptions extends Omit<FileHints, "priceKind"> {
  readonly kind?: FileHints["priceKind"];
}

export function withHintOptions(command: Command): Command {
  const choice = (flags: string, text: string, choices: readonly string[]): Option =>
    new Option(flags, text).choices(choices);
  return command
    .optionsGroup("For a file that does not say it itself:")
    .addOption(choice("--kind <kind>", "which price it holds", ["imbalance", "reference"]))
    .option("--metering-point <id>", "whose values it holds")
    .addOption(choice("--direction <direction>", "the direction of its values", ["consumption", "generation"]))
    .addOption(choice("--timestamps <mark>", "what its timestamps mark of an interval", ["start", "end"]))
    .addOption(choice("--decimal-mark <mark>", "how to read 1.234", [".", ","]))
    .addOption(choice("--date-order <order>", "how to read 01/02/2024", ["dmy", "mdy"]))
    .addOption(choice("--unit <unit>", "the unit of a table's values", HINTED_UNITS))
    .addOption(choice("--interval <length>", "what a row without an end covers", HINTED_INTERVALS))
    .option("--column <heading>", "which of several value columns to read, such as a bidding zone");
}

export function hintsOf({
  kind,
  meteringPoint,
  direction,
  timestamps,
  decimalMark,
  dateOrder,
  unit,
  interval,
  column,
}: HintOptions): FileHints {
  return { priceKind: kind, meteringPoint, direction, timestamps, decimalMark, dateOrder, unit, interval, column };
}
