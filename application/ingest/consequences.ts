import type { Replacement } from "../../domain/intake/collector.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { lateDataWarning } from "../../domain/runs/late-data.ts";
import { periodHolding } from "../../domain/runs/process.ts";
import { isReplacedBy, standingVolumes } from "../../domain/sharing/delivered-volumes.ts";
import type { Month } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { Accepted, type LogEntry } from "../../storage/deliveries.ts";
import { readMarketSeries, readReplacements } from "../../storage/market-series.ts";
import type { Table } from "../../storage/platform/table.ts";
import { PROCESSES } from "../processes/registry.ts";
import type { MarketFacts } from "./market-facts.ts";

/** Tells the sender what comes too late to be settled. It is stored all the same. */
export async function warnOfLateData(
  facts: MarketFacts,
  entries: readonly LogEntry[],
  readingMonths: ReadonlySet<Month>,
  problems: Problems,
): Promise<void> {
  const topics = new Map(
    entries.flatMap(({ scope, topics }) => (scope === "standing" ? [] : [[scope, topics] as const])),
  );
  for (const month of readingMonths) topics.set(month, [...(topics.get(month) ?? []), "energy"]);
  const months = sortedUnique(topics.keys());

  for (const month of months) {
    const given = topics.get(month) ?? [];
    const affected = PROCESSES.filter(({ inputs }) => inputs.some((topic) => given.includes(topic)));
    const periods = sortedUnique(affected.map((process) => periodHolding(process, month)));
    const runs = (await Promise.all(periods.map((period) => facts.runs(period)))).flat();
    const message = lateDataWarning(month, given, affected, runs);
    if (message) problems.warn({ message });
  }
}

/** Counts the earlier Flemish rows that a delivery, not yet committed, sweeps away. */
export async function warnOfRemovedRows(
  table: Table,
  replacements: readonly Replacement[],
  zone: Zone,
  problems: Problems,
): Promise<void> {
  const sweeping = replacements.filter((replacement) => replacement.of === "shared");
  const months = sortedUnique(sweeping.flatMap(({ span }) => zone.monthsOf(span)));
  if (months.length === 0) return;
  const accepted = new Accepted(table);
  const earlier = await readReplacements(table, "shared", months, accepted);
  let removed = 0;
  for await (const { key, blocks } of readMarketSeries(table, "shared", months, accepted)) {
    const span = sweeping.find((replacement) => isReplacedBy(key, replacement))?.span;
    if (span) removed += standingVolumes(blocks, earlier, span).filter((value) => !Number.isNaN(value)).length;
  }
  if (removed > 0)
    problems.warn({
      message: `removes ${removed} earlier rows of the same parties between its first and last timestamp, and stands in their place`,
    });
}
