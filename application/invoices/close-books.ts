import { createHash } from "node:crypto";
import type { Billing, Run, WaitingInvoice } from "../../domain/runs/run.ts";
import { batchesIn } from "../../storage/invoice-batches.ts";
import { changeRun } from "../../storage/runs.ts";
import { readLaterRuns } from "../runs/family.ts";
import { carryOut, recordRefusal } from "./amend.ts";
import { finishBatch } from "./batch.ts";
import { isFinal } from "./bill-source.ts";
import { writeBillingFiles } from "./billing-files.ts";
import { partyOf } from "./issuers.ts";
import { coverageOf, type Plan, readPlan, stillWaiting } from "./issuing-steps.ts";
import type { RunIssuing } from "./run-issuing.ts";

/** The run's item names so many. `invoices-waiting.csv` has them all. */
const MOST_WAITING_NAMED = 100;

/** Carries out what has been asked for, and brings the run's item and reports up to date with the ledger. */
export async function closeBooks(issuing: RunIssuing, folder: string): Promise<Run> {
  const { platform, run } = issuing;
  const plan = await readPlan(issuing, folder);
  for (const amendment of run.amendments ?? []) {
    await carryOut(issuing, amendment).catch((error: unknown) => {
      if (!isFinal(error)) throw error;
      return recordRefusal(platform, amendment, error);
    });
  }
  const { documents, unfinished } = await finishBatches(issuing);
  async function* waiting(): AsyncGenerator<WaitingInvoice> {
    yield* unfinished;
    yield* stillWaiting(issuing, folder, plan);
  }
  const summary = { documents, ...(await summaryOf(waiting())), isPartial: !plan.isCleared || undefined };
  const isUnchanged = run.billing?.documents === documents && run.billing.waitingDigest === summary.waitingDigest;
  const { folder: books, manifestSha256 } = isUnchanged
    ? run.billing
    : await writeBillingFiles(issuing, summary, waiting());
  const billing: Billing = { ...summary, folder: books, manifestSha256 };
  platform.log.info("invoiced", { run: run.id, documents, waiting: summary.waitingCount });
  return changeRun(platform.table, run, (current) => {
    // More bills have become final since the plan was made, so the next plan's books will stand.
    if (!covers(plan, current)) return current;
    const isOutdated = (current.billing?.documents ?? 0) > documents;
    return {
      ...current,
      billing: isOutdated ? current.billing : billing,
      approvalsIssued: current.approvals?.length,
      amendments: current.amendments?.filter(({ id }) => !run.amendments?.some((done) => done.id === id)),
      failure: undefined,
    };
  });
}

function covers(plan: Plan, run: Run): boolean {
  const { approvals, isCleared } = coverageOf(run);
  return plan.approvals === approvals && plan.isCleared === isCleared;
}

/** Another execution may have left a batch half done. The run must not end while it has a number without a document. */
async function finishBatches(issuing: RunIssuing): Promise<{ documents: number; unfinished: WaitingInvoice[] }> {
  const { platform, run, issuers, dating } = issuing;
  const isFollowed = (await readLaterRuns(platform.table, run)).some(({ cleared }) => cleared);
  const unfinished: WaitingInvoice[] = [];
  let documents = 0;
  for await (const batch of batchesIn(platform.table, run.id)) {
    if (!isFollowed) unfinished.push(...(batch.voided ?? []).map(({ bill: _, ...waiting }) => waiting));
    const fault = batch.issued ? undefined : issuers.keyFaultOf(batch.sequence);
    if (fault === undefined) documents += (await finishBatch(issuers, batch, dating)).bills.length;
    else {
      const issuer = partyOf(batch.sequence);
      unfinished.push({
        issuer,
        party: issuer ?? batch.sequence,
        missing: [`${batch.bills.length} drafted documents wait: ${fault}`],
      });
    }
  }
  return { documents, unfinished };
}

/** The impossible ones are named first, since the period's next run looks for them there. */
async function summaryOf(
  all: AsyncIterable<WaitingInvoice>,
): Promise<Required<Pick<Billing, "waiting" | "waitingCount" | "waitingDigest">>> {
  const digest = createHash("sha256");
  const impossible: WaitingInvoice[] = [];
  const others: WaitingInvoice[] = [];
  let waitingCount = 0;
  for await (const one of all) {
    digest.update(JSON.stringify(one));
    waitingCount++;
    const named = one.isImpossible ? impossible : others;
    if (named.length < MOST_WAITING_NAMED) named.push(one);
  }
  const waiting = [...impossible, ...others].slice(0, MOST_WAITING_NAMED);
  return { waiting, waitingCount, waitingDigest: digest.digest("hex") };
}
