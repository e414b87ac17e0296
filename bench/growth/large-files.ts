import { dropFile, receiptOfDrop } from "../../application/ingest/drop-file.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { energyByMeter, energyByTime, MONTH, pointsOf, WHOLE_MONTH, type Window } from "../market.ts";
import { rounded } from "../report.ts";
import { scratch } from "../scratch.ts";
import { openMarket } from "../settling.ts";
import { peakMbOfServices, runApart } from "./apart.ts";
import type { Bound, Measured } from "./measured.ts";

const MOST_MB = 512;

/** Each is a little over 1 GB. Memory follows the number of meters rather than the size. */
const A_MONTH = { meters: 4_700, window: WHOLE_MONTH };
const A_DAY = { meters: 145_000, window: MONTH.days[0] as Window };

const WIDEST = { meters: LIMITS.seriesPerFile, window: { offset: 0, length: 56 } };

const FILES = {
  "a month of 4,700 meters, by meter": { ...A_MONTH, csvOf: energyByMeter },
  "a month of 4,700 meters, by time": { ...A_MONTH, csvOf: energyByTime },
  "a day of 145,000 meters, by meter": { ...A_DAY, csvOf: energyByMeter },
  "a day of 145,000 meters, by time": { ...A_DAY, csvOf: energyByTime },
  "14 hours of as many meters as a file may hold, by time": { ...WIDEST, csvOf: energyByTime },
};

export async function largeFiles(): Promise<Measured> {
  const rows: Record<string, object> = {};
  const bounds: Record<string, Bound> = {};
  for (const [name, { meters, window, csvOf }] of Object.entries(FILES)) {
    const row = await ingest(csvOf(pointsOf(meters), window), meters * window.length);
    rows[name] = row;
    bounds[`MB to ingest ${name}`] = { measured: row.peakMb, most: MOST_MB };
  }
  return { tables: { "One large CSV file": rows }, bounds };
}

async function ingest(csv: Iterable<string>, valueCount: number) {
  await using folder = await scratch();
  const path = folder.pathOf("market");
  await using market = await openMarket(path);
  const key = await dropFile(market.platform, { sender: OPERATOR, name: "energy.csv" }, csv);
  const [file] = await Array.fromAsync(market.platform.inbox.list(key));
  const { longestSeconds: seconds, peakMb } = await runApart({ folder: path, tasks: "inbox" });
  const receipt = await receiptOfDrop(market.platform, key);
  if (receipt?.counts.values !== valueCount) throw new Error(`the file was not taken: ${JSON.stringify(receipt)}`);
  return { fileMb: rounded((file?.bytes ?? 0) / 1e6), seconds, peakMb, servicesPeakMb: await peakMbOfServices(path) };
}
