import type { ContractKey, ContractRow } from "../domain/billing/contracts.ts";
import { accountOf } from "../domain/billing/payers.ts";
import type { BillingRecord } from "../domain/billing/records.ts";
import { taggedItem } from "./delivered-items.ts";
import { PARTITION, shardOf } from "./partitions.ts";
import type { Item } from "./platform/table.ts";
import type { Location } from "./subjects.ts";

/** It sorts before every id. */
export const WITHOUT_POINT = "-";

/** Begins the entries of the contracts that have a plan. */
export const PLANS = "plan#";

/** Where the input of billing is stored. */
export class BillingLocations {
  readonly #shards: number;

  constructor(shards: number) {
    this.#shards = shards;
  }

  of({ type, row }: BillingRecord): Location {
    switch (type) {
      case "tariff":
        return this.tariff(row.issuer, row.tariff);
      case "contract":
      case "instalment":
        return this.contract(row);
      case "customer":
        return this.customer(accountOf(row));
      case "address":
        return this.address(row.meteringPoint, row.issuer);
      case "label":
      case "info":
        return this.ofIssuer(row.issuer, "notices");
      case "logo":
        return this.ofIssuer(row.issuer as string, "logo");
    }
  }

  tariff(issuer: string, tariff: string): Location {
    const { pk, subject } = this.ofIssuer(issuer, "tariffs");
    return { pk, subject: `${subject}#${tariff}` };
  }

  ofIssuer(issuer: string, what: "tariffs" | "notices" | "logo"): Location {
    return { pk: PARTITION.issuers(shardOf(issuer, this.#shards)), subject: `${issuer}#${what}` };
  }

  contract({ issuer, contract }: ContractKey): Location {
    return this.#spread(PARTITION.contracts, `${issuer}#${contract}`);
  }

  billed({ issuer, contract }: ContractKey): Location {
    return this.#spread(PARTITION.billed, `${issuer}#${contract}`);
  }

  customer(account: string): Location {
    return this.#spread(PARTITION.customers, account);
  }

  address(meteringPoint: string, issuer = ""): Location {
    return this.#spread(PARTITION.addresses, `${issuer}#${meteringPoint}`);
  }

  /** In the shard of the point itself. */
  contractsOfPoint(meteringPoint: string): Location {
    return this.#spread(PARTITION.contractsByPoint, meteringPoint);
  }

  /** A contract's entry for the walk through a shard. */
  entryByPoint({ meteringPoint, issuer, contract }: ContractKey & Pick<ContractRow, "meteringPoint">): Location {
    if (meteringPoint) return this.contractsOfPoint(meteringPoint);
    return this.#spread(PARTITION.contractsByPoint, `${WITHOUT_POINT}${issuer}#${contract}`);
  }

  /** Each contract's entry follows the subject. By tariff, only contracts without a point are listed. */
  contractList(by: "payer" | "tariff", issuer: string, id: string): Location {
    return this.#spread(PARTITION.contractLists, `${by}#${issuer}#${id}`);
  }

  /** In the shard of the contract's own rows. */
  entryOfPlan({ issuer, contract }: ContractKey): Location {
    const { pk, subject } = this.#spread(PARTITION.contractLists, `${issuer}#${contract}`);
    return { pk, subject: `${PLANS}${subject}` };
  }

  #spread(partition: (shard: number) => string, subject: string): Location {
    return { pk: partition(shardOf(subject, this.#shards)), subject };
  }
}

/**
 * A contract's rows lie under its id alone. Its entries by point, payer and tariff only point there, and a reader
 * checks them against the rows, so that an entry which a later file has outdated does no harm.
 */
export function* billingItems(
  records: readonly { readonly content: BillingRecord; readonly position: number }[],
  tag: string,
  shards: number,
): Generator<Item<unknown>> {
  const locations = new BillingLocations(shards);
  const entered = new Set<string>();
  for (const { content, position } of records) {
    const { pk, subject } = locations.of(content);
    yield taggedItem(pk, subject, { tag, position, content });
    if (content.type !== "contract" && content.type !== "instalment") continue;
    const { issuer, contract } = content.row;
    const entries =
      content.type === "contract" ? entriesOf(content.row, locations) : [locations.entryOfPlan(content.row)];
    for (const entry of entries) {
      const key = `${entry.subject}#${subject}`;
      if (!entered.has(key))
        yield taggedItem(entry.pk, entry.subject, { tag, position, content: { issuer, contract } });
      entered.add(key);
    }
  }
}

function entriesOf(row: ContractRow, locations: BillingLocations): Location[] {
  const lists = [locations.contractList("payer", row.issuer, row.payer)];
  if (!row.meteringPoint) lists.push(locations.contractList("tariff", row.issuer, row.tariff));
  return [
    locations.entryByPoint(row),
    ...lists.map(({ pk, subject }) => ({ pk, subject: `${subject}#${row.contract}` })),
  ];
}
