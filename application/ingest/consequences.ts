import type { Batch } from "../../domain/intake/collector.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import type { MeterReading } from "../../domain/market/records.ts";
import type { Replacement } from "../../domain/market/replacement.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import {
  billedMonthsWarnings,
  lateDataWarnings,
  outdatedVersionWarnings,
  processesUsing,
} from "../../domain/runs/late-data.ts";
import { periodHolding } from "../../domain/runs/process.ts";
import type { Run } from "../../domain/runs/run.ts";
import { isReplacedBy, standingVolumes } from "../../domain/sharing/delivered-volumes.ts";
import type { LocalDate, Month } from "../../domain/time/local-date.ts";
import { monthsBetween } from "../../domain/time/local-date.ts";
import { daysOfPeriod } from "../../domain/time/period.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { Accepted, type LogEntry } from "../../storage/deliveries.ts";
import { readMarketSeries, readReplacements } from "../../storage/market-series.ts";
import type { Table } from "../../storage/platform/table.ts";
import { processNamed } from "../processes/lookup.ts";
import { PROCESSES } from "../processes/registry.ts";
import type { MarketFacts } from "./market-facts.ts";

export type ReadPeriod = Pick<MeterReading, "meteringPoint" | "from" | "to">;

/** The dates that a delivery's readings, master data and memberships affect. */
export class RecordReach {
  readonly readingMonths = new Set<Month>();
  /** Those in which a reading stands for the interval or daily values of a point that has such. */
  readonly valueMonths = new Set<Month>();
  /** The earliest day from which the delivery changes master data or memberships. */
  rowsFrom: LocalDate | undefined;

  /** `ofIndexes` are the days that the batch's lone indexes bear on. */
  add({ records }: Batch, known: ReadonlyMap<string, PointData>, ofIndexes: readonly ReadPeriod[]): void {
    const addPeriod = ({ meteringPoint, from, to }: ReadPeriod): void => {
      if (!from) return;
      const hasValues = known.get(meteringPoint)?.rows.some(({ content }) => content.metering !== "annual");
      for (const month of monthsBetween(from, to)) (hasValues ? this.valueMonths : this.readingMonths).add(month);
    };
    for (const period of ofIndexes) if (period.from !== period.to) addPeriod(period);
    for (const { record } of records) {
      if (record.type === "reading") addPeriod(record.reading);
      else if (record.type === "meteringPoint" || record.type === "membership") {
        if (!this.rowsFrom || record.row.validFrom < this.rowsFrom) this.rowsFrom = record.row.validFrom;
      }
    }
  }
}

/** Tells the sender what comes too late for a published version. It is stored all the same. */
export async function warnOfLateData(
  facts: MarketFacts,
  entries: readonly LogEntry[],
  { readingMonths, valueMonths, rowsFrom }: RecordReach,
  problems: Problems,
  now: Date,
): Promise<void> {
  const topics = new Map(
    entries.flatMap(({ scope, topics }) => (scope === "standing" ? [] : [[scope, topics] as const])),
  );
  for (const month of valueMonths) topics.set(month, [...(topics.get(month) ?? []), "energy"]);
  const warnings = new Set<string>();
  const reached: Run[] = [];
  for (const month of sortedUnique([...topics.keys(), ...readingMonths])) {
    const data = { month, topics: topics.get(month) ?? [], hasReadings: readingMonths.has(month) };
    const affected = processesUsing(PROCESSES, data);
    const periods = sortedUnique(affected.map((process) => periodHolding(process, month)));
    const runs = (await Promise.all(periods.map((period) => facts.runs(period)))).flat();
    for (const warning of lateDataWarnings(data, affected, runs, now)) warnings.add(warning);
    reached.push(...runs.filter(({ process }) => affected.some(({ id }) => id === process)));
  }
  if (rowsFrom) {
    const runs = (await facts.runs(undefined)).filter(({ period }) => daysOfPeriod(period).last >= rowsFrom);
    for (const warning of outdatedVersionWarnings(runs, now)) warnings.add(warning);
    reached.push(...runs);
  }
  for (const message of [...warnings, ...billedMonthsWarnings(reached.filter(billsContracts))])
    problems.warn({ message });
}

export function billsContracts({ process }: Run): boolean {
  return processNamed(process).inputs.includes("billing");
}

/** Warns of how many earlier Flemish rows a delivery will remove. Call it before the commit. */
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
