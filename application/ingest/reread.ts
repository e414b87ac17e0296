import type { Readable } from "node:stream";
import { readDelivery } from "../../domain/formats/read-delivery.ts";
import type { Batch } from "../../domain/intake/collector.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { withdrawalIn } from "../../domain/intake/withdrawal.ts";
import { Refusal } from "../../domain/refusal.ts";
import { Zone } from "../../domain/time/zone.ts";
import { recordDecision } from "../../storage/decisions.ts";
import { taggedItem } from "../../storage/delivered-items.ts";
import { commit, deliveryIdOf, findCommit, tagOf } from "../../storage/deliveries.ts";
import { currentEpoch, isPending, pendingItem, removePending } from "../../storage/epochs.ts";
import { PARTITION, shardCount, shardOf } from "../../storage/partitions.ts";
import { isChecksumMismatch, MissingObject } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Item } from "../../storage/platform/table.ts";
import type { PointRecord } from "../../storage/points.ts";
import { listReceipts, type ReceiptLine } from "../../storage/receipts.ts";
import { readConfig } from "../../storage/registers.ts";
import { archiveKeys } from "./archive-keys.ts";
import { hintsOfMetadata } from "./arrival.ts";
import { download } from "./download.ts";
import type { AcceptedCommit } from "./read-and-store.ts";

/*
 * R15 files were once stored with one total per reading. Reading one again stores its registers as a delivery of their
 * own, which no earlier version has pinned. They only complete the stored readings, and so are withdrawn with them.
 */

const RECEIPTS_PER_PAGE = 500;
const ALTERED = "its original is no longer the file that was accepted";

export interface Reread {
  readonly receipt: string;
  readonly file: string;
  readonly sender: string;
  /** `current` is a file that needed nothing, since it is stored with its registers. */
  readonly status: "reread" | "current" | "failed";
  readonly isWithdrawn: boolean;
  readonly reason?: string;
}

/** Reads every accepted R15 file again that is stored without its registers. Asking again finishes what a crash left. */
export async function* rereadFlows(platform: Platform, by: string): AsyncGenerator<Reread> {
  let after: string | undefined;
  do {
    const page = await listReceipts(platform.table, { limit: RECEIPTS_PER_PAGE, after });
    for (const receipt of page)
      if (receipt.status === "accepted" && receipt.format?.split("+").includes("r15"))
        yield await rereadFlow(platform, receipt, by);
    after = page.length === RECEIPTS_PER_PAGE ? page.at(-1)?.cursor : undefined;
  } while (after);
}

async function rereadFlow(platform: Platform, receipt: ReceiptLine, by: string): Promise<Reread> {
  const { table, clock } = platform;
  const { id, file, sender } = receipt;
  const original = (await findCommit<AcceptedCommit>(table, receipt.delivery as string)) as AcceptedCommit;
  const about = { receipt: id, file, sender, isWithdrawn: withdrawalIn(original.decisions ?? []) !== undefined };
  if (original.keepsRegisters) return { ...about, status: "current" };
  const tag = tagOf(deliveryIdOf("reread", original.tag));
  let standing = await findCommit(table, tag);
  if (standing && !(await isPending(table, id, tag))) return { ...about, status: "current" };
  if (!standing) {
    try {
      await storeRegisters(platform, receipt, original.tag, tag);
    } catch (error) {
      return { ...about, status: "failed", reason: reasonOf(error) };
    }
    await table.putMany([pendingItem(id, { tag, changes: [] })]);
    const { byOperator, sequence } = original;
    const timing = { receivedAt: clock().toISOString(), sequence };
    const timings = [{ ...timing, epoch: await currentEpoch(table) }];
    standing = await commit(table, { tag, sender, byOperator, file, arrival: id, ...timing, timings });
  }
  const detail = `${file} from ${sender}, for its registers`;
  await recordDecision(table, {
    id: tag,
    at: standing.receivedAt,
    by,
    action: "reread",
    subject: id,
    party: sender,
    detail,
  });
  await removePending(table, id, [tag]);
  return { ...about, status: "reread" };
}

/** One file's trouble does not hold up the others. Whatever is worth retrying is thrown on. */
function reasonOf(error: unknown): string {
  if (error instanceof Refusal || error instanceof MissingObject) return error.message;
  if (isChecksumMismatch(error)) return ALTERED;
  throw error;
}

/** Nothing of it counts before the commit, and every attempt writes the same items. */
async function storeRegisters(platform: Platform, receipt: ReceiptLine, of: string, tag: string): Promise<void> {
  const { table, inbox } = platform;
  const { key, versionId, file, sha256 } = receipt;
  const object = await inbox.open(key, versionId);
  const reopen = async (from: number): Promise<Readable> => (await inbox.open(key, versionId, from)).body;
  await using original = await download(object, file, reopen);
  if ((await original.sha256()) !== sha256) throw new Refusal(ALTERED);

  const [config, shards] = await Promise.all([readConfig(table), shardCount(platform)]);
  const itemsOf = ({ records }: Batch): Item<unknown>[] =>
    records.flatMap(({ record, position }) => {
      if (record.type !== "reading" || !record.reading.parties) return [];
      const { reading } = record;
      const content: PointRecord = { type: "reread", of, reading };
      const pk = PARTITION.points(shardOf(reading.meteringPoint, shards));
      return taggedItem(pk, reading.meteringPoint, { tag, position, content });
    });
  const { problems } = await readDelivery(original.file, {
    zone: Zone.named(config.timeZone),
    hints: hintsOfMetadata(object.metadata).data,
    checksChains: false,
    archiveKeys: () => archiveKeys(platform),
    store: (batch) => table.putMany(itemsOf(batch)),
  });
  if (problems.errors[0]) throw new Refusal(describeProblem(problems.errors[0]));
}
