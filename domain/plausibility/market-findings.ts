import type { Delivered } from "../market/delivered.ts";
import type { ScheduleKey, SharedKey } from "../market/records.ts";
import type { Finding } from "../metering/findings.ts";
import { type Block, describeSeries } from "../series/block.ts";
import { addMonths } from "../time/local-date.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";
import { blocksYardstick, compare } from "./comparison.ts";
import { levelOf } from "./level.ts";
import { outliersOf } from "./outliers.ts";
import type { Thresholds } from "./thresholds.ts";

interface MarketMonth {
  readonly key: ScheduleKey | SharedKey;
  readonly month: LocalMonth;
  /** Those that stand in the month. */
  readonly values: Float64Array;
  /** With those of the month before. */
  readonly blocks: readonly Delivered<Block>[];
}

/** Holds a month of a schedule or of Flemish rows against itself and against the month before. */
export function marketSeriesFindings(given: MarketMonth, thresholds: Thresholds, zone: Zone): Finding[] {
  const { key, month, values, blocks } = given;
  const step = "quarter_hour";
  const level = levelOf({ step, values });
  const earlier = blocksYardstick(blocks.filter(({ content }) => content.month === addMonths(month.month, -1)));
  const span = { start: month.start, end: month.end };
  const doubt =
    outliersOf({ key, month: month.month, step, first: month.start, values, level }, thresholds, zone) ??
    (earlier && compare({ key, span, level }, earlier, thresholds));
  if (!doubt) return [];
  const party = key.kind === "schedule" ? key.balanceGroup : key.gridOperator;
  const kind = key.kind === "schedule" ? "implausible_schedule" : doubt.kind;
  return [{ ...doubt, kind, party, direction: key.direction, detail: `${describeSeries(key)}: ${doubt.detail}` }];
}
