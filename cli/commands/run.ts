import { detailOf } from "../../application/runs/run-view.ts";
import { Refusal } from "../../domain/refusal.ts";
import { runId } from "../../domain/runs/run.ts";
import type { Period } from "../../domain/time/period.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import { advanceRun } from "../advance.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { processOf } from "../process-argument.ts";
import { describeRun } from "../text/runs.ts";

interface RunOptions extends ActorOption {
  readonly phase?: string;
  readonly allowMissing?: boolean;
}

export async function action(cli: Invocation, name: string, period: Period, options: RunOptions): Promise<Outcome> {
  const definition = processOf(name, period, options.phase);
  const process = definition.id;
  const market = await cli.market();
  try {
    const missingWaivedBy = options.allowMissing ? actorOf(options) : undefined;
    const run = await detailOf(market.platform, await advanceRun(market, { process, period, missingWaivedBy }));
    const hasStopped = run.failure !== undefined || run.next === "calculate";
    return { json: run, text: describeRun(run), isRefused: hasStopped };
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
