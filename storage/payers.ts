import pMap from "p-map";
import {
  accountOf,
  type CustomerRow,
  customerOf,
  type IbanChange,
  ibanChangesOf,
  type Payer,
  parseAccount,
} from "../domain/billing/payers.ts";
import { type BillingRecord, rowsOfType } from "../domain/billing/records.ts";
import { compareDeliveries, type Delivered } from "../domain/market/delivered.ts";
import type { Party } from "../domain/market/master-data.ts";
import type { PartyRow } from "../domain/market/parties.ts";
import { BillingLocations } from "./billing-items.ts";
import { counted, type DeliveryFilter, type Tagged } from "./delivered-items.ts";
import { PARTITION, shardNumbers } from "./partitions.ts";
import type { Table } from "./platform/table.ts";
import { readRegister } from "./registers.ts";
import { readSubjects } from "./subjects.ts";

const NEIGHBOURS = 3;
const CONCURRENT_READS = 16;

/** Finds whom issuers bill, without reading any other customer. `filter` decides which deliveries count. */
export class PayerStore {
  readonly #table: Table;
  readonly #shards: number;
  readonly #filter: DeliveryFilter;
  readonly #parties: ReadonlyMap<string, Party>;
  readonly #locations: BillingLocations;

  constructor(table: Table, shards: number, filter: DeliveryFilter, parties: ReadonlyMap<string, Party>) {
    this.#table = table;
    this.#shards = shards;
    this.#filter = filter;
    this.#parties = parties;
    this.#locations = new BillingLocations(shards);
  }

  async get(issuer: string, id: string): Promise<Payer | undefined> {
    return (await this.getMany(issuer, [id])).get(id);
  }

  /**
   * By id: the issuer's own customer, else the registered party, else the operator's customer. No customer can take a
   * registered id, and a party that is registered later must not get the invoices of somebody's customer.
   */
  async getMany(issuer: string, ids: readonly string[]): Promise<Map<string, Payer>> {
    const own = await this.ofAccounts(ids.map((id) => accountOf({ issuer, id })));
    const common = await this.ofAccounts(ids.filter((id) => !own.has(accountOf({ issuer, id }))));
    const payers = ids.flatMap((id) => own.get(accountOf({ issuer, id })) ?? common.get(id) ?? []);
    return new Map(payers.map((payer) => [payer.id, payer]));
  }

  async ofAccount(account: string): Promise<Payer | undefined> {
    return (await this.ofAccounts([account])).get(account);
  }

  async ofAccounts(accounts: readonly string[]): Promise<Map<string, Payer>> {
    const rows = await this.customerRows(accounts.filter((account) => !this.#parties.has(account)));
    const payers = accounts.flatMap((account) => {
      const party = this.#parties.get(account);
      return party ? { ...party, account } : (customerOf(rows.get(account) ?? []) ?? []);
    });
    return new Map(payers.map((payer) => [payer.account, payer]));
  }

  /** By account, every row that was delivered. */
  async customerRows(accounts: readonly string[]): Promise<Map<string, Delivered<CustomerRow>[]>> {
    const locations = accounts.map((account) => this.#locations.customer(account));
    const found = await readSubjects<BillingRecord>(this.#table, this.#filter, locations);
    return new Map([...found].map(([account, records]) => [account, rowsOfType("customer", records)]));
  }

  /** For a mistyped id: those of the same owner's customers that come just before and after it in each shard. */
  async customersBeside(customer: Pick<CustomerRow, "issuer" | "id">): Promise<string[]> {
    const near = { prefix: accountOf({ ...customer, id: "" }), after: `${accountOf(customer)}#`, limit: NEIGHBOURS };
    const reads = shardNumbers(this.#shards).flatMap((shard) =>
      [false, true].map((descending) => ({ shard, descending })),
    );
    const pages = await pMap(
      reads,
      ({ shard, descending }) =>
        this.#table.all<Tagged<BillingRecord>>(PARTITION.customers(shard), { ...near, descending }),
      { concurrency: CONCURRENT_READS },
    );
    await this.#filter.prepare(pages.flat());
    const rows = rowsOfType("customer", counted(pages.flat(), this.#filter)).map(({ content }) => content);
    return rows.filter(({ issuer }) => issuer === customer.issuer).map(({ id }) => id);
  }

  /** Oldest first. It counts as a change too if the id has passed from the operator's customer to another payer. */
  async ibanChanges(account: string): Promise<IbanChange[]> {
    const { id } = parseAccount(account);
    const rows = await this.customerRows([account, id]);
    const own = this.#parties.has(account)
      ? await readRegister<PartyRow>(this.#table, "party", this.#filter, `${account}#`)
      : (rows.get(account) ?? []);
    const isBefore = ({ delivery }: Delivered<unknown>): boolean =>
      own.every((row) => compareDeliveries(delivery, row.delivery) < 0);
    return ibanChangesOf([...(rows.get(id) ?? []).filter(isBefore), ...own]);
  }
}
