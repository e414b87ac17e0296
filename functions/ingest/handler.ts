import type { SQSBatchResponse } from "aws-lambda";
import { z } from "zod";
import { arrivalsOf } from "../../application/ingest/arrival.ts";
import { ingestFile } from "../../application/ingest/ingest-file.ts";
import { leavesFactsAlone, MarketFacts } from "../../application/ingest/market-facts.ts";
import type { Receipt } from "../../domain/intake/receipt.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listReceipts } from "../../storage/receipts.ts";
import { lambda, onAws } from "../lambda.ts";

/** So many rejections in a row mean that a partner's export is broken, not one file. */
export const REJECTION_STREAK = 5;

const batchSchema = z.object({ Records: z.array(z.object({ messageId: z.string(), body: z.string() })) });

/** One file after the other, so that a batch needs no more memory or disk than its largest file. */
export const handlerFor = lambda("ingest", batchSchema, async (platform, { Records }): Promise<SQSBatchResponse> => {
  const batchItemFailures = [];
  let facts = new MarketFacts(platform.table);
  for (const { messageId, body } of Records) {
    try {
      for (const arrival of arrivalsOf(body)) {
        const receipt = await ingestFile(platform, arrival, facts);
        if (!leavesFactsAlone(receipt)) facts = new MarketFacts(platform.table);
        await report(platform, receipt);
      }
    } catch (error) {
      facts = new MarketFacts(platform.table);
      platform.log.error("a file could not be processed and will be tried again", { messageId, error: String(error) });
      batchItemFailures.push({ itemIdentifier: messageId });
    }
  }
  return { batchItemFailures };
});

export const handler = onAws(handlerFor);

async function report({ log, table }: Platform, { id, delivery, sender, file, status }: Receipt): Promise<void> {
  log.info(status, { receipt: id, delivery, sender, file });
  if (status === "duplicate") return;
  log.count(status === "accepted" ? "FilesAccepted" : "FilesRejected", 1);
  if (status === "accepted") return;
  const latest = await listReceipts(table, { sender, limit: REJECTION_STREAK });
  if (latest.filter((receipt) => receipt.status === "rejected").length < REJECTION_STREAK) return;
  log.warn("a partner's files keep being rejected", { sender });
  log.count("RejectionStreaks", 1);
}
