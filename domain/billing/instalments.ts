import type { Delivered, Delivery } from "../market/delivered.ts";
import type { Validity } from "../market/master-data.ts";
import type { Period } from "../market/timeline.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import {
  addDays,
  addMonths,
  earlierOf,
  type LocalDate,
  lastDayOf,
  laterOf,
  type Month,
  monthOf,
  parseLocalDate,
} from "../time/local-date.ts";
import type { Days, VatRate } from "./bill.ts";
import type { Contract } from "./contracts.ts";
import { billingPeriod, cycleHolding, lastMonthHeld } from "./cycle.ts";

/** A part of a contract's plan. Its first instalment is due on `validFrom`. */
export interface InstalmentRow extends Validity {
  readonly issuer: string;
  readonly contract: string;
  /** EUR without VAT, as decimal text with two decimals. */
  readonly net: string;
  readonly vatRate: VatRate;
  readonly everyMonths: number;
  /** In its file. */
  readonly line: number;
}

export interface Instalment {
  readonly due: LocalDate;
  readonly row: Delivered<InstalmentRow>;
}

/** The instalments that are due within `days`, which must end, in order. None is due on a day on which the contract does not hold. */
export function instalmentsDue(
  contract: { readonly rows: readonly Days[]; readonly instalments: readonly Period<InstalmentRow>[] },
  days: Days,
): Instalment[] {
  const isWithin = (due: LocalDate, { from, to }: Days): boolean => from <= due && due < to;
  return contract.instalments.flatMap((period) =>
    dueDatesBefore(earlierOf(period.to, days.to), period.row.content)
      .filter((due) => isWithin(due, period) && isWithin(due, days) && contract.rows.some((row) => isWithin(due, row)))
      .map((due) => ({ due, row: period.row })),
  );
}

/** In a month that lacks the day, the instalment is due on its last. */
function dueDatesBefore(end: LocalDate, { validFrom, everyMonths }: InstalmentRow): LocalDate[] {
  const dates: LocalDate[] = [];
  for (let month = monthOf(validFrom); month <= monthOf(end); month = addMonths(month, everyMonths)) {
    const due = parseLocalDate(`${month}${validFrom.slice(7)}`) ?? lastDayOf(month);
    if (due < end) dates.push(due);
  }
  return dates;
}

/** A missed instalment is made up for until so long after its billing period. */
const DAYS_TO_CATCH_UP = 31;
/** The longest cycle, and the longest time between two instalments. */
const DAYS_OF_A_LEAP_YEAR = 366;

export interface PlanReview {
  readonly today: LocalDate;
  /** The months that have a billing run. */
  readonly billedMonths: ReadonlySet<string>;
  readonly dayOfArrival: (delivery: Delivery) => LocalDate;
}

/** With the days for which it is paid in advance: up to the next one, or to the end of its billing period. */
export interface OwedInstalment extends Instalment {
  readonly days: Days;
}

/**
 * The instalments that should have an invoice by today. One whose days were over when its plan or contract arrived, or
 * whose cycle is being billed, is left to the periodic invoice.
 */
export function instalmentsOwedBy(contract: Contract, review: PlanReview): OwedInstalment[] {
  const { today, billedMonths, dayOfArrival } = review;
  const from = addDays(today, -DAYS_OF_A_LEAP_YEAR - DAYS_TO_CATCH_UP);
  const all = instalmentsDue(contract, { from, to: addDays(today, DAYS_OF_A_LEAP_YEAR + 1) });
  if (all.length === 0) return [];
  const registeredOn = contract.rows.map(({ row }) => dayOfArrival(row.delivery)).reduce(earlierOf);
  return all.flatMap(({ due, row }, index) => {
    if (due > today || billedMonths.has(monthThatBills(contract, due))) return [];
    const period = billingPeriod(contract, cycleHolding(contract.cycle, monthOf(due))) as Days;
    const days = { from: due, to: earlierOf(all[index + 1]?.due ?? period.to, period.to) };
    const cameTooLate = laterOf(dayOfArrival(row.delivery), registeredOn) >= days.to;
    return cameTooLate || today >= addDays(period.to, DAYS_TO_CATCH_UP) ? [] : [{ due, row, days }];
  });
}

/** Positive if the payer pays. The instalments of a self-billed contract are paid by its issuer. */
export function netOfInstalment({ selfBilled }: Contract, { row }: Instalment): string {
  return selfBilled ? formatEur(-parseEur(row.content.net)) : row.content.net;
}

/** Undefined if the plan has none within a year after `day`. */
export function instalmentAfter(contract: Contract, day: LocalDate): Instalment | undefined {
  const days = { from: addDays(day, 1), to: yearAfter(day) };
  return instalmentsDue(contract, days)[0];
}

/** The first day that `instalmentAfter` does not look at. */
export function yearAfter(day: LocalDate): LocalDate {
  return addDays(day, DAYS_OF_A_LEAP_YEAR + 1);
}

/** The month whose run sets off the instalment of that day. Without a day in the cycle, its own month credits it. */
export function monthThatBills(contract: Contract | undefined, due: LocalDate): Month {
  const cycle = contract && cycleHolding(contract.cycle, monthOf(due));
  if (!contract || !cycle || !billingPeriod(contract, cycle)) return monthOf(due);
  return monthOf(earlierOf(lastDayOf(lastMonthHeld(contract) as Month), lastDayOf(cycle.lastMonth)));
}
