import { randomUUID } from "node:crypto";
import type { BillingRecord } from "../../domain/billing/records.ts";
import type { Placed } from "../../domain/intake/billing-records.ts";
import { isOutsideClearing } from "../../domain/market/master-data.ts";
import type { Replacement } from "../../domain/market/replacement.ts";
import type { Topic } from "../../domain/market/topics.ts";
import { entriesOfBilling, entriesOfRecord } from "../../domain/master-data/entries.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { invariant } from "../../domain/refusal.ts";
import { seriesId } from "../../domain/series/block.ts";
import { isAustrian } from "../../domain/sharing/engine/share.ts";
import { type Month, monthOf } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { billingItems } from "../../storage/billing-items.ts";
import type { Changed, Scope } from "../../storage/changes.ts";
import { taggedItem } from "../../storage/delivered-items.ts";
import { type LogEntry, logItems } from "../../storage/deliveries.ts";
import { NewEntries } from "../../storage/directory-entries.ts";
import { pendingItem } from "../../storage/epochs.ts";
import { PARTITION, type RegisterKind, shardOf } from "../../storage/partitions.ts";
import type { Item, Table } from "../../storage/platform/table.ts";
import { ibanItem, mandateItems, paymentItem, statementItems } from "../../storage/statements.ts";
import { type NewValues, newValuesOfIndexes, newValuesOfReading, unsentItems } from "../../storage/unsent.ts";
import type { PackedBatch, PackedBlock, PackedRecord } from "./packed-batch.ts";

/** Items are held back until there are this many, so that a small file needs only one request. */
const FEWEST_WRITTEN_APART = 20;
/** A delivery this large is logged, so that pins list it and the shards' workers need not each look it up. */
const FEWEST_ITEMS_LOGGED = 2_000;
/** Notices of new values are stored by shard, so they are gathered first to make fewer, fuller items. */
const NEW_VALUES_STORED_TOGETHER = 10_000;
const BILLING_ITEMS_STORED_TOGETHER = 10_000;

/** Stores what one attempt reads of a delivery. None of it counts until the delivery is committed. */
export class DeliveryWriter implements AsyncDisposable {
  /**
   * Marks this worker's notices of new values, so that a second worker with the same event causes no second sending.
   */
  readonly attempt: string = randomUUID();
  readonly #table: Table;
  readonly #tag: string;
  readonly #shards: number;
  readonly #zone: Zone;
  readonly #topics = new Map<Scope, Set<Topic>>();
  /** Points, memberships and contracts belong to no one month, but the daily schedule must know the first month that has any. */
  readonly #firstMonths = new Map<Topic, Month>();
  readonly #issuersWithPayments = new Set<string>();
  readonly #directory: NewEntries;
  #isMarketWide = false;
  #itemCount = 0;
  #position = 0;
  #newValues: NewValues[] = [];
  #unwritten: Item<unknown>[] = [];
  #writing: Promise<void> = Promise.resolve();

  constructor(table: Table, tag: string, shards: number, zone: Zone) {
    this.#table = table;
    this.#tag = tag;
    this.#shards = shards;
    this.#zone = zone;
    this.#directory = new NewEntries(tag);
  }

  get entries(): LogEntry[] {
    return [...this.#topics].map(([scope, topics]) => ({
      tag: this.#tag,
      scope,
      topics: sortedUnique(topics),
    }));
  }

  get changes(): Changed[] {
    const ofBlocks = this.entries.map(({ scope, topics }) => ({ scope, topics, timeZone: this.#zone.name }));
    return [...ofBlocks, ...[...this.#firstMonths].map(([topic, scope]) => ({ scope, topics: [topic] }))];
  }

  /** The next batch is prepared while this one is being stored. A failure shows in the next call. */
  async write({ blocks, records, switched }: PackedBatch): Promise<void> {
    for (const days of switched) this.#newValues.push(days);
    const items = [
      ...blocks.flatMap((block) => this.#itemsOfBlock(block)),
      ...records.flatMap((record) => this.#itemsOfRecord(record)),
    ];
    this.#itemCount += items.length;
    const indexes = records.flatMap(({ record }) =>
      record.type === "reading" && record.reading.isLoneIndex ? record.reading : [],
    );
    for (const days of newValuesOfIndexes(indexes)) this.#newValues.push(days);
    const unsent = this.#newValues.length < NEW_VALUES_STORED_TOGETHER ? [] : this.#itemsOfNewValues();
    const listed = this.#directory.add(records.flatMap(({ record }) => entriesOfRecord(record)));
    await this.#store([...items, ...unsent, ...listed]);
  }

  /** However many they are, they do not make the delivery one that pins list. */
  async writeBilling(records: readonly Placed<BillingRecord>[], receivedAt: string): Promise<void> {
    if (records.some(({ content }) => content.type === "contract")) {
      this.#noteStart("contracts-received", monthOf(this.#zone.dateAt(Date.parse(receivedAt))));
    }
    for (const { content } of records) {
      this.#note("standing", "billing");
      if (content.type === "contract") this.#noteStart("contracts", monthOf(content.row.validFrom));
    }
    await this.#store(records.flatMap(({ content }) => this.#directory.add(entriesOfBilling(content))));
    const items: Item<unknown>[] = [];
    for (const item of billingItems(records, this.#tag, this.#shards)) {
      if (items.push(item) === BILLING_ITEMS_STORED_TOGETHER) await this.#store(items.splice(0));
    }
    for (const [position, { content }] of records.entries()) {
      if (content.type !== "customer" || content.row.iban === undefined) continue;
      const { iban, issuer, id: party } = content.row;
      items.push(ibanItem("customer", iban, { issuer, party }, { tag: this.#tag, position }));
      if (items.length >= BILLING_ITEMS_STORED_TOGETHER) await this.#store(items.splice(0));
    }
    await this.#store(items);
  }

  async #store(items: readonly Item<unknown>[]): Promise<void> {
    this.#unwritten = [...this.#unwritten, ...items];
    if (this.#unwritten.length < FEWEST_WRITTEN_APART) return;
    await this.#writing;
    this.#writing = this.#table.putMany(this.#unwritten.splice(0));
    this.#writing.catch(() => {});
  }

  /** After this the delivery is pending, and runs will find it as soon as it is committed. */
  async finish(replacements: readonly Replacement[], arrival: string): Promise<void> {
    const items = replacements.flatMap((content) =>
      this.#zone.monthsOf(content.span).map((month) => {
        this.#noteMarketWide(month, content.of);
        return taggedItem(PARTITION.replacements(content.of, month), content.of, this.#tagged(content));
      }),
    );
    const log = this.#isMarketWide || this.#itemCount >= FEWEST_ITEMS_LOGGED ? logItems(this.entries) : [];
    const pending = pendingItem(arrival, { tag: this.#tag, changes: this.changes });
    await this.#writing;
    const rest = [...this.#unwritten.splice(0), ...this.#itemsOfNewValues(), ...this.#directory.rest()];
    await this.#table.putMany([...rest, ...items, ...log, pending]);
  }

  /** Waits for the last write, so that none is still running after a failed attempt. */
  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.allSettled([this.#writing]);
  }

  #itemsOfNewValues(): Item<unknown>[] {
    const author = { tag: this.#tag, attempt: this.attempt };
    return unsentItems(this.#newValues.splice(0), author, () => this.#position++, this.#shards);
  }

  #itemsOfBlock({ header, bytes, newValues }: PackedBlock): Item<unknown>[] {
    const { key, month } = header;
    if (key.kind === "other") return [];
    if (key.kind === "energy" || key.kind === "community") {
      const pk = PARTITION.series(month, shardOf(key.meteringPoint, this.#shards));
      this.#note(month, key.kind);
      this.#newValues.push(...newValues);
      return [taggedItem(pk, key.meteringPoint, this.#tagged(header), bytes)];
    }
    // A reading can reach back years, so a run may need a profile's values of any month.
    if (key.kind === "profile") this.#noteMarketWide("standing", "profile");
    this.#noteMarketWide(month, key.kind === "price" ? key.price : key.kind);
    return [taggedItem(PARTITION.market(key.kind, month), seriesId(key), this.#tagged(header), bytes)];
  }

  #itemsOfRecord({ record, position }: PackedRecord): Item<unknown>[] {
    const tag = this.#tag;
    const ofPoint = (meteringPoint: string): Item<unknown> => {
      const shard = shardOf(meteringPoint, this.#shards);
      this.#note("standing", "other");
      return taggedItem(PARTITION.points(shard), meteringPoint, { tag, position, content: record });
    };
    const registered = (kind: RegisterKind, subject: string, content: unknown): Item<unknown>[] => {
      this.#noteMarketWide("standing", "other");
      return [taggedItem(PARTITION.register(kind), subject, { tag, position, content })];
    };
    switch (record.type) {
      case "meteringPoint": {
        const { row } = record;
        this.#noteStart(isOutsideClearing(row) ? "points-without-group" : "points-in-groups", monthOf(row.validFrom));
        return [ofPoint(row.meteringPoint)];
      }
      case "reading":
        if (!record.reading.isLoneIndex) this.#newValues.push(newValuesOfReading(record.reading));
        return [ofPoint(record.reading.meteringPoint)];
      case "membership": {
        // Once by community, to share, and once by point, to see all that the point takes part in.
        const { row } = record;
        this.#note("standing", "members");
        for (const topic of isAustrian(row.method)
          ? (["members"] as const)
          : (["members", "flemish-members"] as const)) {
          this.#noteStart(topic, monthOf(row.validFrom));
        }
        const pk = PARTITION.communities(shardOf(row.community, this.#shards));
        return [ofPoint(row.meteringPoint), taggedItem(pk, row.community, { tag, position, content: row })];
      }
      case "config":
        return registered("config", "market", { ...record.config, ...record.terms });
      case "party":
        return registered("party", record.party.id, { ...record.party, ...record.terms });
      case "typicalDays":
        return registered("typicalDays", record.table.profile, record.table);
      case "flowSequence":
        return [
          taggedItem(PARTITION.register("flowSequence"), record.sequence.stamp, {
            tag,
            position,
            content: record.sequence,
          }),
        ];
      case "payment": {
        const { issuer } = record.payment;
        invariant(issuer, "a payment must have its issuer before it is stored");
        const listing = this.#issuersWithPayments.has(issuer) ? [] : statementItems({ issuer, tag });
        this.#issuersWithPayments.add(issuer);
        return [...listing, paymentItem({ issuer, tag }, position, record.payment)];
      }
      case "mandate":
        return mandateItems(record.mandate, { tag, position });
      case "bankStatement":
        return [];
      case "invoice":
        // `IncomingInvoices` registers it, once it has checked it against the earlier ones.
        return [];
    }
  }

  #tagged<Content>(content: Content): { tag: string; position: number; content: Content } {
    return { tag: this.#tag, position: this.#position++, content };
  }

  #note(scope: Scope, topic: Topic): void {
    this.#topics.set(scope, (this.#topics.get(scope) ?? new Set<Topic>()).add(topic));
  }

  #noteStart(topic: Topic, month: Month): void {
    const known = this.#firstMonths.get(topic);
    if (!known || month < known) this.#firstMonths.set(topic, month);
  }

  #noteMarketWide(scope: Scope, topic: Topic): void {
    this.#note(scope, topic);
    this.#isMarketWide = true;
  }
}
