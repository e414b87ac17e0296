import { type Contract, type ContractKey, contractKeyOf, contractOf } from "../domain/billing/contracts.ts";
import { type BillingRecord, rowsOfType } from "../domain/billing/records.ts";
import type { Delivered } from "../domain/market/delivered.ts";
import { sortedBy } from "../domain/ordering.ts";
import { BillingLocations, PLANS } from "./billing-items.ts";
import { counted, type DeliveryFilter, groupedBy, type Tagged } from "./delivered-items.ts";
import { PARTITION } from "./partitions.ts";
import type { KeyRange, Table } from "./platform/table.ts";
import { type Location, readSubjects, subjectOfItem } from "./subjects.ts";

const READ_TOGETHER = 500;

/** An entry of an index. It may be outdated. */
interface Entry extends ContractKey {
  readonly subject: string;
}

/** Reads a market's contracts with their instalment plans. `filter` decides which deliveries count. */
export class ContractStore {
  readonly #table: Table;
  readonly #filter: DeliveryFilter;
  readonly #locations: BillingLocations;

  constructor(table: Table, shards: number, filter: DeliveryFilter) {
    this.#table = table;
    this.#filter = filter;
    this.#locations = new BillingLocations(shards);
  }

  async get(key: ContractKey): Promise<Contract | undefined> {
    return (await this.getMany([key]))[0];
  }

  /** Those that exist, in the order of the keys. */
  async getMany(keys: readonly ContractKey[]): Promise<Contract[]> {
    const records = await this.recordsOf(keys);
    return keys.flatMap((key) => contractOfRecords(records.get(contractKeyOf(key)) ?? []) ?? []);
  }

  /** By `contractKeyOf`, every row that was delivered, whether or not it still stands. */
  recordsOf(keys: readonly ContractKey[]): Promise<Map<string, Delivered<BillingRecord>[]>> {
    const locations = keys.map((key) => this.#locations.contract(key));
    return readSubjects(this.#table, this.#filter, locations);
  }

  /** Those without a point first, then by point as `PointStore.scan` orders them. Each contract is in one shard. */
  ofShard(shard: number, range: KeyRange = {}): AsyncGenerator<Contract> {
    return this.#follow(this.#entries(PARTITION.contractsByPoint(shard), range), (contract, { subject }) => {
      return this.#locations.entryByPoint(contract).subject === subject;
    });
  }

  /** Those with a plan, in a fixed order. Each is in one shard, which is not that of `ofShard`. */
  withPlan(shard: number, after?: ContractKey): AsyncGenerator<Contract> {
    // "~" sorts behind every tag.
    const from = after ? `${this.#locations.entryOfPlan(after).subject}#~` : PLANS;
    const entries = this.#entries(PARTITION.contractLists(shard), { from, through: PLANS });
    return this.#follow(entries, ({ instalments }) => instalments.length > 0);
  }

  ofPoint(meteringPoint: string): Promise<Contract[]> {
    return this.ofPoints([meteringPoint]);
  }

  /** Of every issuer. */
  async ofPoints(meteringPoints: readonly string[]): Promise<Contract[]> {
    const locations = meteringPoints.map((point) => this.#locations.contractsOfPoint(point));
    const found = await readSubjects<ContractKey>(this.#table, this.#filter, locations);
    const wanted = new Set<string | undefined>(meteringPoints);
    const contracts = await this.getMany(distinctKeys([...found.values()].flat()));
    return contracts.filter(({ meteringPoint }) => wanted.has(meteringPoint));
  }

  ofPayer(issuer: string, payer: string): AsyncGenerator<Contract> {
    return this.#listed(this.#locations.contractList("payer", issuer, payer), (one) => one.payer === payer);
  }

  /** The contracts that have the tariff and no point. */
  withoutPoint(issuer: string, tariff: string): AsyncGenerator<Contract> {
    return this.#listed(this.#locations.contractList("tariff", issuer, tariff), ({ meteringPoint, rows }) => {
      return !meteringPoint && rows.some(({ row }) => row.content.tariff === tariff);
    });
  }

  #listed({ pk, subject }: Location, belongs: (contract: Contract) => boolean): AsyncGenerator<Contract> {
    return this.#follow(this.#entries(pk, { prefix: `${subject}#` }), belongs);
  }

  async *#entries(pk: string, range: KeyRange): AsyncGenerator<Entry[]> {
    const pages = this.#table.pages<Tagged<ContractKey>>(pk, range);
    const entries: Entry[] = [];
    for await (const { subject, items } of groupedBy(pages, subjectOfItem, this.#filter)) {
      for (const key of distinctKeys(counted(items, this.#filter))) entries.push({ ...key, subject });
      if (entries.length >= READ_TOGETHER) yield entries.splice(0);
    }
    yield entries;
  }

  async *#follow(
    batches: AsyncIterable<Entry[]>,
    isCurrent: (contract: Contract, entry: Entry) => boolean,
  ): AsyncGenerator<Contract> {
    for await (const entries of batches) {
      const records = await this.recordsOf(entries);
      for (const entry of entries) {
        const contract = contractOfRecords(records.get(contractKeyOf(entry)) ?? []);
        if (contract && isCurrent(contract, entry)) yield contract;
      }
    }
  }
}

/** Whether a plan was ever stored in the shard. */
export async function hasPlans(table: Table, shard: number): Promise<boolean> {
  return (await table.all(PARTITION.contractLists(shard), { prefix: PLANS, limit: 1 })).length > 0;
}

function contractOfRecords(records: readonly Delivered<BillingRecord>[]): Contract | undefined {
  return contractOf(rowsOfType("contract", records), rowsOfType("instalment", records));
}

function distinctKeys(entries: readonly Delivered<ContractKey>[]): ContractKey[] {
  const keys = new Map(entries.map(({ content }) => [contractKeyOf(content), content]));
  return sortedBy(keys.values(), contractKeyOf);
}
