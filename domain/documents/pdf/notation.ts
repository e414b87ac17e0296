import { NOT_TAXABLE, scaled } from "../../invoicing/figures.ts";
import { NOT_STATED } from "../../invoicing/fitting.ts";
import type { BankDetails, NameAddress } from "../../invoicing/schema/document.ts";
import type { Locale } from "../../locales/locale.ts";
import { formatDecimal } from "../../numbers/decimal.ts";
import type { LocalDate } from "../../time/local-date.ts";

/* How the PDF writes what the XML holds. */

const MOST_DECIMALS = 15;

/** Undefined for an element that is filled only because the schema demands it. */
export function stated(value: string | undefined): string | undefined {
  return value === NOT_STATED ? undefined : value;
}

export function listed(parts: readonly (string | false | undefined)[], separator = " · "): string {
  return parts.filter(Boolean).join(separator);
}

/** Without trailing zeros beyond the `fewest` decimals. */
export function decimalIn(locale: Locale, decimal: string, fewest = 0): string {
  return locale.number(formatDecimal(scaled(decimal, MOST_DECIMALS), MOST_DECIMALS, fewest));
}

export function rateIn(locale: Locale, rate: string): string {
  return rate === NOT_TAXABLE ? "–" : `${decimalIn(locale, rate)} %`;
}

export function daysIn(locale: Locale, first: LocalDate, last: LocalDate = first): string {
  return first === last ? locale.shortDate(first) : `${locale.shortDate(first)} – ${locale.shortDate(last)}`;
}

export function addressLines(locale: Locale, address: Partial<NameAddress["Address"]>): string[] {
  const { Street, StreetNo, POBoxNo, Country, ZIP, City } = address;
  const town = stated(City) && `${listed([Country, ZIP], "-")} ${City}`;
  const lines = [listed([Street, StreetNo], " "), POBoxNo && locale.words.pdf.postBox(POBoxNo), town];
  return lines.filter((line): line is string => Boolean(line));
}

export function accountLines(locale: Locale, account: BankDetails | undefined): string[] {
  if (!account) return [];
  const { IBAN, BIC, BankAccountNo = "", BankCode = "" } = account;
  if (!IBAN) return [locale.words.pdf.account(BankAccountNo, BankCode)];
  return [`IBAN ${IBAN.replace(/.{4}(?=.)/g, "$& ")}`, ...(BIC ? [`BIC ${BIC}`] : [])];
}
