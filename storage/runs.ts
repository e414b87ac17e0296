import type { Period } from "../domain/calendar/calendar.ts";
import { NotFound } from "../domain/refusal.ts";
import type { Process } from "../domain/runs/results.ts";
import { familyOf, periodOfRunId, type Run } from "../domain/runs/run.ts";
import { PARTITION } from "./partitions.ts";
import type { Key, Table } from "./platform/table.ts";

/** The key is the run's place in its period, so a correction and a second clearing can never both follow one run. */
function keyOf({ period, process, position }: Run): Key {
  return { pk: PARTITION.runs, sk: `${period}#${familyOf(process)}#${String(position).padStart(4, "0")}` };
}

/** By period, then in the order in which they follow each other. */
export async function listRuns(table: Table, period?: Period): Promise<Run[]> {
  return (await table.all<Run>(PARTITION.runs, { prefix: period && `${period}#` })).map(({ data }) => data);
}

export async function runsOfFamily(table: Table, process: Process, period: Period): Promise<Run[]> {
  return (await listRuns(table, period)).filter((run) => familyOf(run.process) === familyOf(process));
}

export async function getRun(table: Table, id: string): Promise<Run> {
  const period = periodOfRunId(id);
  const run = period && (await listRuns(table, period)).find((one) => one.id === id);
  if (!run) throw new NotFound(`There is no run "${id}". A run is named like first-clearing-2024-10.`);
  return run;
}

/** Returns the run that has the place: this one, or one that was faster. */
export async function createRun(table: Table, run: Run): Promise<Run> {
  return (await table.createOrGet({ ...keyOf(run), data: run })).data;
}

export async function changeRun(table: Table, run: Run, change: (current: Run) => Run): Promise<Run> {
  return table.update<Run>(keyOf(run), (current = run) => change(current));
}
