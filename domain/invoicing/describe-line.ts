import type { BillLine, TimeShare } from "../billing/bill.ts";
import type { Locale } from "../locales/locale.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { QUANTITY_DECIMALS, scaled } from "./figures.ts";

/* A bill's line in words, for documents and the portal alike. */

/** `309 days at a price per year (× 309 / 365)` */
export function describeTime({ share, unit, per }: TimeShare, locale: Locale): string {
  const { invoice: words } = locale.words;
  const count = locale.number(formatDecimal(scaled(share), QUANTITY_DECIMALS, 0));
  const time = unit === "day" ? words.days(count) : words.months(count);
  if (per === "year") return `${words.perYear(time)} (× ${count} / ${unit === "day" ? 365 : 12})`;
  return unit === "day" ? `${words.perMonth(time)} (× ${count} × 12 / 365)` : words.perMonth(time);
}

export function describeCalculation(
  { kind, quantity, price, time }: BillLine,
  { locale, sign }: { locale: Locale; sign: bigint },
): string {
  const signed = (figure: string): string => {
    const opposite = figure.startsWith("-") ? figure.slice(1) : `-${figure}`;
    return locale.number(sign < 0n ? opposite : figure);
  };
  if (kind === "percent") return `${signed(quantity)} EUR × ${locale.number(price)} %`;
  const unit = { energy: " kWh", peak: " kW", time: "", once: "" }[kind];
  const product = `${locale.number(quantity)}${unit} × ${signed(price)} EUR`;
  return time ? `${product}, ${describeTime(time, locale)}` : product;
}

export function remarksOn(line: BillLine, locale: Locale): (string | undefined)[] {
  const { invoice: words, notation } = locale.words;
  const { basis, register, window, band } = line;
  const named = (range: string | undefined, names: string): string | undefined =>
    range?.replace(/\d+/g, (number) => names.split(" ")[Number(number) - 1] ?? number);
  const times = [
    named(window?.months, notation.shortMonths),
    named(window?.weekdays, words.shortWeekdays),
    window?.hours,
  ];
  const limit = (figure: string): string => `${locale.number(figure)} ${line.kind === "peak" ? "kW" : "kWh"}`;
  return [
    basis && words[basis],
    register && words.register(register),
    times.filter(Boolean).join(", ").replaceAll("-", "–"),
    band && (band.to === undefined ? words.topBand(limit(band.from)) : words.band(limit(band.from), limit(band.to))),
    line.isAveragePrice ? words.averagePrice : undefined,
    line.isEstimated ? words.estimated : undefined,
  ];
}
