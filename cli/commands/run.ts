import { isBilledAsItStands } from "../../application/runs/billed-month.ts";
import { Refusal } from "../../domain/refusal.ts";
import { NO_AMOUNT_CHANGES } from "../../domain/runs/approvals.ts";
import { runId } from "../../domain/runs/run.ts";
import type { Period } from "../../domain/time/period.ts";
import { listRuns } from "../../storage/runs.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import { advanceRun } from "../advance.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { WrongUsage } from "../invocation.ts";
import { processOf } from "../process-argument.ts";
import type { ReopenOptions } from "../run-outcome.ts";
import { runOutcome } from "../run-outcome.ts";

interface RunOptions extends ActorOption, ReopenOptions {
  readonly reason?: string;
  readonly phase?: string;
  readonly allowMissing?: boolean;
}

export async function action(cli: Invocation, name: string, period: Period, options: RunOptions): Promise<Outcome> {
  const definition = processOf(name, period, options.phase);
  const process = definition.id;
  const { reopen: reopens, party, reason = "" } = options;
  if (reopens ? !reason.trim() : reason || party)
    throw new WrongUsage("--reopen needs a --reason, and only it takes one or a --party.");
  const reopening = reopens && { reopens, party, reason, by: actorOf(options) };
  const market = await cli.market();
  try {
    const missingWaivedBy = options.allowMissing ? actorOf(options) : undefined;
    const before = definition.billing?.byIssuers ? await listRuns(market.platform.table, period) : [];
    const run = await advanceRun(market, { process, period, missingWaivedBy, reopening });
    const outcome = await runOutcome(market, run);
    const wasBilled = before.some(({ id, cleared }) => id === run.id && cleared);
    if (!wasBilled || !(await isBilledAsItStands(market.platform, run))) return outcome;
    const text = `${NO_AMOUNT_CHANGES} There is no further run, and this one stands:\n${outcome.text}`;
    return { ...outcome, json: { ...outcome.json, isUnchanged: true }, text };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // A run that may not start has no record, but a script reads its answer like any other.
    const run = definition.recurrence === "repeated" ? null : runId(definition, period);
    const json = {
      run,
      process,
      period,
      status: "blocked",
      version: 0,
      reasons: [error.message],
      error: error.message,
    };
    cli.terminal.note(error.message);
    return { json, text: `${process} ${period} was not started.`, isRefused: true };
  }
}
