import type { Started } from "../application/runs/execution.ts";
import { readFamily } from "../application/runs/family.ts";
import { type RunOrder, requestRun } from "../application/runs/request-run.ts";
import { type TickReport, tick } from "../application/schedule/tick.ts";
import { hasWorkDue } from "../domain/runs/lifecycle.ts";
import type { Run } from "../domain/runs/run.ts";
import { isListed } from "../domain/runs/run.ts";
import { getRun } from "../storage/runs.ts";
import { awaitForwarding } from "./forward-promptly.ts";
import type { Market } from "./market.ts";

/* Starting executions and waiting for them, as `run`, `tick`, the demo and `serve` do. */

export async function advanceRun(market: Market, order: RunOrder): Promise<Run> {
  await market.catchUp();
  const { others, ...started } = await requestRun(market.platform, order);
  for (const other of others) await awaitStarted(market, other);
  const run = await awaitStarted(market, started);
  // A process that is repeated with nothing to bill stays at its last run.
  const family = run.dropped ? await readFamily(market.platform.table, run) : [];
  return family.findLast(({ process }) => process === run.process) ?? run;
}

export function awaitStarted(market: Market, { run, execution }: Started): Promise<Run> {
  return execution ? awaitRun(market, run.id, execution) : getRun(market.platform.table, run.id);
}

export interface Ticked {
  readonly report: TickReport;
  readonly runs: readonly Run[];
  /** Why sending on the new values failed. */
  readonly forwardingFailure?: string;
}

export async function advanceAll(market: Market): Promise<Ticked> {
  await market.catchUp();
  const { platform } = market;
  const report = await tick(platform);
  const runs: Run[] = [];
  for (const { run, execution } of report.started) runs.push(await awaitRun(market, run, execution));
  return {
    report,
    runs: runs.filter(isListed),
    forwardingFailure: await awaitForwarding(market, report.forwarding),
  };
}

/** On AWS an execution lives on through its waits, so it has gone as far as it can once its run has nothing due. */
async function awaitRun(market: Market, id: string, execution: string): Promise<Run> {
  const { table, workflows, clock } = market.platform;
  await market.workUntil(
    async () =>
      (await workflows.describe(execution)).status !== "RUNNING" || !hasWorkDue(await getRun(table, id), clock()),
  );
  const [run, { status, cause }] = await Promise.all([getRun(table, id), workflows.describe(execution)]);
  if (status === "FAILED" && !run.failure && hasWorkDue(run, clock()))
    throw new Error(`the execution of ${id} failed: ${cause}`);
  return run;
}
