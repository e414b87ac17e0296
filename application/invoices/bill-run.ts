import type { Run } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { closeBooks } from "./close-books.ts";
import { draftBatches, issueBatches, planIssuing, reserveBatches } from "./issuing-steps.ts";
import { issuingOf } from "./run-issuing.ts";

/** The state machine's issuing steps, one after the other in this process. For a run that has little left to issue. */
export async function billRun(platform: Platform, run: Run): Promise<Run> {
  const issuing = await issuingOf(platform, run);
  const plan = await planIssuing(issuing);
  for (const item of plan.items) await draftBatches(issuing, plan.folder, item);
  const reserved = await reserveBatches(issuing, plan.folder);
  for (const item of reserved.items) await issueBatches(issuing, reserved.folder, item);
  return closeBooks(issuing, plan.folder);
}
