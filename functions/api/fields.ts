import { z } from "zod";
import { accountFault } from "../../domain/billing/payers.ts";
import { BOOK_PERIOD_EXPECTED, parseBookPeriod } from "../../domain/finance/book-period.ts";
import { identifierFault } from "../../domain/market/identifiers.ts";
import { CURVE_PERIOD_EXPECTED, parseCurvePeriod } from "../../domain/master-data/curve.ts";
import { parseInstant } from "../../domain/time/instant.ts";
import { type LocalDate, type Month, parseLocalDate, parseMonth, parseQuarter } from "../../domain/time/local-date.ts";
import type { Period } from "../../domain/time/period.ts";

/* The fields that requests share. */

function parsed<Value>(parse: (text: string) => Value | undefined, expected: string): z.ZodType<Value, string> {
  return z
    .string()
    .describe(expected)
    .transform((text, context) => {
      const value = parse(text);
      if (value === undefined) context.addIssue(`Expected ${expected}`);
      return value ?? z.NEVER;
    });
}

/** Far from the years that files may have, a period is a typing mistake. */
const isPlausible = (text: string): boolean => /^(19|20|21)\d\d-/.test(text);

export const month = parsed<Month>(
  (text) => (isPlausible(text) ? parseMonth(text) : undefined),
  "a month such as 2024-10",
);
export const period = parsed<Period>(
  (text) => (isPlausible(text) ? (parseMonth(text) ?? parseQuarter(text)) : undefined),
  "a month such as 2024-10, or a quarter such as 2024-Q4",
);
export const bookPeriod = parsed(parseBookPeriod, BOOK_PERIOD_EXPECTED);
export const curvePeriod = parsed(parseCurvePeriod, CURVE_PERIOD_EXPECTED);
export const date = parsed<LocalDate>(parseLocalDate, "a date such as 2024-10-01");
export const instant = parsed<number>(parseInstant, "an instant with its offset, such as 2024-10-01T10:00:00Z");
export const party = parsed<string>((text) => (identifierFault(text) ? undefined : text), "a party's id");

/** Every route takes it, so that access can confine a partner in the same way everywhere. */
export const anyParty = party.optional().describe("Only what this party may see. For a partner it is always its own.");

export const account = parsed<string>(
  (text) => (accountFault(text) ? undefined : text),
  "a party's or customer's id, or ISSUER~ID for an issuer's own customer",
);

/** In the place of `anyParty`, on a route that customers may use. */
export const anyAccount = account
  .optional()
  .describe("Only what this party or customer (ISSUER~ID) may see. For a partner or customer it is always its own.");

export const searchText = z
  .string()
  .trim()
  .max(200)
  .optional()
  .describe("Words to find in ids and names. A page may then be short, or empty, and still have a `next`.");

export const run = z.string().max(64).describe("such as first-clearing-2024-10");
export const version = z.coerce.number<number>().int().min(1).optional().describe("The latest by default.");
