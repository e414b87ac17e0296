import type { Readable } from "node:stream";
import { type ReadDelivery, readDelivery } from "../../domain/formats/read-delivery.ts";
import { asMeantBy } from "../../domain/intake/authority.ts";
import type { Batch } from "../../domain/intake/collector.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { holdsOnlyPayments } from "../../domain/intake/payment-totals.ts";
import type { Problem } from "../../domain/intake/problems.ts";
import type { FileHints } from "../../domain/intake/reader.ts";
import type { Receipt } from "../../domain/intake/receipt.ts";
import type { SeekableFile } from "../../domain/intake/source-file.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Zone } from "../../domain/time/zone.ts";
import type { Changed } from "../../storage/changes.ts";
import { type Commit, deliveryIdOf, findCommit, tagOf } from "../../storage/deliveries.ts";
import { currentEpoch } from "../../storage/epochs.ts";
import { fixShardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { EDIT_METADATA, OPERATOR, PAYMENTS_ONLY_METADATA } from "../../storage/platform/resources.ts";
import { PointStore } from "../../storage/points.ts";
import { heapForFile } from "../heap.ts";
import { type AdmissionContext, admit } from "./admission.ts";
import { archiveKeys } from "./archive-keys.ts";
import { type Arrival, hintsOfMetadata } from "./arrival.ts";
import { BatchSpool } from "./batch-spool.ts";
import { RecordReach, warnOfLateData, warnOfRemovedRows } from "./consequences.ts";
import { DeliveryWriter } from "./delivery-writer.ts";
import { warnOfLosing } from "./displaced.ts";
import { download } from "./download.ts";
import type { Footprint, Spot } from "./footprint.ts";
import { checkBilling, withIssuers } from "./incoming-billing.ts";
import { IncomingInvoices } from "./incoming-invoices.ts";
import { IncomingMemberships } from "./incoming-memberships.ts";
import { IncomingPayments } from "./incoming-payments.ts";
import { IncomingReadings } from "./incoming-readings.ts";
import type { MarketFacts } from "./market-facts.ts";
import { MarketReview } from "./market-review.ts";
import { packBatch } from "./packed-batch.ts";
import { warnOfFutureDates, warnOfOverruledTrades } from "./receipt-warnings.ts";
import { checkRegisters } from "./register-checks.ts";
import { UnregisteredIds } from "./unregistered-ids.ts";

/** A metering point in a file's name can decide whose values they are, so it is part of the delivery's id. */
const POINT_IN_NAME = /(?<![A-Za-z\d])([A-Z]{2}[A-Z\d]{31}|\d{18}|\d{14})(?![A-Za-z\d])/g;

/** Every reader of a delivery reads its commit, so that stays small. */
const MOST_RECORDS_KEPT = 10;

export type Verdict = Pick<Receipt, "status"> & Partial<Receipt>;

/** The commit carries the rest of the work, so that whoever retries the event after a crash can finish it. */
export interface AcceptedCommit extends Commit {
  readonly verdict: Verdict;
  readonly changes: readonly Changed[];
  /** Digests of the invoice numbers that the delivery uses or cancels. */
  readonly invoiceSubjects?: readonly string[];
  /** Where the first few records of its master data lie. */
  readonly records?: readonly Spot[];
  /** Absent where R15 readings were stored with their totals alone. */
  readonly keepsRegisters?: true;
}

/** What reading a file has led to. */
type Decision = { readonly sha256?: string } & (
  | { readonly rejection: Verdict }
  | { readonly candidate: AcceptedCommit; readonly fingerprint?: string }
);

interface Fetched {
  readonly arrival: Arrival;
  readonly file: SeekableFile;
  readonly hints: FileHints;
  readonly partner: AdmissionContext["partner"];
  readonly onManySeries: () => void;
  readonly footprint: Footprint;
}

/** A file that has been read and checked, and not yet stored. */
interface Checked {
  readonly read: ReadDelivery;
  readonly spool: BatchSpool;
  readonly invoices: IncomingInvoices;
  readonly memberships: IncomingMemberships;
  readonly reach: RecordReach;
  readonly zone: Zone;
  readonly shards: number;
}

/** Reads a dropped file and stores what it holds. None of that counts before the candidate is committed. */
export async function readAndStore(
  platform: Platform,
  arrival: Arrival,
  facts: MarketFacts,
  footprint: Footprint,
): Promise<Decision> {
  const rejected = (problem: Problem): Decision => ({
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
  const reopen = async (from: number): Promise<Readable> =>
    (await platform.inbox.open(arrival.key, arrival.versionId, from)).body;
  await using downloaded = await download(object, arrival.file, reopen);
  await using spool = new BatchSpool();
  const partner = parties && party && !party.roles.includes("operator") ? { party, parties } : undefined;
  const fetched = { arrival, file: downloaded.file, hints: hints.data, partner, footprint, onManySeries: heap.spare };

  // A streamed file is checked while it is read for its hash. Any other is checked only if it is no duplicate.
  const checkedAhead = downloaded.isWhole ? undefined : await check(platform, fetched, facts, spool);
  const sha256 = await downloaded.sha256();
  const namedPoints = /\.(csv|xlsx|txt)(\.gz)?$/i.test(arrival.file) ? (arrival.file.match(POINT_IN_NAME) ?? []) : [];
  const edit = EDIT_METADATA in object.metadata ? [`edit ${object.metadata[EDIT_METADATA]}`] : [];
  const deliveryId = deliveryIdOf(arrival.sender, sha256, JSON.stringify(hints.data), ...namedPoints, ...edit);
  const standing = await findCommit<AcceptedCommit>(platform.table, deliveryId);
  if (standing && !checkedAhead) await trace(platform, fetched, facts);
  if (standing) return { candidate: standing, sha256 };

  const checked = checkedAhead ?? (await check(platform, fetched, facts, spool));
  const { read } = checked;
  if (
    PAYMENTS_ONLY_METADATA in object.metadata &&
    read.problems.errors.length === 0 &&
    !holdsOnlyPayments(read.summary.counts())
  )
    return { ...rejected({ message: "the role finance delivers only bank statements and payments" }), sha256 };
  if (read.problems.errors.length > 0) return { rejection: { status: "rejected", ...findingsOf(read) }, sha256 };
  const candidate = await store(platform, { ...fetched, ...checked }, deliveryId, facts);
  await checked.memberships.report(platform, deliveryId);
  return { candidate, fingerprint: read.fingerprint, sha256 };
}

/** Reads a duplicate only to learn where its content is stored. */
async function trace(platform: Platform, fetched: Fetched, facts: MarketFacts): Promise<void> {
  const { file, hints, footprint, onManySeries } = fetched;
  const [config, shards] = await Promise.all([facts.config(), fixShardCount(platform)]);
  const { billing } = await readDelivery(file, {
    zone: Zone.named(config.timeZone),
    hints,
    onManySeries,
    archiveKeys: () => archiveKeys(platform),
    store: async (batch) => footprint.add(batch, shards),
    checkBilling: async () => {},
  });
  footprint.addBilling(await withIssuers(billing, fetched.partner?.party, facts), shards);
}

function asSentBy(partner: Fetched["partner"], batch: Batch): Batch {
  if (!partner || !batch.blocks.some(({ key }) => key.kind === "reserve")) return batch;
  return { ...batch, blocks: batch.blocks.map((block) => ({ ...block, key: asMeantBy(partner.party, block.key) })) };
}

async function check(platform: Platform, fetched: Fetched, facts: MarketFacts, spool: BatchSpool): Promise<Checked> {
  const { file, hints, partner, onManySeries } = fetched;
  const [config, shards] = await Promise.all([facts.config(), fixShardCount(platform)]);
  const zone = Zone.named(config.timeZone);
  const admission = { partner, shards, zone, points: new PointStore(platform.table, shards, facts.accepted) };
  const invoices = new IncomingInvoices(platform, { zone, partner: partner?.party.id });
  const payments = new IncomingPayments(platform, partner?.party);
  const reach = new RecordReach();
  const thresholds = config.plausibility;
  const review = new MarketReview({ ...admission, table: platform.table, accepted: facts.accepted, thresholds });
  // The delivery gets its tag only when it is stored.
  const delivery = { ...fetched.arrival, tag: "", byOperator: !partner };
  const incoming = { ...admission, delivery, table: platform.table, facts };
  const memberships = new IncomingMemberships(incoming);
  const unregistered = new UnregisteredIds(platform.table, facts, admission);
  const { arrival } = fetched;
  const reception = { table: platform.table, shards, facts, arrival, partner: partner?.party, own: unregistered.own };
  const today = zone.dateAt(Date.parse(arrival.receivedAt));
  const packing = { zone, today, delivery, requireConfirmation: config.sharing.requireConfirmation };
  const read = await readDelivery(file, {
    zone,
    thresholds,
    dcpTypes: Object.keys(config.sharing.dcpFactors),
    hints,
    checksChains: false,
    onManySeries,
    archiveKeys: () => archiveKeys(platform),
    checkBilling: (records, problems) => checkBilling(records, problems, reception),
    store: async (given, problems, measures) => {
      const batch = asSentBy(partner, given);
      fetched.footprint.add(batch, shards);
      const readings = await IncomingReadings.of(batch, incoming);
      const known = await admit(batch, problems, admission, (point) => readings.check(point.meteringPoint, point));
      if (problems.errors.length === 0) {
        readings.report(problems);
        review.add(batch, measures, known, problems);
        warnOfFutureDates(batch, problems, incoming);
        await warnOfOverruledTrades(batch, problems, incoming);
        await memberships.check(batch, known, problems);
      }
      unregistered.add(batch, known);
      await checkRegisters(batch, problems, { table: platform.table, facts, arrival: fetched.arrival });
      await invoices.check(batch, problems);
      const admitted = await payments.admit(batch, problems);
      if (problems.errors.length === 0) await spool.add(packBatch(admitted, known, packing));
      reach.add(batch, known, readings.periods);
    },
  });
  if (read.problems.errors.length === 0) await review.finish(read.replacements, read.problems);
  if (read.problems.errors.length === 0) read.problems.warnFirst(await unregistered.warnings());
  const billing = await withIssuers(read.billing, partner?.party, facts);
  fetched.footprint.addBilling(billing, shards);
  return { read: { ...read, billing }, spool, invoices, memberships, reach, zone, shards };
}

async function store(
  { table }: Platform,
  checked: Fetched & Checked,
  deliveryId: string,
  facts: MarketFacts,
): Promise<AcceptedCommit> {
  const { arrival, partner, read, spool, invoices, reach, zone, shards } = checked;
  // Two workers with one event share a tag only if they store the same items under it.
  const tag = tagOf(deliveryId, arrival.id, zone.name, spool.cuts);
  await using writer = new DeliveryWriter(table, tag, shards, zone);
  for await (const batch of spool.batches()) await writer.write(batch);
  await writer.writeBilling(read.billing, arrival.receivedAt);
  const invoiceSubjects = await invoices.register(tag, arrival);

  await warnOfLateData(facts, writer.entries, reach, read.problems, new Date(arrival.receivedAt));
  await warnOfRemovedRows(table, read.replacements, zone, read.problems);
  await writer.finish(read.replacements, arrival.id);
  const { sender, file, receivedAt, sequence } = arrival;
  const delivery = { tag, sender, byOperator: !partner, file, receivedAt, sequence };
  await warnOfLosing(table, delivery, checked.footprint, read.problems);
  const months = sortedUnique(writer.entries.flatMap(({ scope }) => (scope === "standing" ? [] : [scope])));
  const verdict: Verdict = {
    status: "accepted",
    delivery: deliveryId,
    counts: read.summary.counts(),
    months,
    ...findingsOf(read),
  };
  const records = checked.footprint.all.spots.filter(({ kind }) => kind === "record" && !verdict.counts?.reading);
  const timings = [{ epoch: await currentEpoch(table), receivedAt, sequence }];
  return {
    ...delivery,
    arrival: arrival.id,
    attempt: writer.attempt,
    timings,
    verdict,
    changes: writer.changes,
    invoiceSubjects,
    records: records.length > 0 ? records.slice(0, MOST_RECORDS_KEPT) : undefined,
    keepsRegisters: true,
  };
}

function findingsOf({ format, problems }: ReadDelivery): Partial<Receipt> {
  return { format, warnings: problems.warnings, warningCount: problems.warningCount, errors: problems.errors };
}
