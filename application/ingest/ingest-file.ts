import type { Receipt } from "../../domain/intake/receipt.ts";
import { compareArrivals } from "../../domain/market/delivered.ts";
import { noteChanges } from "../../storage/changes.ts";
import { commit, deliveryIdOf, noteEarlierArrival } from "../../storage/deliveries.ts";
import { removePending } from "../../storage/epochs.ts";
import { ONLY, PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { findReceipt, issueReceipt } from "../../storage/receipts.ts";
import { postStatementsInPassing } from "../finance/post-statements.ts";
import { passOnInvoices } from "../incoming-invoices/pass-on.ts";
import type { Arrival } from "./arrival.ts";
import { warningsOfDuplicate } from "./displaced.ts";
import { Footprint } from "./footprint.ts";
import { claimInvoiceNumbers } from "./invoice-numbers.ts";
import { mailRejection } from "./mail-rejection.ts";
import { MarketFacts } from "./market-facts.ts";
import { type AcceptedCommit, readAndStore, type Verdict } from "./read-and-store.ts";

/** Gives a dropped file its one receipt. A bad file is a rejection; what is thrown is worth retrying. */
export async function ingestFile(
  platform: Platform,
  arrival: Arrival,
  facts = new MarketFacts(platform.table),
): Promise<Receipt> {
  const blank = { ...arrival, counts: {}, months: [], warningCount: 0, warnings: [], errors: [] };
  const receipt = (await findReceipt(platform.table, arrival.id)) ?? {
    ...blank,
    ...(await decide(platform, arrival, facts)),
  };
  const issued = await issueReceipt(platform, receipt);
  if (issued.status === "rejected") await mailRejection(platform, issued, facts);
  return issued;
}

/** Two workers with one event can decide differently if master data arrives meanwhile. Both follow the first. */
async function decide(platform: Platform, arrival: Arrival, facts: MarketFacts, reading = 1): Promise<Verdict> {
  const { table } = platform;
  const key = { pk: PARTITION.arrival(arrival.id), sk: reading === 1 ? "ruling" : `ruling#${reading}` };
  const footprint = new Footprint();
  const { data: decision } = await table.createOrGet({
    ...key,
    data: await readAndStore(platform, arrival, facts, footprint),
  });
  if ("rejection" in decision) return { ...decision.rejection, sha256: decision.sha256 };
  const { candidate, fingerprint, sha256 } = decision;
  if (!(await claimInvoiceNumbers(table, candidate))) {
    // Another delivery took one of the invoice numbers meanwhile. Checking the file again finds that conflict.
    await removePending(table, arrival.id, [candidate.tag]);
    return decide(platform, arrival, facts, reading + 1);
  }
  const first = fingerprint ? await claimFingerprint(platform, fingerprint, candidate) : candidate;
  const standing = await commit(table, first);
  const verdict = await verdictOf(platform, standing, arrival, footprint);
  if (verdict.counts?.invoice) await passOnInvoices(platform, standing.tag);
  // A new party may be the recipient that earlier invoices wait for.
  if (verdict.counts?.party) await passOnInvoices(platform);
  await removePending(table, arrival.id, [candidate.tag, standing.tag]);
  if (standing.verdict.counts?.payment) await postStatementsInPassing(platform, { tag: standing.tag });
  return { ...verdict, sha256 };
}

async function verdictOf(
  { table }: Platform,
  standing: AcceptedCommit,
  arrival: Arrival,
  footprint: Footprint,
): Promise<Verdict> {
  if (standing.arrival === arrival.id) {
    await noteChanges(table, standing.changes);
    return standing.verdict;
  }
  await noteEarlierArrival(table, standing, arrival);
  // An earlier arrival time can change which values win. On a retry the two times are already equal.
  if (compareArrivals(arrival, standing) <= 0) await noteChanges(table, standing.changes);
  const { delivery, format } = standing.verdict;
  const { warnings, warningCount } = await warningsOfDuplicate(table, standing, footprint, arrival.file);
  return {
    status: "duplicate",
    warnings,
    warningCount,
    delivery,
    format,
    duplicateOf: { file: standing.file, receivedAt: standing.receivedAt },
  };
}

/** The first delivery with the same documents, however they were packed. Any worker may commit it. */
async function claimFingerprint(
  { table }: Platform,
  fingerprint: string,
  data: AcceptedCommit,
): Promise<AcceptedCommit> {
  const pk = PARTITION.fingerprint(deliveryIdOf(data.sender, fingerprint));
  return (await table.createOrGet({ pk, sk: ONLY, data })).data;
}
