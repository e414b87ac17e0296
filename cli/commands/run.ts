import { detailOf } from "../../application/runs/run-view.ts";
import { isMonth, type Period } from "../../domain/calendar/calendar.ts";
import { Refusal } from "../../domain/refusal.ts";
import type { Process } from "../../domain/runs/results.ts";
import { runId } from "../../domain/runs/run.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import { advanceRun } from "../advance.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import type { PROCESSES } from "../program.ts";
import { describeRun } from "../text/runs.ts";

type ProcessName = (typeof PROCESSES)[number];

interface RunOptions extends ActorOption {
  readonly phase?: "1" | "2";
  readonly allowMissing?: boolean;
}

export async function action(
  cli: Invocation,
  name: ProcessName,
  period: Period,
  options: RunOptions,
): Promise<Outcome> {
  const process = processOf(name, period, options);
  const market = await cli.market();
  try {
    const missingWaivedBy = options.allowMissing ? actorOf(options) : undefined;
    const run = await detailOf(market.platform, await advanceRun(market, { process, period, missingWaivedBy }));
    const hasStopped = run.failure !== undefined || run.next === "calculate";
    return { json: run, text: describeRun(run), isRefused: hasStopped };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // A run that may not start has no record, but a script reads its answer like any other.
    const run = process === "correction" ? null : runId(process, period, 0);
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

function processOf(name: ProcessName, period: Period, { phase }: RunOptions): Process {
  if (name === "reconciliation") {
    if (isMonth(period)) throw new WrongUsage("A reconciliation takes a quarter, such as 2024-Q4.");
    return `reconciliation-${phase ?? "1"}`;
  }
  if (!isMonth(period)) throw new WrongUsage(`${name} takes a month, such as 2024-10.`);
  if (phase) throw new WrongUsage("Only a reconciliation has a --phase.");
  return name;
}
