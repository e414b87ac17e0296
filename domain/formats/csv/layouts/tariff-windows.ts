import { type Cyclic, type Hours, MINUTES_PER_DAY, type Window } from "../../../billing/window.ts";
import type { Fields } from "../fields.ts";

const CYCLE = /^(\d\d?)(?:\s*[-–]\s*(\d\d?))?$/;
const HOURS = /^(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)$/;
const LOOKS_LIKE_A_DATE = /^\d{5}$|^\d{4}-\d\d-\d\d|^\d\d?[./]\d\d?[./]\d|^\d\d?[-. ]+\p{L}{3}|^\p{L}{3}[-. ]+\d/u;

export function windowOf(fields: Fields): Window | undefined {
  const months = fields.ifGiven("months", () => cycleOf(fields, "months", 12, "4-9 or 10-3"));
  const weekdays = fields.ifGiven("weekdays", () => cycleOf(fields, "weekdays", 7, "1-5, where Monday is 1"));
  const hours = fields.ifGiven("hours", () => hoursOf(fields));
  if (!months && !weekdays && !hours) return undefined;
  return { ...(months && { months }), ...(weekdays && { weekdays }), ...(hours && { hours }) };
}

function cycleOf(fields: Fields, field: string, length: number, example: string): Cyclic {
  const text = fields.text(field);
  const [, first, last = first] = CYCLE.exec(text) ?? [];
  const cycle = { first: Number(first), last: Number(last) };
  if (Object.values(cycle).every((end) => end >= 1 && end <= length)) return cycle;
  if (LOOKS_LIKE_A_DATE.test(text)) {
    const expected = `the column formatted as text, with a range such as ${example}`;
    throw fields.fault(field, "a spreadsheet has turned the range into a date", expected);
  }
  throw fields.fault(field, `not a range of ${field}`, `one number or range from 1 to ${length}, such as ${example}`);
}

function hoursOf(fields: Fields): Hours {
  const [, fromHour, fromMinute, toHour, toMinute] = HOURS.exec(fields.text("hours")) ?? [];
  const from = Number(fromHour) * 60 + Number(fromMinute);
  const to = Number(toHour) * 60 + Number(toMinute) || MINUTES_PER_DAY;
  if (!(from < MINUTES_PER_DAY && to <= MINUTES_PER_DAY)) {
    throw fields.fault("hours", "not a range of hours", "one range such as 10:00-16:00 or 22:00-06:00");
  }
  if (from === to) throw fields.fault("hours", "the range ends where it starts", "an empty cell for the whole day");
  return { from, to };
}
