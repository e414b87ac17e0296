import {
  addDays,
  addMonths,
  earlierOf,
  firstDayOf,
  laterOf,
  type Month,
  monthOf,
  monthsOf,
  quarterOf,
} from "../time/local-date.ts";
import type { Days } from "./bill.ts";
import { type Contract, type Cycle, daysOf } from "./contracts.ts";

/** One calendar month, quarter or year. */
export interface CalendarCycle extends Days {
  /** `2024-10`, `2024-Q4` or `2024`. */
  readonly name: string;
  readonly lastMonth: Month;
}

export function cycleHolding(cycle: Cycle, month: Month): CalendarCycle {
  const spanning = (name: string, first: Month, lastMonth: Month): CalendarCycle => {
    return { name, lastMonth, from: firstDayOf(first), to: firstDayOf(addMonths(lastMonth, 1)) };
  };
  if (cycle === "month") return spanning(month, month, month);
  const year = month.slice(0, 4);
  if (cycle === "year") return spanning(year, `${year}-01` as Month, `${year}-12` as Month);
  const [first, , last] = monthsOf(quarterOf(month));
  return spanning(quarterOf(month), first, last);
}

/** The parts of `periods` that lie within `days`. */
export function within<Period extends Days>(periods: readonly Period[], days: Days): Period[] {
  return periods
    .filter(({ from, to }) => from < days.to && days.from < to)
    .map((period) => ({ ...period, from: laterOf(period.from, days.from), to: earlierOf(period.to, days.to) }));
}

/** From the contract's first day within `days` to its last. Undefined if it has none. */
export function billingPeriod({ rows }: Contract, days: Days): Days | undefined {
  const held = daysOf(within(rows, days));
  const [first] = held;
  return first && { from: first.from, to: (held.at(-1) as Days).to };
}

/** The month of its last day. Undefined if it has no day. */
export function lastMonthHeld({ rows }: Contract): Month | undefined {
  const last = daysOf(rows).at(-1);
  return last && monthOf(addDays(last.to, -1));
}

/** Whether the month's run bills the contract, given that it has days in the cycle. */
export function isDue(contract: Contract, month: Month): boolean {
  return cycleHolding(contract.cycle, month).lastMonth === month || lastMonthHeld(contract) === month;
}
