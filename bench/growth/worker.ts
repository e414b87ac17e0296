import { json } from "node:stream/consumers";
import { timed } from "../contest.ts";
import { openMarket } from "../settling.ts";
import type { WorkerOrder, WorkerReport } from "./apart.ts";

/* Stands for one warm Lambda: a process that does nothing but some tasks, one after the other. */

const { folder, tasks } = (await json(process.stdin)) as WorkerOrder;
await using market = await openMarket(folder);
const laps: number[] = [];
const before = process.cpuUsage();
if (tasks === "inbox") laps.push((await timed(market.rest)).seconds);
else for (const { name, event } of tasks) laps.push((await timed(() => market.invoke(name, event))).seconds);
const { user, system } = process.cpuUsage(before);
const report: WorkerReport = {
  seconds: laps.reduce((sum, lap) => sum + lap, 0),
  cpuSeconds: (user + system) / 1e6,
  longestSeconds: Math.max(...laps),
  peakMb: (process.resourceUsage().maxRSS * 1_024) / 1e6,
};
console.log(JSON.stringify(report));
