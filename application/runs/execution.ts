import { hasWorkDue } from "../../domain/runs/lifecycle.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { processNamed } from "../processes/lookup.ts";

export interface Started {
  readonly run: Run;
  /** Absent if the run has nothing to do yet, or nothing left. */
  readonly execution?: string;
}

/** Starts an execution, if that would do more than wait. */
export async function continueRun({ workflows, clock }: Platform, run: Run): Promise<Started> {
  if (!hasWorkDue(run, clock())) return { run };
  return { run, execution: await workflows.start(processNamed(run.process).command.name, run.id, { run: run.id }) };
}
