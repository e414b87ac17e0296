import type { OutgoingFile } from "../../cli/deliver.ts";
import { energyByMeter, type Point, pointsOf, standingFiles } from "../market.ts";
import { rounded } from "../report.ts";
import { scratch } from "../scratch.ts";
import { clear, fromOperator, openMarket, upload } from "../settling.ts";
import { repeatSteps, type WorkerReport } from "./apart.ts";
import type { Measured } from "./measured.ts";
import { Usage } from "./usage.ts";

export const ONE_METERED_IN = 5;

/** Ten times the points, on the same number of shards, so that each worker has ten times the work. */
export async function clearings(): Promise<Measured> {
  const small = await clearMarket(10_000);
  const large = await clearMarket(100_000);
  return {
    tables: {
      "10,000 points": small.phases,
      "10,000 points: the clearing's steps": small.steps,
      "100,000 points": large.phases,
      "100,000 points: the clearing's steps": large.steps,
    },
    bounds: {
      "time of a clearing, 100,000 points over 10,000": {
        measured: rounded(large.phases.clearing.seconds / small.phases.clearing.seconds),
        most: 11,
      },
      "a worker's peak memory, 100,000 points over 10,000": {
        measured: rounded(large.peakMb / small.peakMb),
        most: 1.5,
      },
      "a shard's worker's peak memory, 100,000 points over 10,000": {
        measured: rounded(large.shardMb / small.shardMb),
        most: 1.5,
      },
      "a worker's peak memory in MB": { measured: large.peakMb, most: 1_000 },
    },
  };
}

async function clearMarket(count: number) {
  await using folder = await scratch();
  const usage = new Usage();
  await using market = await openMarket(folder.pathOf("market"), usage);
  const points = pointsOf(count, ONE_METERED_IN);
  const phases = {
    "master data": await usage.of(() => upload(market, fromOperator(standingFiles(points)))),
    "a month's values": await usage.of(() => upload(market, filesByGrid(points, energyByMeter))),
    clearing: await usage.of(() => clear(market)),
  };
  const steps = await repeatSteps(folder.pathOf("market"), usage.tasks);
  const shardMb = (steps["calculate work"] as WorkerReport).peakMb;
  return { phases, steps, shardMb, peakMb: Math.max(...Object.values(steps).map(({ peakMb }) => peakMb)) };
}

/** Each grid operator sends one file with all its quarter-hour meters. */
export function filesByGrid(points: readonly Point[], csvOf: (meters: Point[]) => Iterable<string>): OutgoingFile[] {
  const meters = points.filter(({ metering }) => metering === "quarter_hour");
  return [...Map.groupBy(meters, ({ gridOperator }) => gridOperator)].map(([sender, own]) => ({
    sender,
    name: "energy.csv",
    open: () => csvOf(own),
  }));
}
