import { z } from "zod";
import { postStatementsInPassing } from "../../application/finance/post-statements.ts";
import { heapForScan } from "../../application/heap.ts";
import { closeBooks } from "../../application/invoices/close-books.ts";
import { issueInstalments } from "../../application/invoices/issue-instalments.ts";
import {
  draftBatches,
  issueBatches,
  planIssuing,
  reserveBatches,
  type Tasks,
} from "../../application/invoices/issuing-steps.ts";
import { issuingOf } from "../../application/invoices/run-issuing.ts";
import { getRun } from "../../storage/runs.ts";
import { lambda, onAws } from "../lambda.ts";

const run = z.string();
const folder = z.string();
const eventSchema = z.discriminatedUnion("step", [
  z.object({ step: z.literal("plan"), run }),
  z.object({ step: z.enum(["draft", "issue"]), run, folder, item: z.int() }),
  z.object({ step: z.enum(["reserve", "close"]), run, folder }),
  z.object({ step: z.literal("instalments"), item: z.int(), cursor: z.string() }),
]);

type Answer =
  Tasks | { readonly status: "cleared" | "open" } | { readonly isDone: boolean; readonly cursor: string } | undefined;

export const handlerFor = lambda("invoice", eventSchema, async (platform, event): Promise<Answer> => {
  using _ = heapForScan();
  if (event.step === "instalments") {
    const walk = await issueInstalments(platform, event.item, event.cursor ? JSON.parse(event.cursor) : undefined);
    return { isDone: walk.isDone, cursor: JSON.stringify(walk) };
  }
  const issuing = await issuingOf(platform, await getRun(platform.table, event.run));
  switch (event.step) {
    case "plan":
      return planIssuing(issuing);
    case "draft":
      return void (await draftBatches(issuing, event.folder, event.item));
    case "reserve":
      return reserveBatches(issuing, event.folder);
    case "issue":
      return void (await issueBatches(issuing, event.folder, event.item));
    case "close": {
      const { cleared, billing } = await closeBooks(issuing, event.folder);
      // A payment may have come before its invoice.
      await postStatementsInPassing(platform);
      return { status: cleared && billing && !billing.isPartial ? "cleared" : "open" };
    }
  }
});

export const handler = onAws(handlerFor);
