import type { Flow } from "../market/master-data.ts";
import { nameFirst } from "../naming.ts";
import { formatKwh, totalOf } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import { formatQuarterHour, lengthOf, type Span, spansWhere } from "../time/quarter-hour.ts";
import { hasVolume, type Pool } from "./pool.ts";

const MOST_RANGES_NAMED = 10;
const MOST_SUPPLIERS_NAMED = 50;

export function isUnbalancedAt(pool: Pool, offset: number, toleranceMilliWhPerRow: number): boolean {
  const difference = (pool.total.generation[offset] as number) - (pool.total.consumption[offset] as number);
  return Math.abs(difference) > toleranceMilliWhPerRow * (pool.rows[offset] as number);
}

/** Why a DCP type blocks the run, if its BR3 and BR4 differ by more than rounding explains. */
export function imbalanceFault(pool: Pool, span: Span, toleranceMilliWhPerRow: number): string | undefined {
  const isUnbalanced = (offset: number): boolean => isUnbalancedAt(pool, offset, toleranceMilliWhPerRow);
  const ranges = spansWhere(span, isUnbalanced);
  if (ranges.length === 0) return undefined;
  const side = (direction: Flow): string => {
    const milliWh = totalOf(pool.total[direction].filter((_, offset) => isUnbalanced(offset)));
    const suppliers = suppliersIn(pool, direction, isUnbalanced);
    return `${formatKwh(milliWh)} kWh${suppliers.length > 0 ? ` (${nameSuppliers(suppliers)})` : ""}`;
  };
  return (
    `DCP type ${pool.dcpType || "(none)"} does not balance in ${nameRanges(ranges)}. ` +
    `There, injection (BR3) is ${side("generation")} and offtake (BR4) is ${side("consumption")}. ` +
    "Ask the grid operators for the missing or corrected aggregation files."
  );
}

/** A quarter-hour in which nothing was shared needs no price. */
export function priceFault(pools: readonly Pool[], span: Span, prices: Float64Array): string | undefined {
  const lacksPrice = (offset: number): boolean => Number.isNaN(prices[offset]);
  const ranges = spansWhere(
    span,
    (offset) => lacksPrice(offset) && pools.some((pool) => hasVolume(pool.total, offset)),
  );
  if (ranges.length === 0) return undefined;
  const suppliers = pools.flatMap((pool) => [
    ...suppliersIn(pool, "generation", lacksPrice),
    ...suppliersIn(pool, "consumption", lacksPrice),
  ]);
  return (
    `There is no reference price for ${nameRanges(ranges)}. ` +
    `The shared volumes of ${nameSuppliers(suppliers)} cannot be valued. Upload the missing reference prices.`
  );
}

function suppliersIn(pool: Pool, direction: Flow, concerns: (offset: number) => boolean): string[] {
  return [...pool.bySupplier]
    .filter(([, volumes]) => volumes[direction].some((milliWh, offset) => milliWh > 0 && concerns(offset)))
    .map(([supplier]) => supplier);
}

function nameSuppliers(suppliers: readonly string[]): string {
  const ids = sortedUnique(suppliers);
  return `${ids.length === 1 ? "supplier" : "suppliers"} ${nameFirst(ids, MOST_SUPPLIERS_NAMED)}`;
}

function nameRanges(ranges: readonly Span[]): string {
  const count = ranges.reduce((sum, range) => sum + lengthOf(range), 0);
  const names = ranges.map((range) => `${formatQuarterHour(range.start)} to ${formatQuarterHour(range.end)}`);
  return `${count} ${count === 1 ? "quarter-hour" : "quarter-hours"}: ${nameFirst(names, MOST_RANGES_NAMED)}`;
}
