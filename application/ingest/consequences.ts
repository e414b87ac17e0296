import type { Replacement } from "../../domain/intake/collector.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { familyOf, type Run } from "../../domain/runs/run.ts";
import { isReplacedBy, standingVolumes } from "../../domain/sharing/delivered-volumes.ts";
import { type Month, quarterOf } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { Accepted, type LogEntry } from "../../storage/deliveries.ts";
import { readMarketSeries, readReplacements } from "../../storage/market-series.ts";
import type { Table } from "../../storage/platform/table.ts";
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
  if (months.length === 0) return;
  const runs = await facts.runs(
    months.length === 1 && !topics.get(months[0] as Month)?.some(isReconciled) ? months[0] : undefined,
  );
  const isCleared = (process: Run["process"], period: string): boolean =>
    runs.some((run) => run.process === process && run.period === period && run.cleared);
  for (const month of months) {
    const given = topics.get(month) ?? [];
    const isClosed =
      isCleared("second-clearing", month) &&
      given.some((topic) => ["energy", "community", "schedule", "imbalance"].includes(topic));
    const isFinal = isCleared("reconciliation-2", quarterOf(month)) && given.some(isReconciled);
    const isPublished = runs.some(
      (run) => run.period === month && familyOf(run.process) === "clearing" && run.versions.length > 0,
    );
    if (isClosed || isFinal) {
      problems.warn({ message: `${month} is closed: the data for it is kept, but will not be settled` });
    } else if (isPublished && given.some((topic) => topic === "schedule" || topic === "imbalance")) {
      problems.warn({
        message:
          `the schedules and prices of ${month} froze when its first clearing was published: ` +
          "these are kept, but left out unless an upheld objection reopens them",
      });
    }
  }
}

function isReconciled(topic: string): boolean {
  return topic === "shared" || topic === "reference";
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
