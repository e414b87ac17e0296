import { NotFound } from "../domain/refusal.ts";
import type { Run } from "../domain/runs/run.ts";
import { periodOfRunId } from "../domain/runs/run.ts";
import type { Period } from "../domain/time/period.ts";
import { PARTITION } from "./partitions.ts";
import { PREVIEW_PREFIX } from "./platform/resources.ts";
import type { Key, Table } from "./platform/table.ts";

/** The key is the run's place in its period, so two runs can never both follow one. */
function keyOf({ id, previewOf, period, family, position }: Run): Key {
  if (previewOf) return { pk: PARTITION.previews, sk: id };
  return { pk: PARTITION.runs, sk: `${period}#${family}#${String(position).padStart(4, "0")}` };
}

type StoredRun = Omit<Run, "family" | "isBilled"> & Partial<Run>;

/** Up to format 2 only the key named the family, and every family but sharing was billed. */
function runOf({ sk }: Key, stored: StoredRun): Run {
  const family = sk.split("#")[1] as string;
  return stored.family ? (stored as Run) : { ...stored, family, isBilled: family !== "sharing" };
}

/** By period, then in the order in which they follow each other. */
export async function listRuns(table: Table, period?: Period): Promise<Run[]> {
  const items = await table.all<StoredRun>(PARTITION.runs, { prefix: period && `${period}#` });
  return items.map((item) => runOf(item, item.data));
}

/** The last `limit` runs, in the order of `listRuns`. */
export async function latestRuns(table: Table, limit: number): Promise<Run[]> {
  const items = await table.all<StoredRun>(PARTITION.runs, { descending: true, limit });
  return items.map((item) => runOf(item, item.data)).reverse();
}

export async function getRun(table: Table, id: string): Promise<Run> {
  const period = periodOfRunId(id);
  const all = id.startsWith(PREVIEW_PREFIX) ? await listPreviews(table, id) : period && (await listRuns(table, period));
  const named = all?.filter((one) => one.id === id) ?? [];
  const run = named.find(({ dropped }) => !dropped) ?? named[0];
  if (!run) throw new NotFound(`There is no run "${id}". A run is named like first-clearing-2024-10.`);
  return run;
}

export async function listPreviews(table: Table, prefix?: string): Promise<Run[]> {
  return (await table.all<Run>(PARTITION.previews, { prefix })).map(({ data }) => data);
}

export function deletePreviews(table: Table, previews: readonly Run[]): Promise<void> {
  return table.deleteMany(previews.map(keyOf));
}

/** Returns the run that has the place: this one, or one that was faster. A dropped run gives its place up. */
export async function createRun(table: Table, run: Run): Promise<Run> {
  const key = keyOf(run);
  return runOf(key, await table.update<Run>(key, (stored) => (!stored || stored.dropped ? run : stored)));
}

export function changeRun(table: Table, run: Run, change: (current: Run) => Run): Promise<Run> {
  const key = keyOf(run);
  return table.update<Run>(key, (stored = run) => {
    if (stored.id !== run.id) throw new NotFound(`${run.id} has ended, and ${stored.id} has taken its place.`);
    return change(runOf(key, stored));
  });
}
