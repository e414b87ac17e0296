import { hash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Explanation } from "../../domain/explain/explanation.ts";
import type { StageProgress } from "../../domain/explain/progress.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import type { Run } from "../../domain/runs/run.ts";
import {
  type Answer,
  changeJobs,
  type ExplanationJob,
  findAnswer,
  readJobs,
  readProgress,
} from "../../storage/explanations.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { EXPLANATION } from "../../storage/platform/resources.ts";
import { versionOf } from "../../storage/versions.ts";
import type { ExplanationOrder } from "./answer-explanation.ts";
import type { ExplainRequest } from "./explain.ts";

/*
 * The API never works an explanation out itself, since nothing tells beforehand how long that takes. A state machine
 * does, and a request waits a while for its answer. Asking again joins the work that is under way.
 */

/** So that one party's questions cannot take the workers that the runs need. */
export const MOST_JOBS_PER_PARTY = 4;
const PAUSE_MS = { first: 25, longest: 1_000 };
const PAUSE_GROWTH = 1.3;
/** Until then only the answer is looked for, which is all that most explanations need. */
const FIRST_CHECK_MS = 1_000;
/** A job without an execution is given up after this long, since the request that was to start it has ended. */
const LONGEST_START_MS = 30_000;

export interface Unfinished {
  /** It is `waiting` until another of the party's explanations has ended. */
  readonly status: "working" | "waiting";
  readonly version: number;
  readonly startedAt?: string;
  readonly progress: readonly StageProgress[];
}

export async function awaitExplanation(
  platform: Platform,
  run: Run,
  asked: ExplainRequest,
  waitMs: number,
): Promise<Explanation | Unfinished> {
  const { reports } = platform;
  const { folder, number: version } = versionOf(run, asked.version);
  const { party, at, limit, contract, charge } = asked;
  const request = { party, at, limit, contract, charge, version };
  const id = hash("sha256", JSON.stringify([folder, request]));
  const began = performance.now();
  let job: ExplanationJob | undefined;
  let nextCheckMs = 0;
  for (let pauseMs = PAUSE_MS.first; ; pauseMs = Math.min(pauseMs * PAUSE_GROWTH, PAUSE_MS.longest)) {
    const answer = await findAnswer(reports, id);
    if (answer) return explanationOf(answer);
    if (performance.now() - began >= nextCheckMs) {
      job = await keepWorking(platform, { id, run: run.id, request });
      nextCheckMs = performance.now() - began + FIRST_CHECK_MS;
    }
    const leftMs = waitMs - (performance.now() - began);
    if (leftMs <= 0) break;
    await sleep(Math.min(pauseMs, leftMs));
  }
  if (!job) return { status: "waiting", version, progress: [] };
  return { status: "working", version, startedAt: job.startedAt, progress: await readProgress(reports, job) };
}

function explanationOf(answer: Answer): Explanation {
  if ("explanation" in answer) return answer.explanation;
  throw answer.isNotFound ? new NotFound(answer.refusal) : new Refusal(answer.refusal);
}

/** Joins or starts the job. Undefined if the party has no room for it. A failure is told once, and then tried anew. */
async function keepWorking(
  platform: Platform,
  order: Omit<ExplanationOrder, "attempt">,
): Promise<ExplanationJob | undefined> {
  const { table, reports, workflows, clock } = platform;
  const { id } = order;
  const { party } = order.request;
  const known = await readJobs(table, party);
  const states = await Promise.all(known.map(async (job) => ({ job, ...(await stateOf(platform, job)) })));
  const own = states.find(({ job }) => job.id === id);
  if (own?.isRunning || (own && (await findAnswer(reports, id)))) return own.job;

  // Another question's failure is kept for whoever asks it next, but takes no room.
  const ended = states.filter(({ isRunning }) => !isRunning);
  const failures = ended.filter(({ job, failure }) => failure && job.id !== id).slice(-MOST_JOBS_PER_PARTY);
  const isGone = (job: ExplanationJob): boolean =>
    ended.some((one) => one.job.attempt === job.attempt && !failures.includes(one));
  const remaining = (jobs: readonly ExplanationJob[]): readonly ExplanationJob[] =>
    jobs.some(isGone) ? jobs.filter((job) => !isGone(job)) : jobs;
  if (own?.failure) {
    await changeJobs(table, party, remaining);
    throw new Error(`the explanation of ${order.run} failed: ${own.failure}`);
  }

  const fresh: ExplanationJob = { id, attempt: randomUUID(), startedAt: clock().toISOString() };
  const jobs = await changeJobs(table, party, (current) => {
    const kept = remaining(current);
    const hasRoom = kept.length - failures.length < MOST_JOBS_PER_PARTY;
    return hasRoom && !kept.some((job) => job.id === id) ? [...kept, fresh] : kept;
  });
  const job = jobs.find((one) => one.id === id);
  if (job?.attempt !== fresh.attempt) return job;
  const isFresh = ({ attempt }: ExplanationJob): boolean => attempt === fresh.attempt;
  try {
    const execution = await workflows.start(EXPLANATION, id.slice(0, 16), { ...order, attempt: fresh.attempt });
    await changeJobs(table, party, (current) => current.map((one) => (isFresh(one) ? { ...one, execution } : one)));
    return fresh;
  } catch (error) {
    await changeJobs(table, party, (current) => current.filter((one) => !isFresh(one)));
    throw error;
  }
}

async function stateOf(
  { workflows, clock }: Platform,
  { execution, startedAt }: ExplanationJob,
): Promise<{ isRunning: boolean; failure?: string }> {
  if (!execution) return { isRunning: Math.abs(clock().getTime() - Date.parse(startedAt)) < LONGEST_START_MS };
  try {
    const { status, cause } = await workflows.describe(execution);
    const hasFailed = status === "FAILED" || status === "TIMED_OUT";
    return { isRunning: status === "RUNNING", failure: hasFailed ? (cause ?? status) : undefined };
  } catch (error) {
    if ((error as Error).name !== "ExecutionDoesNotExist") throw error;
    // An embedded execution ends with its process.
    return { isRunning: false };
  }
}
