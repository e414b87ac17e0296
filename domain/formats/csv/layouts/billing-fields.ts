import type { VatRate } from "../../../billing/bill.ts";
import { VAT_DECIMALS } from "../../../billing/tariffs.ts";
import { formatDecimal, hasMoreDecimals, parseDecimal } from "../../../numbers/decimal.ts";
import type { Field, Fields } from "../fields.ts";

/** An invoice's figures have ten digits before the point. */
const TOO_LARGE = 1e9;

/** As plain text without trailing zeros. More decimals are refused, since an invoice could not print them. */
export function decimalOf(fields: Fields, field: Field, decimals: number, text?: string): string {
  const number = fields.number(field, text);
  const scaled = parseDecimal(number, decimals);
  if (scaled === undefined || Math.abs(Number(number)) >= TOO_LARGE) {
    throw fields.fault(field, "the number is too large", "at most nine digits before the decimal mark");
  }
  if (hasMoreDecimals(number, decimals)) {
    throw fields.fault(field, "more decimals than an invoice can print", `at most ${decimals}`);
  }
  return formatDecimal(scaled, decimals, 0);
}

export function amountOf(fields: Fields, field: Field, decimals: number, text?: string): string {
  const amount = decimalOf(fields, field, decimals, text);
  if (amount.startsWith("-")) throw fields.fault(field, "the number is negative", "0 or more");
  return amount;
}

export function countOf(fields: Fields, field: Field, most: number): number {
  const text = fields.text(field).replace(/[.,]0{1,2}$/, "");
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw fields.fault(field, "not a number of months", `a whole number from 1 to ${most}`);
}

export function withoutPercentSign(text: string): string {
  return text.replace(/\s*%$/, "");
}

export function vatRateOf(fields: Fields): VatRate {
  const field = "vat_percent";
  const expected = "a percentage such as 20, or n for not taxable";
  const text = fields.required(field, expected);
  if (text.toLowerCase() === "n") return "n";
  if (!/\d/.test(text)) throw fields.fault(field, "not a VAT rate", expected);
  const rate = amountOf(fields, field, VAT_DECIMALS, withoutPercentSign(text));
  if (Number(rate) >= 100) throw fields.fault(field, "not a VAT rate", expected);
  if (Number(rate) > 0 && Number(rate) < 0.5) {
    throw fields.fault(field, "the rate is a fraction, as a spreadsheet stores a cell formatted in percent", expected);
  }
  return rate;
}
