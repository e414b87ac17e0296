import { divideRounded, formatDecimal, parseBigDecimal } from "../../numbers/decimal.ts";
import { DAY_MS } from "../../time/local-date.ts";
import { plainNumber } from "../csv/number-text.ts";

/** A spreadsheet shows 15 digits. What follows them is the noise of its binary floats. */
const SIGNIFICANT_DIGITS = 15;
const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d*[1-9])?$/;
const SERIAL_DECIMALS = 12;
const SECONDS_PER_DAY = 86_400n;
const LAST_SERIAL = 2_958_465;
const FIRST_DAY_MS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };

export type DateSystem = keyof typeof FIRST_DAY_MS;

/** What a cell's format makes of its number. */
export type NumberStyle =
  | { readonly shows: "number" | "percent" | "date" | "time" | "dateAndTime" }
  | { readonly shows: "padded"; readonly digits: number };

/** The formats that every workbook has without listing them, as far as they matter here. */
const BUILT_IN_FORMATS: readonly [ids: number[], code: string][] = [
  [[9, 10], "0%"],
  [[14, 15, 16, 17], "d-m-y"],
  [[18, 19, 20, 21, 45, 46, 47], "h:mm"],
  [[22], "d-m-y h:mm"],
];

export function styleOf(formatId: number, customCode: string | undefined): NumberStyle {
  const code = customCode ?? BUILT_IN_FORMATS.find(([ids]) => ids.includes(formatId))?.[1] ?? "";
  const symbols = code.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|general|standard/gi, "");
  if (/^0{2,}$/.test(symbols)) return { shows: "padded", digits: symbols.length };
  const hasDate = /[dy]/i.test(symbols);
  const hasTime = /[hs]/i.test(symbols);
  if (hasDate) return { shows: hasTime ? "dateAndTime" : "date" };
  if (hasTime) return { shows: "time" };
  return { shows: symbols.includes("%") ? "percent" : "number" };
}

/** A stored number as text: a plain decimal, or an ISO date or time. Undefined if it is no number. */
export function numberText(stored: string, style: NumberStyle, system: DateSystem): string | undefined {
  if (style.shows === "number" && stored.length <= SIGNIFICANT_DIGITS && PLAIN_DECIMAL.test(stored)) return stored;
  const number = plainNumber(stored, ".");
  if (number === undefined) return undefined;
  switch (style.shows) {
    case "number":
      return withoutNoise(number);
    case "padded":
      return withoutNoise(number).replace(/^\d+$/, (digits) => digits.padStart(style.digits, "0"));
    case "percent":
      return `${plainNumber(`${withoutNoise(number)}e2`, ".")}%`;
    default:
      return serialText(number, style.shows, system);
  }
}

function withoutNoise(number: string): string {
  const point = number.indexOf(".");
  const first = number.search(/[1-9]/);
  if (point < 0) return number;
  const decimals = Math.max(0, SIGNIFICANT_DIGITS + first - point - (first > point ? 1 : 0));
  return formatDecimal(parseBigDecimal(number, decimals) as bigint, decimals, 0);
}

/** To the second. A time that the format hides is kept. */
function serialText(number: string, shows: "date" | "time" | "dateAndTime", system: DateSystem): string {
  if (number.startsWith("-") || Number(number) > LAST_SERIAL) return number;
  const scale = 10n ** BigInt(SERIAL_DECIMALS);
  const seconds = divideRounded((parseBigDecimal(number, SERIAL_DECIMALS) as bigint) * SECONDS_PER_DAY, scale);
  const sinceFirstDayMs = Number(seconds) * 1000;
  const [date, time = ""] = new Date(FIRST_DAY_MS[system] + sinceFirstDayMs).toISOString().slice(0, -5).split("T");
  if (shows === "time" && sinceFirstDayMs <= DAY_MS) return sinceFirstDayMs === DAY_MS ? "24:00:00" : time;
  return shows === "date" && sinceFirstDayMs % DAY_MS === 0 ? `${date}` : `${date} ${time}`;
}
