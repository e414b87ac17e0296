import { issueInstalments } from "../application/invoices/issue-instalments.ts";
import { shardsWithInstalmentsDue } from "../application/schedule/due-instalments.ts";
import { readSchedule } from "../application/schedule/schedule.ts";
import type { Market } from "./market.ts";

/** Does in this process, shard after shard, what the schedule gives to workers. Returns how many it issued. */
export async function issueDueInstalments(market: Market): Promise<number> {
  await market.catchUp();
  const { platform } = market;
  let issued = 0;
  for (const shard of await shardsWithInstalmentsDue(platform, await readSchedule(platform))) {
    let walk = await issueInstalments(platform, shard);
    while (!walk.isDone) walk = await issueInstalments(platform, shard, walk);
    issued += walk.issued;
  }
  return issued;
}
