import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { Calculation } from "../../application/calculation/calculation.ts";
import { DataReview } from "../../application/calculation/data-review.ts";
import { Metering, readProfiles } from "../../application/calculation/metering.ts";
import { addPoint } from "../../application/processes/clearing/aggregate-shard.ts";
import { AggregateSums } from "../../domain/clearing/aggregate-sums.ts";
import { ValueRoom } from "../../domain/series/value-room.ts";
import { shardNumbers } from "../../storage/partitions.ts";
import type { StoredPoint } from "../../storage/points.ts";
import { addTo, type Contest, type Lap, timed } from "../contest.ts";
import { MONTH, STARTS } from "../market.ts";
import { scratch } from "../scratch.ts";
import { clear, fromOperator, openMarket, upload } from "../settling.ts";
import { DuckDb, type MonthFiles, nameOfSum } from "./supplier-sums.ts";

export async function aggregate(files: MonthFiles, resources: AsyncDisposableStack): Promise<Contest> {
  const folder = resources.use(await scratch());
  const database = resources.use(await DuckDb.open(":memory:"));
  await database.load(files);
  await database.moveToParquet("energy", folder.pathOf("energy.parquet"));
  await database.moveToParquet("points", folder.pathOf("points.parquet"));
  const month = await storedMonth(files, folder.pathOf("market"));
  return {
    peerName: "DuckDB",
    millions: files.valueCount / 1e6,
    unit: "values",
    laps: 11,
    ours: () => sumStored(month),
    peer: async () => (await timed(() => database.sum())).seconds,
    peerAnswer: () => database.sums(),
  };
}

interface StoredMonth {
  readonly calculation: Calculation;
  readonly metering: Metering;
  readonly stored: readonly StoredPoint[];
}

/** The items as a clearing's workers get them from DynamoDB. */
async function storedMonth(files: MonthFiles, folder: string): Promise<StoredMonth> {
  await using market = await openMarket(folder);
  const paths = [...files.others, files.points, files.energy];
  await upload(market, fromOperator(Object.fromEntries(paths.map((path) => [basename(path), createReadStream(path)]))));
  const calculation = await Calculation.open(market.platform, await clear(market));
  const metering = new Metering(calculation, MONTH.month, await readProfiles(calculation));
  const shards = shardNumbers(calculation.pins.shards).map((shard) => Array.fromAsync(metering.scan(shard)));
  return { calculation, metering, stored: (await Promise.all(shards)).flat() };
}

/** A worker's loop: it fingerprints and decodes each point's items, applies the metering rules, adds it up and checks it. */
async function sumStored({ calculation, metering, stored }: StoredMonth): Promise<Lap> {
  const sums = new AggregateSums(MONTH);
  const { seconds } = await timed(async () => {
    const review = new DataReview(calculation, metering.rules);
    const room = new ValueRoom();
    for (const point of stored) {
      room.vacate();
      const metered = await metering.meter(point, room.allocate);
      review.addPoint(metered, addPoint(sums, metered, MONTH));
    }
  });
  const answer = new Map<string, number>();
  for (const { key, metered = [] } of sums.all()) {
    for (const [offset, milliWh] of metered.entries()) {
      addTo(answer, nameOfSum(key.balanceGroup, key.supplier, STARTS[offset] as string), milliWh);
    }
  }
  return { seconds, answer };
}
