import pMap from "p-map";
import { type LocalDate, laterOf } from "../domain/time/local-date.ts";
import { advanceBatch, type Batch, type BatchName, findBatch, type Numbers } from "./invoice-batches.ts";
import { ONLY, PARTITION } from "./partitions.ts";
import type { Table } from "./platform/table.ts";

/*
 * An issuer's sequence is one item. One conditional write moves it on and says which batches got the numbers that it
 * passed. Whoever moves it next first copies that into those batches. So a crash loses no reservation, and a batch that
 * has no numbers after the copying has never had any.
 */

interface Sequence {
  /** The running part of the next number. */
  readonly next: number;
  /** No later number may have an earlier date. */
  readonly lastIssuedOn?: LocalDate;
  readonly lastReserved: readonly (BatchName & { readonly numbers: Numbers })[];
}

export interface Dating {
  readonly today: LocalDate;
  dueOn(batch: Batch, issuedOn: LocalDate): LocalDate | undefined;
}

const UNUSED: Sequence = { next: 1, lastReserved: [] };
const CONCURRENT_BATCHES = 16;

/** So that a sequence's item stays small. */
export const MOST_RESERVED_AT_ONCE = 100;

/** Gives numbers, in this order, to those of the batches that have none. Returns them all, with their numbers. */
export async function reserveNumbers(
  table: Table,
  sequence: string,
  names: readonly BatchName[],
  dating: Dating,
): Promise<Batch[]> {
  const key = { pk: PARTITION.sequence(sequence), sk: ONLY };
  const concurrency = CONCURRENT_BATCHES;
  for (;;) {
    const seen = (await table.get<Sequence>(key))?.data ?? UNUSED;
    await pMap(seen.lastReserved, (one) => advanceBatch(table, one, "numbers", one.numbers), { concurrency });
    const batches = (await pMap(names, (name) => findBatch(table, name), { concurrency })) as Batch[];
    const unnumbered = batches.filter(({ numbers, bills }) => !numbers && bills.length > 0);
    if (unnumbered.length === 0) return batches;
    const moved = movedOn(seen, unnumbered, dating);
    await table.update<Sequence>(key, (current = UNUSED) => (current.next === seen.next ? moved : current));
  }
}

function movedOn(sequence: Sequence, batches: readonly Batch[], { today, dueOn }: Dating): Sequence {
  const issuedOn = laterOf(today, sequence.lastIssuedOn ?? today);
  let next = sequence.next;
  const lastReserved = batches.map((batch) => {
    const numbers = { prefix: batch.prefix, first: next, issuedOn, dueOn: dueOn(batch, issuedOn) };
    next += batch.bills.length;
    return { scope: batch.scope, id: batch.id, numbers };
  });
  return { next, lastIssuedOn: issuedOn, lastReserved };
}

/** Lets a sequence go on from numbers that were drawn before it was stored. It leaves a stored one as it is. */
export async function continueSequence(
  table: Table,
  sequence: string,
  next: number,
  lastIssuedOn?: LocalDate,
): Promise<void> {
  const data: Sequence = { next, lastIssuedOn, lastReserved: [] };
  await table.createOrGet({ pk: PARTITION.sequence(sequence), sk: ONLY, data });
}

/** The sequence that a prefix belongs to, if any. */
export async function ownerOfPrefix(table: Table, prefix: string): Promise<string | undefined> {
  return (await table.get<string>({ pk: PARTITION.prefix(prefix), sk: ONLY }))?.data;
}

/** A prefix belongs for ever to the first sequence that claims it. Returns that one. */
export async function claimPrefix(table: Table, prefix: string, sequence: string): Promise<string> {
  return (await table.createOrGet({ pk: PARTITION.prefix(prefix), sk: ONLY, data: sequence })).data;
}
