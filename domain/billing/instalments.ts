import type { Delivered } from "../market/delivered.ts";
import type { Validity } from "../market/master-data.ts";
import type { Period } from "../market/timeline.ts";
import { addMonths, earlierOf, type LocalDate, lastDayOf, monthOf, parseLocalDate } from "../time/local-date.ts";
import type { Days, VatRate } from "./bill.ts";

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
