import { randomUUID } from "node:crypto";
import { NotFound } from "../../domain/refusal.ts";
import { decide } from "../../domain/runs/decisions.ts";
import type { Run, RunDecision } from "../../domain/runs/run.ts";
import { recordDecision } from "../../storage/decisions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readParty } from "../../storage/registers.ts";
import { changeRun, getRun } from "../../storage/runs.ts";
import { processNamed } from "../processes/lookup.ts";
import type { Started } from "./execution.ts";
import { continueRun } from "./execution.ts";
import { entriesOfRun } from "./log.ts";

export type GivenDecision = Omit<RunDecision, "id" | "at" | "version">;

/** Records the operator's decision, and lets the run act on it. */
export async function decideOnRun(platform: Platform, id: string, given: GivenDecision): Promise<Started> {
  const run = await recordOnRun(platform, await getRun(platform.table, id), given);
  return given.action === "hold" ? { run } : continueRun(platform, run);
}

export async function recordOnRun({ table, clock, log }: Platform, run: Run, given: GivenDecision): Promise<Run> {
  if (given.party !== undefined && !(await readParty(table, given.party)))
    throw new NotFound(`"${given.party}" is not a party of this market.`);
  const decision = { ...given, id: randomUUID(), at: clock().toISOString() };
  const decided = await changeRun(table, run, (current) => decide(current, processNamed(run.process), decision));
  // A later run will overwrite an abandoned run's item, so its decisions are copied to the log.
  if (decided.dropped) for (const entry of entriesOfRun(decided)) await recordDecision(table, entry);
  log.info("decided", { run: run.id, action: given.action });
  return decided;
}
