import type { Brand } from "../brand.ts";
import { memoize } from "../memoize.ts";

/** A civil day, `2024-10-27`. Text order is time order. */
export type LocalDate = Brand<string, "LocalDate">;
/** A civil month, `2024-10`. */
export type Month = Brand<string, "Month">;
/** A civil quarter, `2024-Q4`. */
export type Quarter = Brand<string, "Quarter">;

export const DAY_MS = 86_400_000;

/** `Date` is slow, and a run asks about the same few days for every point. */
const DAYS_MEMOIZED = 10_000;

/** Days since 1970-01-01. */
export const dayNumber: (date: LocalDate) => number = memoize((date) => Date.parse(date) / DAY_MS, DAYS_MEMOIZED);

export const dateOfDayNumber: (day: number) => LocalDate = memoize(
  (day) => new Date(day * DAY_MS).toISOString().slice(0, 10) as LocalDate,
  DAYS_MEMOIZED,
);

/** Undefined unless the text is a day that exists. */
export function parseLocalDate(text: string): LocalDate | undefined {
  if (!/^\d{4}-\d{2}-\d{2}$/.test(text)) return undefined;
  const day = dayNumber(text as LocalDate);
  return !Number.isNaN(day) && dateOfDayNumber(day) === text ? (text as LocalDate) : undefined;
}

export function parseMonth(text: string): Month | undefined {
  return /^(19|2\d)\d{2}-(0[1-9]|1[0-2])$/.test(text) ? (text as Month) : undefined;
}

export function parseQuarter(text: string): Quarter | undefined {
  return /^(19|2\d)\d{2}-Q[1-4]$/.test(text) ? (text as Quarter) : undefined;
}

export function addDays(date: LocalDate, days: number): LocalDate {
  return dateOfDayNumber(dayNumber(date) + days);
}

export function daysBetween(from: LocalDate, to: LocalDate): number {
  return dayNumber(to) - dayNumber(from);
}

export function earlierOf(left: LocalDate, right: LocalDate): LocalDate {
  return daysBetween(left, right) > 0 ? left : right;
}

export function laterOf(left: LocalDate, right: LocalDate): LocalDate {
  return daysBetween(left, right) > 0 ? right : left;
}

/** 1 is Monday, 7 is Sunday. */
export function weekdayOf(date: LocalDate): number {
  return new Date(date).getUTCDay() || 7;
}

export function yearOf(period: LocalDate | Month | Quarter): number {
  return Number(period.slice(0, 4));
}

export function monthOf(date: LocalDate): Month {
  return date.slice(0, 7) as Month;
}

export function addMonths(month: Month, count: number): Month {
  const first = Date.UTC(yearOf(month), Number(month.slice(5)) - 1 + count);
  return monthOf(dateOfDayNumber(first / DAY_MS));
}

export function firstDayOf(month: Month): LocalDate {
  return `${month}-01` as LocalDate;
}

export function lastDayOf(month: Month): LocalDate {
  return addDays(firstDayOf(addMonths(month, 1)), -1);
}

/** Every day from `from`, included, to `to`, excluded. */
export function datesBetween(from: LocalDate, to: LocalDate): LocalDate[] {
  const first = dayNumber(from);
  return Array.from({ length: Math.max(0, dayNumber(to) - first) }, (_, offset) => dateOfDayNumber(first + offset));
}

/** Every month from `first` to `last`, both included. */
export function monthsThrough(first: Month, last: Month): Month[] {
  const months: Month[] = [];
  for (let month = first; month <= last; month = addMonths(month, 1)) months.push(month);
  return months;
}

/** The months of the days from `from`, included, to `to`, excluded. */
export function monthsBetween(from: LocalDate, to: LocalDate): Month[] {
  return monthsThrough(monthOf(from), monthOf(addDays(to, -1)));
}

export function quarterOf(month: Month): Quarter {
  return `${yearOf(month)}-Q${Math.ceil(Number(month.slice(5)) / 3)}` as Quarter;
}

export function monthsOf(quarter: Quarter): [Month, Month, Month] {
  const first = addMonths(`${yearOf(quarter)}-01` as Month, (Number(quarter.slice(6)) - 1) * 3);
  return [first, addMonths(first, 1), addMonths(first, 2)];
}
