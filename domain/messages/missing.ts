import { csvLine } from "../csv-output.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy } from "../ordering.ts";
import type { LocalMonth } from "../time/zone.ts";
import { dayOf, joinDays } from "./holdings.ts";

/** Stands in place of a process id: reserve series are checked for completeness, but no run settles them. */
export const RESERVE = "reserve";

export type MissingKind =
  | "values"
  | "annual_value"
  | "reading"
  | "master_data"
  | "schedule"
  | "price"
  | "profile"
  | "reserve"
  | "shared_volumes"
  | "party"
  | "invoice_data";

/** Something that a partner has still to deliver for some days. */
export interface Missing extends Days {
  readonly party: string;
  readonly kind: MissingKind;
  /** The metering point, party, profile or price. */
  readonly subject: string;
  /** Which of the subject's series, if it has several. */
  readonly series: string;
  readonly detail: string;
}

export type MissingCounts = Partial<Record<MissingKind, number>>;

export interface PartyCounts {
  readonly party: string;
  /** How many rows the party's list of missing data has, by kind. */
  readonly counts: MissingCounts;
}

export const MISSING_HEADER = csvLine(["party", "kind", "subject", "series", "from", "to", "detail"]);

export function missingLine({ party, kind, subject, series, from, to, detail }: Missing): string {
  return csvLine([party, kind, subject, series, from, to, detail]);
}

export class MissingTally {
  readonly #byParty = new Map<string, MissingCounts>();

  add({ party, kind }: Missing): void {
    this.merge({ party, counts: { [kind]: 1 } });
  }

  merge({ party, counts }: PartyCounts): void {
    const sums = this.#byParty.get(party) ?? {};
    for (const kind of Object.keys(counts) as MissingKind[]) sums[kind] = (sums[kind] ?? 0) + (counts[kind] ?? 0);
    this.#byParty.set(party, sums);
  }

  all(): PartyCounts[] {
    return sortedBy(this.#byParty, ([party]) => party).map(([party, counts]) => ({ party, counts }));
  }
}

/** The ranges of days whose quarter-hours pass the test. `values` are the month's. */
export function daysWhere(month: LocalMonth, values: Float64Array, holds: (ofDay: Float64Array) => boolean): Days[] {
  const days = month.days.filter(({ offset, length }) => holds(values.subarray(offset, offset + length)));
  return joinDays(days.map(({ date }) => dayOf(date)));
}

export function hasGap(values: Float64Array): boolean {
  return values.includes(Number.NaN);
}

export function hasValue(values: Float64Array): boolean {
  return values.some((value) => !Number.isNaN(value));
}
