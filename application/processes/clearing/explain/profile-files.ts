import { compareDeliveries, type Delivered, type Delivery } from "../../../../domain/market/delivered.ts";
import { type Layer, winningLayer } from "../../../../domain/series/layers.ts";
import type { Month } from "../../../../domain/time/local-date.ts";
import type { QuarterHour } from "../../../../domain/time/quarter-hour.ts";
import { readMarketSeries } from "../../../../storage/market-series.ts";
import { readTypicalDays } from "../../../../storage/registers.ts";
import type { Calculation } from "../../../calculation/calculation.ts";

/** What a version pinned of one load profile. */
export interface ProfileFiles {
  readonly table?: Delivered<unknown>;
  readonly dated: readonly Layer[];
}

export async function readProfileFiles(
  { platform, pinned }: Calculation,
  months: readonly Month[],
): Promise<Map<string, ProfileFiles>> {
  const tables = await readTypicalDays(platform.table, pinned);
  const files = new Map<string, ProfileFiles>([...tables].map(([profile, table]) => [profile, { table, dated: [] }]));
  for await (const { key, blocks } of readMarketSeries(platform.table, "profile", months, pinned)) {
    files.set(key.profile, { table: tables.get(key.profile), dated: blocks });
  }
  return files;
}

/** Dated values count if they came after the table. */
export function profileSourceAt({ table, dated }: ProfileFiles, at: QuarterHour): Delivery[] {
  const later = dated.filter(({ delivery }) => !table || compareDeliveries(delivery, table.delivery) >= 0);
  const source = winningLayer(later, at) ?? table;
  return source ? [source.delivery] : [];
}
