import { Progress } from "../../domain/explain/progress.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import { type Answer, writeAnswer, writeProgress } from "../../storage/explanations.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { getRun } from "../../storage/runs.ts";
import { type ExplainRequest, type Explanation, explain } from "./explain.ts";

const PROGRESS_EVERY_MS = 1_000;
/** A Lambda's response holds 6 MB, in which the answer is quoted once more. */
const LARGEST_ANSWER_BYTES = 4_500_000;

export interface ExplanationOrder {
  readonly id: string;
  readonly attempt: string;
  readonly run: string;
  readonly request: ExplainRequest;
}

/** The background half of `awaitExplanation`. A refusal is an answer too; any other error fails the execution. */
export async function answerExplanation(platform: Platform, order: ExplanationOrder): Promise<void> {
  const { reports, table, log } = platform;
  const run = await getRun(table, order.run);
  const progress = new Progress();
  let reporting = Promise.resolve();
  const timer = setInterval(() => {
    reporting = reporting
      .then(() => writeProgress(reports, order.attempt, progress.stages))
      .catch((error) => log.warn("progress not written", { run: order.run, error: String(error) }));
  }, PROGRESS_EVERY_MS);
  try {
    const answer = await explain(platform, run, order.request, progress).then(fitting, refusalOf);
    await writeAnswer(reports, order.id, answer);
  } finally {
    clearInterval(timer);
    await reporting;
  }
}

function fitting(explanation: Explanation): Answer {
  if (Buffer.byteLength(JSON.stringify(explanation)) <= LARGEST_ANSWER_BYTES) return { explanation };
  return { refusal: "This explanation is too large for one answer. Ask with a lower limit.", isNotFound: false };
}

function refusalOf(error: unknown): Answer {
  if (error instanceof Refusal) return { refusal: error.message, isNotFound: error instanceof NotFound };
  throw error;
}
