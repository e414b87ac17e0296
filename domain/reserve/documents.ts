import { csvCells, csvLine } from "../csv-output.ts";
import { hasGap, hasValue } from "../messages/missing.ts";
import { formatKwh } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import { formatStarts } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";
import { type ProviderMonth, RESERVE_SERIES, type ReserveValues } from "./provider-month.ts";

export interface ReserveDocument {
  /** Within each recipient's outbox, without a version and an extension. */
  readonly name: string;
  readonly recipients: readonly string[];
  readonly csv: string;
  /** Whether it is complete, or its deadline has come. */
  readonly isReady: boolean;
}

export interface ReserveOccasion {
  readonly month: LocalMonth;
  readonly controlAreaOperators: readonly string[];
  readonly isActivatedDue: boolean;
  readonly isProviderDue: boolean;
  readonly areSumsDue: boolean;
}

const SERIES_COLUMNS = ["product", "direction", "start"];
const TOTAL_HEADER = csvLine(["provider", ...SERIES_COLUMNS, "kwh"]);
const POINT_HEADER = csvLine(["provider", "metering_point", ...SERIES_COLUMNS, "kwh"]);
const SUMS_HEADER = csvLine(["provider", "grid_operator", ...SERIES_COLUMNS, "kwh"]);
const COMPARED = ["activated", "provided", "difference", "points", "other_points", "stated_total"];
const COMPARISON_HEADER = csvLine(["provider", ...SERIES_COLUMNS, ...COMPARED.map((name) => `${name}_kwh`)]);

/** What is sent in place of a document whose data has all been withdrawn: its header alone. */
export function emptiedCsv(name: string): string {
  const kind = name.split("/")[3] ?? "";
  if (kind.startsWith("points-")) return POINT_HEADER;
  if (kind.startsWith("sums-")) return SUMS_HEADER;
  return kind === "comparison" ? COMPARISON_HEADER : TOTAL_HEADER;
}

/** All that there is of a provider's month, one document at a time. */
export function* reserveDocuments(reserve: ProviderMonth, occasion: ReserveOccasion): Iterable<ReserveDocument> {
  const { provider, activated, aggregates } = reserve;
  const { month, controlAreaOperators, isActivatedDue, isProviderDue, areSumsDue } = occasion;
  const starts = formatStarts(month);
  const folder = `reserve/${month.month}/${provider}/`;
  const csvOf = (header: string, leading: readonly string[], values: ReserveValues): string =>
    header + rows([provider, ...leading], starts, (series, cell) => kwhCell(values[series]?.[cell]));
  function* total(
    name: string,
    values: ReserveValues,
    to: readonly string[],
    isDue: boolean,
  ): Iterable<ReserveDocument> {
    if (!values.some(hasValue)) return;
    const isReady = isDue || !values.some(hasGap);
    yield { name: `${folder}${name}`, recipients: sortedUnique(to), csv: csvOf(TOTAL_HEADER, [], values), isReady };
  }
  const gridOperators = reserve.grids.map(([id]) => id);
  yield* total("activated", activated, [provider], isActivatedDue);
  yield* total("total", aggregates.total, [...gridOperators, ...controlAreaOperators], isProviderDue);
  yield* total("other-points", aggregates.other_points, controlAreaOperators, isProviderDue);
  for (const { meteringPoint, gridOperator, values, isComplete } of reserve.pointsInGrids()) {
    const name = `${folder}points-${gridOperator}/${meteringPoint}`;
    const csv = csvOf(POINT_HEADER, [meteringPoint], values);
    yield { name, recipients: [gridOperator], csv, isReady: isProviderDue || isComplete };
  }
  const isReady = areSumsDue || reserve.missingOfPoints().length === 0;
  for (const [gridOperator, sums] of reserve.grids) {
    const recipients = sortedUnique([...controlAreaOperators, gridOperator, provider]);
    yield { name: `${folder}sums-${gridOperator}`, recipients, csv: csvOf(SUMS_HEADER, [gridOperator], sums), isReady };
  }
  if (!activated.some(hasValue)) return;
  yield {
    name: `${folder}comparison`,
    recipients: sortedUnique([...controlAreaOperators, provider]),
    csv: COMPARISON_HEADER + rows([provider], starts, (series, cell) => disagreementAt(reserve, series, cell)),
    isReady: isReady && (isActivatedDue || !activated.some(hasGap)),
  };
}

/** No cells if what was provided is what was activated, and the provider's total is the sum of its points. */
function disagreementAt(reserve: ProviderMonth, series: number, cell: number): string | undefined {
  const at = (values: ReserveValues): number => values[series]?.[cell] as number;
  const asked = at(reserve.activated);
  const points = at(reserve.provided);
  const others = at(reserve.aggregates.other_points);
  const stated = at(reserve.aggregates.total);
  const given = points + (others || 0);
  const differs = (figure: number, from: number): boolean => !Number.isNaN(figure) && figure !== from;
  if (!differs(asked, given) && !differs(stated, points)) return undefined;
  return [asked, given, given - asked, points, others, stated].map((milliWh) => kwhCell(milliWh) ?? "").join(",");
}

/** No cell for an absent value, since the list of missing data names it. */
function kwhCell(milliWh: number | undefined): string | undefined {
  return milliWh === undefined || Number.isNaN(milliWh) ? undefined : formatKwh(milliWh);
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
