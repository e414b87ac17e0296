import pMap from "p-map";
import { billingMarkOf, monthsWith } from "../../storage/changes.ts";
import { hasPlans } from "../../storage/contracts.ts";
import { readPlanProgress, readRequests, type WaitingInstalment } from "../../storage/instalments.ts";
import { shardCount, shardNumbers } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Schedule } from "./schedule.ts";

const CONCURRENT_SHARDS = 16;

/** The shards in which an instalment may be due. This reads no contract. */
export async function shardsWithInstalmentsDue(platform: Platform, { changes, today }: Schedule): Promise<number[]> {
  if (monthsWith(changes, "contracts").length === 0) return [];
  const { table } = platform;
  const mark = billingMarkOf(changes);
  const isDue = async (shard: number): Promise<boolean> => {
    if (shard === 0 && (await readRequests(table)).length > 0) return true;
    const progress = await readPlanProgress(table, shard);
    return progress ? progress.mark !== mark || progress.nextDue <= today : hasPlans(table, shard);
  };
  const shards = shardNumbers(await shardCount(platform));
  const due = await pMap(shards, isDue, { concurrency: CONCURRENT_SHARDS });
  return shards.filter((shard) => due[shard]);
}

/** As each shard's last walk found them. It names only the first few of each. */
export async function waitingInstalments(platform: Platform): Promise<{ count: number; named: WaitingInstalment[] }> {
  const shards = shardNumbers(await shardCount(platform));
  const all = await pMap(shards, (shard) => readPlanProgress(platform.table, shard), {
    concurrency: CONCURRENT_SHARDS,
  });
  return {
    count: all.reduce((sum, one) => sum + (one?.waitingCount ?? 0), 0),
    named: all.flatMap((one) => one?.waiting ?? []),
  };
}

export function describeWaiting({ issuer, contract, due, reason }: WaitingInstalment): string {
  return `The instalment of ${due} for contract ${contract} of ${issuer} waits: ${reason}.`;
}
