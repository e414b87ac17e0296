import { pMapIterable } from "p-map";
import { type Drop, dropFile, receiptOfDrop } from "../application/ingest/drop-file.ts";
import type { Receipt } from "../domain/intake/receipt.ts";
import { Refusal } from "../domain/refusal.ts";
import type { Source } from "../storage/platform/parts.ts";
import type { Market } from "./market.ts";

export interface OutgoingFile extends Drop {
  readonly open: () => Source;
}

/** Up to this many files are processed one after the other, so that each is checked against those before it. */
const MOST_IN_TURN = 25;
const CONCURRENT_READS = 8;

/** Drops files in the order given, and returns their receipts in that order. */
export async function deliver(market: Market, files: readonly OutgoingFile[]): Promise<Receipt[]> {
  // `market.json` says how the local times in the others are read.
  const { configs = [], others = [] } = Object.groupBy(files, ({ name }) =>
    /\.json$/i.test(name) ? "configs" : "others",
  );
  const waves = others.length > MOST_IN_TURN ? [configs, others] : [...configs, ...others].map((file) => [file]);
  const receipts = new Map<OutgoingFile, Receipt>();
  for (const wave of waves) {
    const awaited = new Map<OutgoingFile, string>();
    // One by one, since of two files that say the same thing, the one that arrives later wins.
    for (const file of wave) {
      market.platform.log.info("uploading", { file: file.name });
      awaited.set(file, await dropFile(market.platform, file, file.open()));
    }
    if (await market.workUntil(() => collect(market, awaited, receipts))) continue;
    const [key] = awaited.values();
    throw new Refusal(
      `${key} is kept in the inbox but has no receipt yet. The log says why; then use "gridsettle replay".`,
    );
  }
  return files.map((file) => receipts.get(file) as Receipt);
}

/** Moves the files that have their receipt from `awaited` to `receipts`. True once none is left. */
async function collect(
  { platform }: Market,
  awaited: Map<OutgoingFile, string>,
  receipts: Map<OutgoingFile, Receipt>,
): Promise<boolean> {
  const fetched = pMapIterable(
    awaited,
    async ([file, key]) => ({ file, receipt: await receiptOfDrop(platform, key) }),
    {
      concurrency: CONCURRENT_READS,
    },
  );
  for await (const { file, receipt } of fetched) {
    if (!receipt) return false;
    receipts.set(file, receipt);
    awaited.delete(file);
  }
  return true;
}
