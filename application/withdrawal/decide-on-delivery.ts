import { randomUUID } from "node:crypto";
import type { Receipt } from "../../domain/intake/receipt.ts";
import { type DeliveryDecision, isNeeded, withdrawalIn } from "../../domain/intake/withdrawal.ts";
import { invariant, Refusal } from "../../domain/refusal.ts";
import { noteChanges } from "../../storage/changes.ts";
import { recordDecision } from "../../storage/decisions.ts";
import { addDecision, findCommit } from "../../storage/deliveries.ts";
import { isPending, removePending } from "../../storage/epochs.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { getReceipt } from "../../storage/receipts.ts";
import { recallItems } from "../../storage/unsent.ts";
import { recallInvoices } from "../incoming-invoices/pass-on.ts";
import type { AcceptedCommit } from "../ingest/read-and-store.ts";
import { effectsOnBooks } from "./effects-on-books.ts";
import { effectsOnRegisters } from "./effects-on-registers.ts";
import { effectsOnRuns } from "./effects-on-runs.ts";

export type DeliveryRequest = Omit<DeliveryDecision, "id" | "at">;

export interface DeliveryOutcome {
  readonly receipt: Receipt;
  /** False if the delivery was already in the requested state. */
  readonly isChanged: boolean;
  /** What follows from it, and what to do next. */
  readonly notices: readonly string[];
}

/** Withdraws or reinstates the delivery of a receipt. Asking again changes nothing, and finishes what a crash left. */
export async function decideOnDelivery(
  platform: Platform,
  receiptId: string,
  request: DeliveryRequest,
): Promise<DeliveryOutcome> {
  const { table, clock } = platform;
  const receipt = await getReceipt(table, receiptId, request.partner);
  const before = await commitOf(table, receipt);
  const decision = { ...request, id: randomUUID(), at: clock().toISOString() };
  const isWanted = isNeeded(decision, before.decisions ?? []);
  const isWithdrawn = decision.action === "withdraw";
  const isTurned = isWithdrawn !== (withdrawalIn(before.decisions ?? []) !== undefined);
  const ofRegisters = isTurned ? await effectsOnRegisters(table, before, isWithdrawn) : [];
  if (isTurned) await leaveRecall(platform, before, decision);
  const { decisions = [] } = isWanted ? await addDecision(table, before, decision) : before;
  for (const made of decisions) await finish(table, before, made);
  if (receipt.counts.invoice)
    await recallInvoices(platform, { tag: before.tag, receivedAt: receipt.receivedAt }, decisions);
  return {
    receipt: await getReceipt(table, receiptId),
    isChanged: decisions.some(({ id }) => id === decision.id),
    notices: [
      ...ofRegisters,
      ...(await effectsOnBooks(platform, before)),
      ...(await effectsOnRuns(platform, before, isWithdrawn)),
    ],
  };
}

async function commitOf(table: Table, { id, file, status, delivery }: Receipt): Promise<AcceptedCommit> {
  if (status === "rejected") throw new Refusal(`${file} (${id}) was rejected: nothing of it has ever counted.`);
  const commit = await findCommit<AcceptedCommit>(table, delivery as string);
  invariant(commit, "a receipt that is not a rejection has a delivery");
  // Whoever names a duplicate may mean only the copy, so the original is not touched unasked.
  if (status === "duplicate")
    throw new Refusal(
      `${file} (${id}) is a duplicate and does not count by itself. It repeats ${commit.file}, whose receipt is ${commit.arrival}.`,
    );
  return commit;
}

/** Asks the shards to send the delivery's days again. The request counts only once the decision is stored. */
async function leaveRecall(
  platform: Platform,
  commit: AcceptedCommit,
  { id, action }: DeliveryDecision,
): Promise<void> {
  const months = commit.changes.flatMap(({ scope, topics }) =>
    scope !== "standing" && (topics.includes("energy") || topics.includes("community")) ? [scope] : [],
  );
  const { reading, meteringPoint, membership } = commit.verdict.counts ?? {};
  const hasReadings = Boolean(reading);
  const hasMasterData = Boolean(meteringPoint || membership);
  if (months.length === 0 && !hasReadings && !hasMasterData) return;
  const recall = { months, hasReadings, hasMasterData, isWithdrawn: action === "withdraw" };
  await platform.table.putMany(recallItems(recall, { tag: commit.tag, attempt: id }, await shardCount(platform)));
}

async function finish(table: Table, commit: AcceptedCommit, decision: DeliveryDecision): Promise<void> {
  const { id, at, by, action, reason } = decision;
  const { tag, arrival, sender, file, changes } = commit;
  if (!(await isPending(table, id, tag))) return;
  await noteChanges(table, changes);
  await recordDecision(table, {
    id,
    at,
    by,
    action,
    reason,
    subject: arrival,
    party: sender,
    detail: `${file} from ${sender}`,
  });
  await removePending(table, id, [tag]);
}
