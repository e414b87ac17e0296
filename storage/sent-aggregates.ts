import type { AggregateKey } from "../domain/clearing/aggregate-sums.ts";
import type { EarlierSpreading } from "../domain/metering/kept-variants.ts";
import type { Month } from "../domain/time/local-date.ts";
import { PARTITION } from "./partitions.ts";
import type { Table } from "./platform/table.ts";

export interface HeldGrid {
  readonly gridOperator: string;
  readonly reason: string;
}

/** The last calculation of a month's aggregates for one process. */
export interface SentAggregates {
  readonly process: string;
  readonly month: Month;
  /** Marks of the data that it was made from: of all that bears on the month, and of the month's own values. */
  readonly mark: string;
  readonly valuesMark: string;
  readonly held: readonly HeldGrid[];
  /** Set if it spread readings. */
  readonly spreading?: EarlierSpreading & { readonly epoch: number };
}

/** What has ever been sent of a grid's month, so that whatever is emptied later can be followed by zeros. */
export interface SentGrid {
  readonly gridOperator: string;
  readonly keys: readonly AggregateKey[];
  readonly processes: readonly string[];
  readonly localPlayers: readonly string[];
}

export async function listSentAggregates(table: Table): Promise<SentAggregates[]> {
  return (await table.all<SentAggregates>(PARTITION.aggregates)).map(({ data }) => data);
}

export async function saveSentAggregates(table: Table, data: SentAggregates): Promise<void> {
  await table.putMany([{ pk: PARTITION.aggregates, sk: `${data.month}#${data.process}`, data }]);
}

export async function listSentGrids(table: Table, month: Month): Promise<SentGrid[]> {
  return (await table.all<SentGrid>(PARTITION.sentGrids(month))).map(({ data }) => data);
}

export function changeSentGrid(
  table: Table,
  month: Month,
  gridOperator: string,
  change: (sent: SentGrid) => SentGrid,
): Promise<SentGrid> {
  const unsent: SentGrid = { gridOperator, keys: [], processes: [], localPlayers: [] };
  return table.update<SentGrid>({ pk: PARTITION.sentGrids(month), sk: gridOperator }, (sent = unsent) => change(sent));
}
