import type { WaitingInvoice } from "../domain/runs/run.ts";
import type { LocalDate } from "../domain/time/local-date.ts";
import { PARTITION } from "./partitions.ts";
import type { Key, Table } from "./platform/table.ts";

/** Consecutive numbers of one issuer, all of one day. */
export interface Numbers {
  readonly prefix: string;
  /** The running part of the first. */
  readonly first: number;
  readonly issuedOn: LocalDate;
  /** Absent if each document keeps the date that it was drafted with. */
  readonly dueOn?: LocalDate;
}

export interface BatchName {
  /** The run, or what else the batch is issued for. */
  readonly scope: string;
  /** Says which documents it holds. No two batches of a scope have the same, so nothing is issued twice. */
  readonly id: string;
}

/** Documents of one issuer that get their numbers together. It gains `numbers`, then `issued`, and is otherwise fixed. */
export interface Batch extends BatchName {
  readonly sequence: string;
  readonly prefix: string;
  /** In the reports bucket. It holds the drafts, and later the batch's part of the run's books. */
  readonly folder: string;
  /** What each of its documents bills. */
  readonly bills: readonly string[];
  /** The bills of which no valid document can be made. They are not tried again. */
  readonly voided?: readonly (WaitingInvoice & { readonly bill: string })[];
  /** No bill that was read with these still waits. */
  readonly isLast?: boolean;
  /** The id of the request to cancel or reissue that led to it. */
  readonly amendment?: string;
  readonly numbers?: Numbers;
  readonly issued?: { readonly hasUnprintable: boolean; readonly hasHeldUbl?: boolean };
}

function keyOf({ scope, id }: BatchName): Key {
  return { pk: PARTITION.batches(scope), sk: id };
}

/** Returns the batch that has the name: this one, or one that was faster. */
export async function createBatch(table: Table, batch: Batch): Promise<Batch> {
  return (await table.createOrGet({ ...keyOf(batch), data: batch })).data;
}

export async function findBatch(table: Table, name: BatchName): Promise<Batch | undefined> {
  return (await table.get<Batch>(keyOf(name)))?.data;
}

/** In the order of their ids. */
export async function* batchesIn(table: Table, scope: string, idPrefix?: string): AsyncGenerator<Batch> {
  for await (const { data } of table.query<Batch>(PARTITION.batches(scope), { prefix: idPrefix })) yield data;
}

export async function lastBatchIn(table: Table, scope: string, idPrefix: string): Promise<Batch | undefined> {
  const [last] = await table.all<Batch>(PARTITION.batches(scope), { prefix: idPrefix, descending: true, limit: 1 });
  return last?.data;
}

/** What a batch has once gained stays as it is. */
export function advanceBatch<Field extends "numbers" | "issued">(
  table: Table,
  name: BatchName,
  field: Field,
  value: Required<Batch>[Field],
): Promise<Batch> {
  return table.update<Batch>(keyOf(name), (batch) => {
    if (!batch) throw new Error(`${name.scope} has no batch ${name.id}`);
    return batch[field] ? batch : { ...batch, [field]: value };
  });
}
