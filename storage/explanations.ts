import type { Explanation } from "../domain/explain/explanation.ts";
import type { StageProgress } from "../domain/explain/progress.ts";
import { PARTITION } from "./partitions.ts";
import type { Bucket } from "./platform/bucket.ts";
import { EXPLANATIONS_FOLDER } from "./platform/resources.ts";
import type { Table } from "./platform/table.ts";

/* Explanations that were asked for through the API. A version never changes, so an answer serves until it expires. */

export type Answer = { readonly explanation: Explanation } | { readonly refusal: string; readonly isNotFound: boolean };

/** An explanation that is being worked out. */
export interface ExplanationJob {
  /** Follows from the version and the question. */
  readonly id: string;
  /** Chosen by the request that starts it, so that a retried write is recognised. */
  readonly attempt: string;
  readonly startedAt: string;
  /** Absent for the moment before it has been started. */
  readonly execution?: string;
}

export function findAnswer(reports: Bucket, id: string): Promise<Answer | undefined> {
  return reports.findJson(`${EXPLANATIONS_FOLDER}${id}.json`);
}

export async function writeAnswer(reports: Bucket, id: string, answer: Answer): Promise<void> {
  await reports.put(`${EXPLANATIONS_FOLDER}${id}.json`, JSON.stringify(answer));
}

export async function readProgress(reports: Bucket, { attempt }: ExplanationJob): Promise<StageProgress[]> {
  return (await reports.findJson<StageProgress[]>(`${EXPLANATIONS_FOLDER}progress-${attempt}.json`)) ?? [];
}

export async function writeProgress(reports: Bucket, attempt: string, stages: StageProgress[]): Promise<void> {
  await reports.putJson(`${EXPLANATIONS_FOLDER}progress-${attempt}.json`, stages);
}

/** A party's jobs are one item, so that one conditional write both joins a job and keeps to the party's limit. */
export async function changeJobs(
  table: Table,
  party: string,
  change: (jobs: readonly ExplanationJob[]) => readonly ExplanationJob[],
): Promise<readonly ExplanationJob[]> {
  const key = { pk: PARTITION.explanations, sk: party };
  return table.update<readonly ExplanationJob[]>(key, (jobs) => change(jobs ?? []));
}

export async function readJobs(table: Table, party: string): Promise<readonly ExplanationJob[]> {
  return (await table.get<readonly ExplanationJob[]>({ pk: PARTITION.explanations, sk: party }))?.data ?? [];
}
