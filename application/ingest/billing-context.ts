import type { Days } from "../../domain/billing/bill.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import type { Party } from "../../domain/market/master-data.ts";
import type { ContractStore } from "../../storage/contracts.ts";
import type { DeliveryFilter } from "../../storage/delivered-items.ts";
import type { IssuerStore } from "../../storage/issuers.ts";
import type { PayerStore } from "../../storage/payers.ts";
import type { Table } from "../../storage/platform/table.ts";

/** So many contracts, customers or points are looked up at a time. */
const CHECKED_TOGETHER = 5_000;

/** The market against which one file's input of billing is checked. */
export interface BillingContext {
  readonly table: Table;
  readonly shards: number;
  readonly filter: DeliveryFilter;
  readonly config: MarketConfig;
  /** Including those that the file registers. */
  readonly parties: ReadonlyMap<string, Party>;
  /** The points that the file registers. */
  readonly ownPoints: ReadonlySet<string>;
  /** Undefined for the operator. */
  readonly partner?: Party;
  readonly issuers: IssuerStore;
  readonly contracts: ContractStore;
  readonly payers: PayerStore;
  readonly problems: Problems;
  /** Is told the days whose bills the file may change. */
  readonly noteChange: (days: Days) => void;
}

export function* inPortions<Item>(items: Iterable<Item>): Generator<Item[]> {
  const all = [...items];
  for (let at = 0; at < all.length; at += CHECKED_TOGETHER) yield all.slice(at, at + CHECKED_TOGETHER);
}
