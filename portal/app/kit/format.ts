import type { LocalDate } from "../../../domain/time/local-date.ts";
import type { Period } from "../../../domain/time/period.ts";
import { locale } from "../language.ts";
import { me } from "./user.ts";

type Figure = string | number;

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** Figures arrive as decimal text, which `Intl` rounds exactly, half away from zero. The locale gives the marks. */
function decimals(fewest: number, most: number): (value: Figure) => string {
  const digits = { minimumFractionDigits: fewest, maximumFractionDigits: most };
  const { format } = new Intl.NumberFormat("en", { ...digits, useGrouping: false, signDisplay: "negative" });
  return (value) => unbroken(locale().number(format(value as Intl.StringNumericLiteral))).replace("-", "−");
}

/** Without the unit, as are `kwh` and `price`. */
export const eur = decimals(2, 2);
export const kwh = decimals(3, 3);
/** For key figures and charts, where watt-hours are noise. */
export const rounded = decimals(0, 1);
/** A price keeps the decimals that it was agreed with. */
export const price = decimals(2, 8);
/** A count, a factor or a rate, as it is. */
export const plain = decimals(0, 8);

/** With the unit, where the language puts it. */
export function money(amountEur: Figure): string {
  return unbroken(locale().words.notation.eur(eur(amountEur)));
}

/** Of a figure from 0 to 100. */
export function percent(value: Figure): string {
  return `${rounded(value)}\u00a0%`;
}

export function signOf(decimal: string): number {
  return Math.sign(Number(decimal));
}

export function size(bytes: number): string {
  if (bytes < 1e3) return `${bytes}\u00a0B`;
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)}\u00a0kB` : `${rounded(bytes / 1e6)}\u00a0MB`;
}

export function day(date: string): string {
  return unbroken(locale().words.notation.date(Number(date.slice(8, 10)), locale().shortMonth(date), date.slice(0, 4)));
}

export function dayAndMonth(date: string): string {
  return day(date).slice(0, -" 2024".length);
}

export function longDay(date: string): string {
  return `${weekday(date)}, ${locale().date(date as LocalDate)}`;
}

export function weekday(date: string): string {
  return new Date(date).toLocaleDateString(locale().language, { weekday: "long", timeZone: "UTC" });
}

export function fromToday(date: string): string {
  const days = (Date.parse(date) - Date.parse(me().today)) / DAY_MS;
  return new Intl.RelativeTimeFormat(locale().language, { numeric: "auto" }).format(days, "day");
}

/** In the market's zone, wherever the reader is. */
export function clockTime(instant: string | number): string {
  return new Date(instant).toLocaleTimeString("en-GB", { timeZone: me().timeZone, timeStyle: "short" });
}

export function dateAt(instant: string): string {
  return new Date(instant).toLocaleDateString("en-GB", { timeZone: me().timeZone }).split("/").reverse().join("-");
}

export function moment(instant: string): string {
  return `${day(dateAt(instant))}, ${clockTime(instant)}`;
}

/** In the hour of the year that comes twice, with the offset. */
export function localStart(start: string): string {
  const isTwice = [-HOUR_MS, HOUR_MS].some((shift) => clockTime(Date.parse(start) + shift) === clockTime(start));
  if (!isTwice) return moment(start);
  const options = { timeZone: me().timeZone, timeZoneName: "longOffset" } as const;
  const offset = new Date(start).toLocaleTimeString("en-GB", options).split("GMT")[1];
  return `${moment(start)}\u00a0(UTC${offset})`;
}

/** A year, a quarter or a month. */
export function periodName(period: string): string {
  return /^\d{4}-(\d\d|Q\d)$/.test(period) ? locale().period(period as Period) : period;
}

export function addMonths(month: string, count: number): string {
  return new Date(Date.UTC(Number(month.slice(0, 4)), Number(month.slice(5, 7)) - 1 + count)).toISOString().slice(0, 7);
}

export function quarterOf(month: string): string {
  return `${month.slice(0, 4)}-Q${Math.ceil(Number(month.slice(5, 7)) / 3)}`;
}

function unbroken(text: string): string {
  return text.replaceAll(" ", "\u00a0");
}
