import type { Receipt } from "../../domain/intake/receipt.ts";
import { compareArrivals } from "../../domain/series/delivered.ts";
import type { Platform } from "../platform/platform.ts";
import { noteChanges } from "../store/changes.ts";
import { commit, deliveryIdOf, noteEarlierArrival } from "../store/deliveries.ts";
import { removePending } from "../store/epochs.ts";
import { ONLY, PARTITION } from "../store/partitions.ts";
import { findReceipt, issueReceipt } from "../store/receipts.ts";
import type { Arrival } from "./arrival.ts";
import { type AcceptedCommit, judge, type Verdict } from "./judge.ts";
import { MarketFacts } from "./market-facts.ts";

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
  return issueReceipt(platform, receipt);
}

/** Two workers with one event can judge it differently if master data arrives meanwhile. Both follow the first. */
async function decide(platform: Platform, arrival: Arrival, facts: MarketFacts): Promise<Verdict> {
  const { table } = platform;
  const key = { pk: PARTITION.arrival(arrival.id), sk: "ruling" };
  const { data: ruling } = await table.createOrGet({ ...key, data: await judge(platform, arrival, facts) });
  if ("rejection" in ruling) return { ...ruling.rejection, sha256: ruling.sha256 };
  const { candidate, fingerprint, sha256 } = ruling;
  const first = fingerprint ? await claimFingerprint(platform, fingerprint, candidate) : candidate;
  const standing = await commit(table, first);
  const verdict = await verdictOf(platform, standing, arrival);
  await removePending(table, arrival.id, [candidate.tag, standing.tag]);
  return { ...verdict, sha256 };
}

async function verdictOf({ table }: Platform, standing: AcceptedCommit, arrival: Arrival): Promise<Verdict> {
  if (standing.arrival === arrival.id) {
    await noteChanges(table, standing.changes);
    return standing.verdict;
  }
  await noteEarlierArrival(table, standing, arrival);
  // As an earlier delivery it may lose intervals that it had won. A retry finds the two equal.
  if (compareArrivals(arrival, standing) <= 0) await noteChanges(table, standing.changes);
  const { delivery, format } = standing.verdict;
  return {
    status: "duplicate",
    delivery,
    format,
    duplicateOf: { file: standing.file, receivedAt: standing.receivedAt },
  };
}

/** The first delivery with these documents, in whatever wrapping. It is ready to be committed by whoever finds it. */
async function claimFingerprint(
  { table }: Platform,
  fingerprint: string,
  data: AcceptedCommit,
): Promise<AcceptedCommit> {
  const pk = PARTITION.fingerprint(deliveryIdOf(data.sender, fingerprint));
  return (await table.createOrGet({ pk, sk: ONLY, data })).data;
}
