import type { RunDetail } from "../application/runs/run-view.ts";
import { detailOf } from "../application/runs/run-view.ts";
import type { Frozen, Run } from "../domain/runs/run.ts";
import type { Outcome } from "./invocation.ts";
import type { Market } from "./market.ts";
import { describeRun } from "./text/runs.ts";

export interface ReopenOptions {
  readonly reopen?: Frozen[];
  readonly party?: string;
}

/** A run as far as a command has taken it. One that has stopped short gives exit code 1. */
export async function runOutcome({ platform }: Market, run: Run): Promise<Outcome & { json: RunDetail }> {
  const detail = await detailOf(platform, run);
  const hasStopped = detail.failure !== undefined || detail.next === "calculate" || detail.status === "blocked";
  return { json: detail, text: describeRun(detail), isRefused: hasStopped };
}
