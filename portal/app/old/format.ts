/* Figures arrive as decimal text, which `Intl` rounds exactly, half away from zero. */

const LOCALE = "en-GB";
const MONTHS = "January February March April May June July August September October November December".split(" ");
const DAY_MS = 86_400_000;

function decimals(fewest: number, most: number): (value: string | number) => string {
  const digits = { minimumFractionDigits: fewest, maximumFractionDigits: most };
  const { format } = new Intl.NumberFormat(LOCALE, { ...digits, signDisplay: "negative" });
  return (value) => format(value as Intl.StringNumericLiteral).replace("-", "−");
}

export const eur = decimals(2, 2);
export const kwh = decimals(3, 3);
/** With the decimals that an explanation needs to add up. */
export const fine = decimals(2, 6);
/** The same for a column, where the decimal points line up. */
export const aligned = decimals(6, 6);
export const plain = decimals(0, 6);

export function signOf(decimal: string): number {
  return Math.sign(Number(decimal));
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${plain(count)} ${count === 1 ? one : many}`;
}

export function size(bytes: number): string {
  if (bytes < 1e3) return `${bytes} B`;
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function dayAndMonth(date: string): string {
  return `${Number(date.slice(8))}\u00a0${MONTHS[Number(date.slice(5, 7)) - 1]?.slice(0, 3)}`;
}

export function day(date: string): string {
  return `${dayAndMonth(date)}\u00a0${date.slice(0, 4)}`;
}

export function weekday(date: string): string {
  return new Date(date).toLocaleDateString(LOCALE, { weekday: "long", timeZone: "UTC" });
}

export function fromToday(date: string, today: string): string {
  const days = (Date.parse(date) - Date.parse(today)) / DAY_MS;
  return new Intl.RelativeTimeFormat(LOCALE, { numeric: "auto" }).format(days, "day");
}

/** In the market's zone, wherever the reader is. */
export function clockTime(instant: string, timeZone: string): string {
  return new Date(instant).toLocaleTimeString(LOCALE, { timeZone, hour: "2-digit", minute: "2-digit" });
}

export function dateAt(instant: string, timeZone: string): string {
  const options = { timeZone, year: "numeric", month: "2-digit", day: "2-digit" } as const;
  return new Date(instant).toLocaleDateString(LOCALE, options).split("/").reverse().join("-");
}

export function moment(instant: string, timeZone: string): string {
  return `${day(dateAt(instant, timeZone))},\u00a0${clockTime(instant, timeZone)}`;
}

/** With the offset, since one hour of the year comes twice. */
export function localStart(start: string): string {
  return `${day(start.slice(0, 10))},\u00a0${start.slice(11, 16)}\u00a0(${start.replace(/^.{16}(:\d\d)?/, "UTC")})`;
}

export function periodName(period: string): string {
  const [year, part = ""] = period.split("-");
  return `${MONTHS[Number(part) - 1] ?? part} ${year}`;
}

export function addMonths(month: string, count: number): string {
  return new Date(Date.UTC(Number(month.slice(0, 4)), Number(month.slice(5, 7)) - 1 + count)).toISOString().slice(0, 7);
}

export function quarterOf(month: string): string {
  return `${month.slice(0, 4)}-Q${Math.ceil(Number(month.slice(5, 7)) / 3)}`;
}

/** `first-clearing`, `data_due` and `meteringPoint` as words. */
export function words(code: string): string {
  return code.replace(/[-_]|(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
}

export function label(code: string): string {
  return words(code).replace(/^./, (first) => first.toUpperCase());
}
