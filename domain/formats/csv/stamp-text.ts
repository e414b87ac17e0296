import { DAY_MS, dayNumber, parseLocalDate } from "../../time/local-date.ts";
import type { Zone } from "../../time/zone.ts";

export type DateOrder = "dmy" | "mdy";

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;

export const STARTS_WITH_DATE = /^(\d{1,4}([-./]) ?\d\d?\2 ?\d|\d{8}(T|$)|[A-Z][a-z]{2} \d\d?, \d{4})/;

const NAMED_STEPS = new Map(
  Object.entries({ QH: 15 * MINUTE_MS, H: HOUR_MS, PT1H: HOUR_MS, D: DAY_MS, P1D: DAY_MS, DAY: DAY_MS }),
);
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d)/;
const YEAR_LAST = /^(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)/;
/** As SMARD writes dates in English. */
const MONTH_FIRST = /^([A-Z][a-z]{2}) (\d\d?), (\d{4})/;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const ISO_BASIC = /^(\d{4})(\d{2})(\d{2})(?:(T\d{2})(\d{2})(\d{2})?|$)/;
/** In seconds or milliseconds, from 2001 to 2033. */
const UNIX_TIME = /^1\d{9}(\d{3})?$/;
/** APG writes the repeated hour as `2A` and `2B`. */
const TIME = /^(\d{1,2}|2A|2B):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?(?:\s?([AP]M))?\s*(.*)$/i;
const OFFSET = /^(?:UTC|GMT)?([+-])(0\d|1[0-4])(?::?([0-5]\d))?$/;
const HOURS_AHEAD = new Map(
  Object.entries({ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, MEZ: 1, CEST: 2, MESZ: 2, EET: 2, EEST: 3 }),
);
const EARLIEST_YEAR = 1900;
const FIRST_SHORT_YEAR_OF_1900S = 90;

/** A date, or a date and time, as a cell gives it. */
export interface Stamp {
  readonly text: string;
  /** What the clock showed, counted as if it were UTC. */
  readonly wallMs: number;
  readonly hasTime: boolean;
  /** It gives no offset. */
  readonly isLocal: boolean;
  /** What it can mean, earliest first: none in the skipped spring hour, two in the repeated autumn hour. */
  readonly instants: readonly number[];
  /** The moment of a clock change, if this is what the outgoing clock showed then. It can only be an end. */
  readonly changeMs?: number;
}

interface TimeOfDay {
  readonly sinceMidnightMs: number;
  readonly offsetMs?: number;
  /** Which of two equal hours. */
  readonly pass?: 0 | 1;
}

export function parseStamp(text: string, order: DateOrder, zone: Zone): Stamp | undefined {
  if (UNIX_TIME.test(text)) {
    const epochMs = Number(text.padEnd(13, "0"));
    return { text, wallMs: epochMs, hasTime: true, isLocal: false, instants: [epochMs] };
  }
  const date = splitDate(text.replace(ISO_BASIC, extendedIso).replace(MONTH_FIRST, yearFirst), order);
  if (date === undefined) return undefined;
  const hasTime = date.rest !== "";
  const time = hasTime ? parseTimeOfDay(date.rest.replace(/^(T|,?\s+)/i, "")) : { sinceMidnightMs: 0 };
  if (time === undefined) return undefined;
  const wallMs = date.day * DAY_MS + time.sinceMidnightMs;
  if (time.offsetMs !== undefined) return { text, wallMs, hasTime, isLocal: false, instants: [wallMs - time.offsetMs] };

  const both = zone.instantsOfWallTime(wallMs);
  const instants = time.pass === undefined ? both : both.slice(time.pass, time.pass + 1);
  const [justBefore] = zone.instantsOfWallTime(wallMs - 1);
  const changeMs = justBefore === undefined || both.includes(justBefore + 1) ? undefined : justBefore + 1;
  return { text, wallMs, hasTime, isLocal: time.pass === undefined, instants, changeMs };
}

export function parseTimeOfDay(text: string): TimeOfDay | undefined {
  const [, hourText, minutes, seconds = "0", fraction = "", half, suffix = ""] = TIME.exec(text.toUpperCase()) ?? [];
  if (hourText === undefined) return undefined;
  const shown = Number.parseInt(hourText, 10);
  if (half && (shown < 1 || shown > 12)) return undefined;
  const hours = half ? (shown % 12) + (half === "PM" ? 12 : 0) : shown;
  const milliseconds = Number(seconds) * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
  const sinceMidnightMs = hours * HOUR_MS + Number(minutes) * MINUTE_MS + milliseconds;
  const offsetMs = offsetOf(suffix);
  if (sinceMidnightMs > DAY_MS || (suffix !== "" && offsetMs === undefined)) return undefined;
  return { sinceMidnightMs, offsetMs, pass: ({ "2A": 0, "2B": 1 } as const)[hourText as "2A" | "2B"] };
}

/** `QH`, `PT30M` or a count of minutes. */
export function parseStep(text: string): number | undefined {
  const minutes = /^(?:PT)?([1-9]\d?) ?(?:M|MIN)?$/i.exec(text)?.[1];
  return minutes ? Number(minutes) * MINUTE_MS : NAMED_STEPS.get(text.toUpperCase());
}

/** Which order a date proves: `either` for `01/02/2024`, and undefined where the order is not in question. */
export function orderShownBy(text: string): DateOrder | "either" | undefined {
  const [, first, separator, second] = YEAR_LAST.exec(text) ?? [];
  if (separator === undefined || separator === "." || Number(first) === Number(second)) return undefined;
  if (Number(first) > 12) return "dmy";
  return Number(second) > 12 ? "mdy" : "either";
}

function extendedIso(_: string, year: string, month: string, day: string, hour = "", minute = "", second = ""): string {
  return `${year}-${month}-${day}${[hour, minute, second].filter(Boolean).join(":")}`;
}

function yearFirst(_: string, month: string, day: string, year: string): string {
  return `${year}-${MONTHS.indexOf(month) + 1}-${day}`;
}

function splitDate(text: string, order: DateOrder): { day: number; rest: string } | undefined {
  const [whole, year, month, day] = YEAR_FIRST.exec(text) ?? yearMovedFirst(text, order);
  if (whole === undefined || Number(year) < EARLIEST_YEAR) return undefined;
  const date = parseLocalDate(`${year}-${month?.padStart(2, "0")}-${day?.padStart(2, "0")}`);
  return date && { day: dayNumber(date), rest: text.slice(whole.length) };
}

/** Dates with dots are day first everywhere. */
function yearMovedFirst(text: string, order: DateOrder): (string | undefined)[] {
  const [whole, first, separator, second, year = ""] = YEAR_LAST.exec(text) ?? [];
  const century = Number(year) >= FIRST_SHORT_YEAR_OF_1900S ? "19" : "20";
  const fullYear = year.length === 2 ? century + year : year;
  return order === "mdy" && separator !== "." ? [whole, fullYear, first, second] : [whole, fullYear, second, first];
}

function offsetOf(suffix: string): number | undefined {
  const [, sign, hours, minutes = "0"] = OFFSET.exec(suffix) ?? [];
  if (sign) return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS);
  const ahead = HOURS_AHEAD.get(suffix.replace(/^\((.*)\)$/, "$1"));
  return ahead === undefined ? undefined : ahead * HOUR_MS;
}
