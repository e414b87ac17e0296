import type { SharedKey } from "../../domain/market/records.ts";
import { referencesOfSeries } from "../../domain/market/references.ts";
import { daysWithin } from "../../domain/market/timeline.ts";
import { daysOfMonth } from "../../domain/messages/holdings.ts";
import { daysWhere, hasGap, hasValue, type Missing } from "../../domain/messages/missing.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { parseDecimal } from "../../domain/numbers/decimal.ts";
import { KWH_DECIMALS } from "../../domain/numbers/energy.ts";
import { sortedBy, sortedUnique } from "../../domain/ordering.ts";
import { isUnbalancedAt } from "../../domain/reconciliation/blocking.ts";
import { hasVolume, Pool } from "../../domain/reconciliation/pool.ts";
import { overlay } from "../../domain/series/layers.ts";
import { standingVolumes } from "../../domain/sharing/delivered-volumes.ts";
import { isAustrian } from "../../domain/sharing/engine/share.ts";
import { membershipPeriods } from "../../domain/sharing/memberships.ts";
import { addMonths, type Month, monthsOf, quarterOf } from "../../domain/time/local-date.ts";
import { shift } from "../../domain/time/quarter-hour.ts";
import type { LocalMonth } from "../../domain/time/zone.ts";
import { readMarketSeries, readReplacements } from "../../storage/market-series.ts";
import { controlAreaOf, type LiveMarket } from "../market/live-market.ts";
import { addParties, type NamedParties, partyGaps } from "./missing-parties.ts";

/* What a reconciliation lacks for one month of its quarter. */

interface Volumes {
  readonly key: SharedKey;
  /** Per quarter-hour of the month. NaN is no row. */
  readonly milliWh: Float64Array;
}

export function isFlemishMember({ memberships }: PointData, month: LocalMonth): boolean {
  return membershipPeriods(memberships).some(
    (period) => !isAustrian(period.row.content.method) && daysWithin(month, period),
  );
}

/** The grid operators that have rows for the month. Their members' own values are not needed. */
export async function gridsWithVolumes(market: LiveMarket, month: Month): Promise<Set<string>> {
  const grids = new Set<string>();
  for await (const { key } of volumesOf(market, month)) grids.add(key.gridOperator);
  return grids;
}

/** `ofMembers` are the parties of the members whose grid operator has no rows, and whose sharing is calculated here. */
export async function missingVolumes(market: LiveMarket, name: Month, ofMembers: NamedParties): Promise<Missing[]> {
  const month = market.zone.month(name);
  const named: NamedParties = new Map(ofMembers);
  const pools = new Map<string, { pool: Pool; grids: Set<string> }>();
  for await (const { key, milliWh } of volumesOf(market, name)) {
    const entry = pools.get(key.dcpType) ?? {
      pool: new Pool(key.dcpType, "1", month.length),
      grids: new Set<string>(),
    };
    entry.pool.add(key.supplier, key.direction, 0, milliWh);
    entry.grids.add(key.gridOperator);
    pools.set(key.dcpType, entry);
    addParties(named, referencesOfSeries(key));
  }
  const references = [...named.values()];
  const idsOf = (role: string): Set<string> => new Set(references.flatMap(({ to, id }) => (to === role ? [id] : [])));
  const absent = await absentFiles(market, name, idsOf("grid_operator"));
  // Until all volumes are there, neither their balance nor the quarter-hours that need a price are known.
  const isWhole = pools.size > 0 && absent.length === 0 && ofMembers.size === 0;
  const sorted = sortedBy(pools.values(), ({ pool }) => pool.dcpType);
  const needsPrice = (offset: number): boolean => !isWhole || sorted.some(({ pool }) => hasVolume(pool.total, offset));
  return [
    ...absent,
    ...(isWhole ? sorted.flatMap(({ pool, grids }) => unbalanced(market, month, pool, grids)) : []),
    ...(await missingPrices(market, month, needsPrice)),
    ...partyGaps(market.parties, name, references, idsOf("supplier")),
  ];
}

/** The series that have a row in the month. */
async function* volumesOf({ platform, accepted, zone, config }: LiveMarket, month: Month): AsyncGenerator<Volumes> {
  const marks = config.sharing.timestampMarks === "end" ? 1 : 0;
  const { start, end } = zone.month(month);
  const stamped = { start: shift(start, marks), end: shift(end, marks) };
  const months = zone.monthsOf(stamped);
  const replacements = await readReplacements(platform.table, "shared", months, accepted);
  for await (const { key, blocks } of readMarketSeries(platform.table, "shared", months, accepted)) {
    const milliWh = standingVolumes(blocks, replacements, stamped);
    if (hasValue(milliWh)) yield { key, milliWh };
  }
}

/** A grid operator owes rows if it has named a sender for them, or has some for the month before or in the quarter. */
async function absentFiles(market: LiveMarket, month: Month, present: ReadonlySet<string>): Promise<Missing[]> {
  const others = sortedUnique([addMonths(month, -1), ...monthsOf(quarterOf(month))]).filter((one) => one !== month);
  const owing = await Promise.all(others.map((other) => gridsWithVolumes(market, other)));
  const row = { kind: "shared_volumes", series: "", detail: "no aggregation file", ...daysOfMonth(month) } as const;
  const naming = [...market.parties.values()].flatMap(({ id, aggregationSender }) => (aggregationSender ? [id] : []));
  return sortedUnique([...naming, ...owing.flatMap((grids) => [...grids])])
    .filter((grid) => !present.has(grid))
    .flatMap((grid) => sendersFor(market, grid).map((party) => ({ party, subject: grid, ...row })));
}

/** Files come per supplier, so an absent one shows only in the sums. It may be that of any grid operator in them. */
function unbalanced(market: LiveMarket, month: LocalMonth, pool: Pool, grids: ReadonlySet<string>): Missing[] {
  const tolerance = parseDecimal(market.config.sharing.toleranceKwhPerRow, KWH_DECIMALS) ?? 0;
  const days = daysWithGap(month, (offset) => isUnbalancedAt(pool, offset, tolerance));
  const detail = "injection and offtake of all grids do not balance, so a supplier's file is absent or wrong";
  const row = { kind: "shared_volumes", series: pool.dcpType, detail } as const;
  return sortedUnique(grids).flatMap((grid) =>
    sendersFor(market, grid).flatMap((party) => days.map((range) => ({ party, subject: grid, ...row, ...range }))),
  );
}

async function missingPrices(
  market: LiveMarket,
  month: LocalMonth,
  isNeeded: (offset: number) => boolean,
): Promise<Missing[]> {
  const all = await Array.fromAsync(readMarketSeries(market.platform.table, "price", [month.month], market.accepted));
  const { values } = overlay(all.find(({ key }) => key.price === "reference")?.blocks ?? [], month.start, month.length);
  const days = daysWithGap(month, (offset) => Number.isNaN(values[offset]) && isNeeded(offset));
  const row = { kind: "price", subject: "reference", series: "", detail: "prices are absent on each day" } as const;
  return controlAreaOf(market).flatMap((party) => days.map((range) => ({ party, ...row, ...range })));
}

function daysWithGap(month: LocalMonth, isGap: (offset: number) => boolean): Pick<Missing, "from" | "to">[] {
  const marked = Float64Array.from({ length: month.length }, (_, offset) => (isGap(offset) ? Number.NaN : 0));
  return daysWhere(month, marked, hasGap);
}

function sendersFor({ parties }: LiveMarket, grid: string): string[] {
  return sortedUnique([grid, parties.get(grid)?.aggregationSender ?? grid]);
}
