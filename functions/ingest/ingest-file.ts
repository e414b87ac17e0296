import { LIMITS } from "../../domain/intake/limits.ts";
import type { Problem } from "../../domain/intake/problems.ts";
import { type ReadDelivery, readDelivery } from "../../domain/intake/read-delivery.ts";
import type { FileHints } from "../../domain/intake/reader.ts";
import type { Receipt } from "../../domain/intake/receipt.ts";
import type { SeekableFile } from "../../domain/intake/source-file.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { compareArrivals } from "../../domain/series/delivered.ts";
import { type Month, monthsBetween } from "../../domain/time/local-date.ts";
import { Zone } from "../../domain/time/zone.ts";
import { type HeapForFile, heapForFile } from "../platform/heap.ts";
import type { Platform } from "../platform/platform.ts";
import { OPERATOR } from "../platform/resources.ts";
import { type Changed, noteChanges } from "../store/changes.ts";
import { type Commit, commit, deliveryIdOf, findCommit, noteEarlierArrival, tagOf } from "../store/deliveries.ts";
import { currentEpoch, removePending } from "../store/epochs.ts";
import { fixShardCount, ONLY, PARTITION } from "../store/partitions.ts";
import { PointStore } from "../store/points.ts";
import { findReceipt, issueReceipt } from "../store/receipts.ts";
import { type AdmissionContext, admit } from "./admission.ts";
import { archiveKeys } from "./archive-keys.ts";
import { type Arrival, hintsOfMetadata } from "./arrival.ts";
import { warnOfLateData, warnOfRemovedRows } from "./consequences.ts";
import { DeliveryWriter } from "./delivery-writer.ts";
import { IncomingInvoices } from "./incoming-invoices.ts";
import { download } from "./local-file.ts";
import { MarketFacts } from "./market-facts.ts";

/** A metering point in a file's name can decide whose values they are, so it is part of what the delivery is. */
const POINT_IN_NAME = /(?<![A-Za-z\d])([A-Z]{2}[A-Z\d]{31}|\d{18}|\d{14})(?![A-Za-z\d])/g;

type Verdict = Pick<Receipt, "status"> & Partial<Receipt>;

/** The commit carries the rest of the work, so that whoever retries the event after a crash can finish it. */
interface AcceptedCommit extends Commit {
  readonly verdict: Verdict;
  readonly changes: readonly Changed[];
}

/** What reading a file has led to. */
type Ruling = { readonly sha256?: string } & (
  | { readonly rejection: Verdict }
  | { readonly candidate: AcceptedCommit; readonly fingerprint?: string }
);

interface Fetched {
  readonly arrival: Arrival;
  readonly file: SeekableFile;
  readonly hints: FileHints;
  readonly deliveryId: string;
  readonly heap: HeapForFile;
  readonly partner: AdmissionContext["partner"];
}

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

async function judge(platform: Platform, arrival: Arrival, facts: MarketFacts): Promise<Ruling> {
  const rejected = (problem: Problem): Ruling => ({
    rejection: { status: "rejected", errors: [{ file: arrival.file, ...problem }] },
  });
  const parties = arrival.sender === OPERATOR ? undefined : await facts.parties();
  const party = parties?.get(arrival.sender);
  if (parties && !party) {
    return rejected({
      message: "the sender is not a party of this market",
      value: arrival.sender,
      expected: "a file in inbox/<party id>/",
    });
  }
  const object = await platform.inbox.open(arrival.key, arrival.versionId);
  const hints = hintsOfMetadata(object.metadata);
  if (object.size > LIMITS.fileBytes || !hints.success) object.body.destroy();
  if (object.size > LIMITS.fileBytes)
    return rejected({
      message: `the file has ${object.size} bytes`,
      expected: `at most ${LIMITS.fileBytes}; split it`,
    });
  if (!hints.success)
    return rejected({
      message: `the object's metadata is not understood: ${hints.error.issues.map(({ path, message }) => `${path}: ${message}`)}`,
    });

  using heap = heapForFile();
  await using fetched = await download(object, arrival.file);
  const { file, sha256 } = fetched;
  const namedPoints = /\.(csv|xlsx|txt)(\.gz)?$/i.test(file.name) ? (file.name.match(POINT_IN_NAME) ?? []) : [];
  const deliveryId = deliveryIdOf(arrival.sender, sha256, JSON.stringify(hints.data), ...namedPoints);
  const partner = parties && party && !party.roles.includes("operator") ? { party, parties } : undefined;
  const standing = await findCommit<AcceptedCommit>(platform.table, deliveryId);
  if (standing) return { candidate: standing, sha256 };
  return { ...(await take(platform, { arrival, file, hints: hints.data, deliveryId, partner, heap }, facts)), sha256 };
}

async function take(platform: Platform, fetched: Fetched, facts: MarketFacts): Promise<Ruling> {
  const { table } = platform;
  const { arrival, deliveryId, partner } = fetched;
  const [config, shards] = await Promise.all([facts.config(), fixShardCount(platform)]);
  const zone = Zone.named(config.timeZone);
  const tag = tagOf(deliveryId, arrival.id, zone.name);
  await using writer = new DeliveryWriter(table, tag, shards, zone);
  const admission = { partner, shards, zone, points: new PointStore(table, shards, facts.accepted) };
  const invoices = new IncomingInvoices(platform, { zone, partner: partner?.party.id });
  const readingMonths = new Set<Month>();
  const read = await readDelivery(fetched.file, {
    zone,
    hints: fetched.hints,
    onManySeries: fetched.heap.spare,
    archiveKeys: () => archiveKeys(platform),
    store: async (batch, problems) => {
      await admit(batch, problems, admission);
      await invoices.check(batch, problems);
      if (problems.errors.length === 0) await writer.write(batch);
      for (const { record } of batch.records) {
        if (record.type !== "reading" || !record.reading.from) continue;
        for (const month of monthsBetween(record.reading.from, record.reading.to)) readingMonths.add(month);
      }
    },
  });
  if (read.problems.errors.length > 0) return { rejection: { status: "rejected", ...findingsOf(read) } };
  await invoices.register(tag);

  await warnOfLateData(facts, writer.entries, readingMonths, read.problems);
  await warnOfRemovedRows(table, read.replacements, zone, read.problems);
  await writer.finish(read.replacements, arrival.id);
  const months = sortedUnique(writer.entries.flatMap(({ scope }) => (scope === "standing" ? [] : [scope])));
  const verdict: Verdict = {
    status: "accepted",
    delivery: deliveryId,
    counts: read.summary.counts(),
    months,
    ...findingsOf(read),
  };
  const { sender, file, receivedAt, sequence } = arrival;
  const delivery = { tag, sender, byOperator: !partner, file, receivedAt, sequence };
  const timings = [{ epoch: await currentEpoch(table), receivedAt, sequence }];
  const candidate = { ...delivery, arrival: arrival.id, timings, verdict, changes: writer.changes };
  return { candidate, fingerprint: read.fingerprint };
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

function findingsOf({ format, problems }: ReadDelivery): Partial<Receipt> {
  return { format, warnings: problems.warnings, warningCount: problems.warningCount, errors: problems.errors };
}
