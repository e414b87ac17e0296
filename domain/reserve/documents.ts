import { csvCells, csvLine } from "../csv-output.ts";
import { hasGap, hasValue } from "../messages/missing.ts";
import { formatKwh } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import { formatStarts } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";
import { type ProviderMonth, RESERVE_SERIES } from "./provider-month.ts";

export interface ReserveDocument {
  /** Within each recipient's outbox, without a version and an extension. */
  readonly name: string;
  readonly recipients: readonly string[];
  readonly csv: string;
}

export interface ReserveOccasion {
  readonly month: LocalMonth;
  readonly controlAreaOperators: readonly string[];
  /** From its deadline on, a document goes out even if something is missing. */
  readonly isActivatedDue: boolean;
  readonly areSumsDue: boolean;
}

const ACTIVATED_HEADER = csvLine(["provider", "product", "direction", "start", "kwh"]);
const SUMS_HEADER = csvLine(["provider", "grid_operator", "product", "direction", "start", "kwh"]);
const COMPARISON_HEADER = csvLine([
  "provider",
  "product",
  "direction",
  "start",
  "activated_kwh",
  "provided_kwh",
  "difference_kwh",
]);

/** What can be sent of a provider's month: the activated reserve, the sums per grid, and where the two disagree. */
export function* reserveDocuments(reserve: ProviderMonth, occasion: ReserveOccasion): Iterable<ReserveDocument> {
  const { provider, activated, provided } = reserve;
  const { month, controlAreaOperators, isActivatedDue, areSumsDue } = occasion;
  const starts = formatStarts(month);
  const folder = `reserve/${month.month}/${provider}/`;
  const isActivatedReady = activated.some(hasValue) && (isActivatedDue || !activated.some(hasGap));
  if (isActivatedReady) {
    const csv = ACTIVATED_HEADER + rows([provider], starts, (series, cell) => kwhCells(activated[series]?.[cell]));
    yield { name: `${folder}activated`, recipients: [provider], csv };
  }
  if (!areSumsDue && reserve.missingOfProvider().length > 0) return;
  for (const [gridOperator, sums] of reserve.grids) {
    const csv = SUMS_HEADER + rows([provider, gridOperator], starts, (series, cell) => kwhCells(sums[series]?.[cell]));
    const recipients = sortedUnique([...controlAreaOperators, gridOperator, provider]);
    yield { name: `${folder}sums-${gridOperator}`, recipients, csv };
  }
  if (!isActivatedReady) return;
  const differences = rows([provider], starts, (series, cell) => {
    const asked = activated[series]?.[cell] as number;
    const given = provided[series]?.[cell] as number;
    return asked === given ? undefined : kwhCells(asked, given, given - asked);
  });
  const recipients = sortedUnique([...controlAreaOperators, provider]);
  yield { name: `${folder}comparison`, recipients, csv: COMPARISON_HEADER + differences };
}

/** No cells if one of the values is absent, since the list of missing data names it. */
function kwhCells(...milliWh: (number | undefined)[]): string | undefined {
  const present = milliWh.filter((value): value is number => Number.isFinite(value));
  return present.length === milliWh.length ? present.map(formatKwh).join(",") : undefined;
}

function rows(
  leading: readonly string[],
  starts: readonly string[],
  cellsAt: (series: number, cell: number) => string | undefined,
): string {
  const lines = RESERVE_SERIES.flatMap(({ product, direction }, series) => {
    const prefix = csvCells([...leading, product, direction]);
    return starts.map((start, cell) => {
      const cells = cellsAt(series, cell);
      return cells === undefined ? "" : `${prefix},${start},${cells}\n`;
    });
  });
  return lines.join("");
}
