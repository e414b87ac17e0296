/** Both ends are included. It wraps around if `last` is less than `first`. */
export interface Cyclic {
  readonly first: number;
  readonly last: number;
}

/** Local minutes since midnight, the end excluded. It wraps around if `to` is less than `from`. */
export interface Hours {
  readonly from: number;
  readonly to: number;
}

/** The quarter-hours to which a tariff row is limited. Each part is tested by itself, and an absent one means all. */
export interface Window {
  readonly months?: Cyclic;
  /** Monday is 1. */
  readonly weekdays?: Cyclic;
  readonly hours?: Hours;
}

export const MINUTES_PER_DAY = 1_440;
export const MINUTES_PER_QUARTER_HOUR = 15;

/** Whether a quarter-hour with this local start lies in the window. */
export function isInWindow(
  { months, weekdays, hours }: Window,
  month: number,
  weekday: number,
  minute: number,
): boolean {
  return isInCycle(months, month) && isInCycle(weekdays, weekday) && isInHours(hours, minute);
}

export function coverAllTimes(windows: readonly Window[]): boolean {
  const upTo = (length: number): number[] => Array.from({ length }, (_, index) => index);
  const starts = upTo(MINUTES_PER_DAY / MINUTES_PER_QUARTER_HOUR).map((index) => index * MINUTES_PER_QUARTER_HOUR);
  const coverDay = (month: number, weekday: number): boolean =>
    starts.every((minute) => windows.some((window) => isInWindow(window, month, weekday, minute)));
  return upTo(12).every((month) => upTo(7).every((weekday) => coverDay(month + 1, weekday + 1)));
}

export function windowsOverlap(one: Window, other: Window): boolean {
  const cyclesMeet = (left?: Cyclic, right?: Cyclic): boolean =>
    !left || !right || isInCycle(left, right.first) || isInCycle(right, left.first);
  const hoursMeet = (left?: Hours, right?: Hours): boolean =>
    !left || !right || isInHours(left, right.from) || isInHours(right, left.from);
  return (
    cyclesMeet(one.months, other.months) &&
    cyclesMeet(one.weekdays, other.weekdays) &&
    hoursMeet(one.hours, other.hours)
  );
}

/** As a tariffs file writes it. */
export function notationOf({ months, weekdays, hours }: Window): {
  months?: string;
  weekdays?: string;
  hours?: string;
} {
  return {
    ...(months && { months: cycleText(months) }),
    ...(weekdays && { weekdays: cycleText(weekdays) }),
    ...(hours && { hours: `${clockText(hours.from)}-${clockText(hours.to)}` }),
  };
}

export function describeWindow(window: Window): string {
  return Object.entries(notationOf(window))
    .map(([column, text]) => `${column} ${text}`)
    .join(", ");
}

function isInCycle(cycle: Cyclic | undefined, value: number): boolean {
  if (!cycle) return true;
  const { first, last } = cycle;
  return first <= last ? first <= value && value <= last : first <= value || value <= last;
}

function isInHours(hours: Hours | undefined, minute: number): boolean {
  if (!hours) return true;
  const { from, to } = hours;
  return from < to ? from <= minute && minute < to : from <= minute || minute < to;
}

function cycleText({ first, last }: Cyclic): string {
  return first === last ? String(first) : `${first}-${last}`;
}

function clockText(minutes: number): string {
  const twoDigits = (count: number): string => String(count).padStart(2, "0");
  return `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}
