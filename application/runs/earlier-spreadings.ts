import pMap from "p-map";
import type { MarketConfig } from "../../domain/market/config.ts";
import { type Variants, variantsOf } from "../../domain/metering/kept-variants.ts";
import { latestVersion, type Run } from "../../domain/runs/run.ts";
import type { Month } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listRuns } from "../../storage/runs.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import { type PinnedSpreading, readPins } from "../calculation/pins.ts";
import { processNamed } from "../processes/lookup.ts";

/**
 * The variants by which other months have spread readings, in the order of calculation. This run's own earlier versions
 * count only once another month has built on them, so a wrong setting can be mended until then.
 * `sent` is how aggregates were spread, which counts for the months that have no such run.
 */
export async function earlierSpreadings(
  { table, reports }: Platform,
  run: Pick<Run, "process" | "period">,
  { clearing }: MarketConfig,
  sent: readonly PinnedSpreading[] = [],
): Promise<PinnedSpreading[] | undefined> {
  const { usesReadings, billing } = processNamed(run.process);
  // Issuers bill by variant a alone.
  if (!usesReadings || billing?.byIssuers) return undefined;
  // A provisional run binds nobody, since it is calculated again on its date.
  const others = (await listRuns(table)).filter(
    ({ period, process, provisionalUntil }) => process === run.process && period !== run.period && !provisionalUntil,
  );
  const spreadingsOf = async (other: Run): Promise<PinnedSpreading[]> => {
    const version = latestVersion(other);
    if (!version) return [];
    const { period, config, pinnedAt, epoch = 0, earlierSpreadings = [] } = await readPins(reports, version.folder);
    return [...earlierSpreadings, { month: period as Month, ...variantsOf(config.clearing), pinnedAt, epoch }];
  };
  const published = (await pMap(others, spreadingsOf, { concurrency: CONCURRENT_READS })).flat();
  const months = new Set([run.period, ...published.map(({ month }) => month)]);
  const all = [...published, ...sent.filter(({ month }) => !months.has(month))];
  const textOf = ({ variant, byGrid }: Variants): string => JSON.stringify([variant, byGrid]);
  if (all.every((one) => textOf(one) === textOf(variantsOf(clearing)))) return undefined;
  const distinct = new Map(all.map((one) => [`${one.month}#${one.epoch}`, one]));
  return [...distinct.values()].sort(
    (left, right) => left.epoch - right.epoch || Date.parse(left.pinnedAt) - Date.parse(right.pinnedAt),
  );
}
