import { startPromptForwarding } from "../application/schedule/start-forwarding.ts";
import type { Receipt } from "../domain/intake/receipt.ts";
import { todayOf } from "../domain/runs/lifecycle.ts";
import { addDays, monthOf } from "../domain/time/local-date.ts";
import { readConfig } from "../storage/registers.ts";
import type { Market } from "./market.ts";

/* An embedded market has no schedule between its ticks, so the command that brought the data sends it on. */

/** Returns why it failed, if it did. */
export async function forwardPromptly(market: Market): Promise<string | undefined> {
  return awaitForwarding(market, await startPromptForwarding(market.platform));
}

/** Whether the files may hold yesterday's values, or have come on a deadline. All else can wait for the next tick. */
export async function isUrgent({ platform }: Market, accepted: readonly Receipt[]): Promise<boolean> {
  const today = todayOf(await readConfig(platform.table), platform.clock());
  const { plan } = await import("../application/send-values/plan.ts");
  const { shards, checks, aggregates, annualShards } = await plan(platform, today, true);
  const isRecent = accepted.some(({ months }) => months.includes(monthOf(addDays(today, -1))));
  return (isRecent && shards.length > 0) || checks.length + aggregates.length + annualShards.length > 0;
}

export async function awaitForwarding(market: Market, execution: string): Promise<string | undefined> {
  const { workflows } = market.platform;
  await market.workUntil(async () => (await workflows.describe(execution)).status !== "RUNNING");
  const { status, cause } = await workflows.describe(execution);
  return status === "FAILED" ? (cause ?? status) : undefined;
}
