import { type Logo, type Notices, noticesOn } from "../domain/billing/invoice-details.ts";
import { type BillingRecord, rowsOfType } from "../domain/billing/records.ts";
import { type Tariff, type TariffRow, tariffOf } from "../domain/billing/tariffs.ts";
import { type Delivered, inReceiptOrder } from "../domain/market/delivered.ts";
import { memoize } from "../domain/memoize.ts";
import { sortedUnique } from "../domain/ordering.ts";
import type { LocalDate } from "../domain/time/local-date.ts";
import { BillingLocations } from "./billing-items.ts";
import { counted, type DeliveryFilter, type Tagged } from "./delivered-items.ts";
import type { Table } from "./platform/table.ts";
import type { Location } from "./subjects.ts";

const TARIFFS_MEMOIZED = 2_000;
const ISSUERS_MEMOIZED = 50;
/** An issuer with more gets no suggestion beyond them for a mistyped id. */
const MOST_ROWS_LISTED = 5_000;

/** Reads what issuers have delivered for all their contracts. It memoizes: make one per task. */
export class IssuerStore {
  readonly #table: Table;
  readonly #filter: DeliveryFilter;
  readonly #locations: BillingLocations;

  readonly #tariffs = memoize(async (key: string): Promise<Tariff> => {
    const [issuer = "", tariff = ""] = key.split("#");
    return tariffOf(await this.tariffRows(issuer, tariff));
  }, TARIFFS_MEMOIZED);

  readonly #notices = memoize(
    (issuer: string) => this.#read(this.#locations.ofIssuer(issuer, "notices")),
    ISSUERS_MEMOIZED,
  );

  readonly logo: (issuer: string) => Promise<Logo | undefined> = memoize(async (issuer) => {
    const logos = rowsOfType("logo", await this.#read(this.#locations.ofIssuer(issuer, "logo")));
    const latest = inReceiptOrder(logos).at(-1)?.content;
    if (!latest) return undefined;
    const { type, width, height, base64 } = latest;
    return { type, width, height, bytes: Buffer.from(base64, "base64") };
  }, ISSUERS_MEMOIZED);

  constructor(table: Table, shards: number, filter: DeliveryFilter) {
    this.#table = table;
    this.#filter = filter;
    this.#locations = new BillingLocations(shards);
  }

  /** Empty if it is unknown. */
  tariff(issuer: string, tariff: string): Promise<Tariff> {
    return this.#tariffs(`${issuer}#${tariff}`);
  }

  /** Every row that was delivered, whether or not it still stands. */
  async tariffRows(issuer: string, tariff: string): Promise<Delivered<TariffRow>[]> {
    return rowsOfType("tariff", await this.#read(this.#locations.tariff(issuer, tariff)));
  }

  async tariffIds(issuer: string): Promise<string[]> {
    const records = await this.#read(this.#locations.ofIssuer(issuer, "tariffs"), MOST_ROWS_LISTED);
    return sortedUnique(rowsOfType("tariff", records).map(({ content }) => content.tariff));
  }

  /** For an invoice with these tariffs, of which `lastDay` is the last day billed. */
  async notices(issuer: string, tariffs: readonly string[], lastDay: LocalDate): Promise<Notices> {
    const records = await this.#notices(issuer);
    return noticesOn(lastDay, tariffs, { labels: rowsOfType("label", records), infos: rowsOfType("info", records) });
  }

  async #read({ pk, subject }: Location, limit?: number): Promise<Delivered<BillingRecord>[]> {
    const items = await this.#table.all<Tagged<BillingRecord>>(pk, { prefix: `${subject}#`, limit });
    await this.#filter.prepare(items);
    return counted(items, this.#filter);
  }
}
