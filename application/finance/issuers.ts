import type { MarketConfig } from "../../domain/market/config.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { Zone } from "../../domain/time/zone.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import { shardCount } from "../../storage/partitions.ts";
import { PayerStore } from "../../storage/payers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readConfig, readParties } from "../../storage/registers.ts";

/** What one command on the books knows of the market. */
export interface Finance {
  readonly platform: Platform;
  readonly config: MarketConfig;
  readonly today: LocalDate;
  readonly accepted: Accepted;
  readonly parties: ReadonlyMap<string, Party>;
  readonly payers: PayerStore;
}

export async function openFinance(platform: Platform): Promise<Finance> {
  const { table, clock } = platform;
  const accepted = new Accepted(table);
  const [config, parties, shards] = await Promise.all([readConfig(table), readParties(table), shardCount(platform)]);
  const today = Zone.named(config.timeZone).dateAt(clock().getTime());
  return { platform, config, today, accepted, parties, payers: new PayerStore(table, shards, accepted, parties) };
}

export async function hasIssued(table: Table, issuer: string): Promise<boolean> {
  for await (const _ of streamInvoices(table, { issuer }, { expected: 1 })) return true;
  return false;
}

/** The market's operator, unless another is named. */
export function issuerOf({ parties }: Pick<Finance, "parties">, id: string = OPERATOR): Party {
  const named = parties.get(id);
  if (named) return named;
  if (id !== OPERATOR) throw new NotFound(`"${id}" is not among the parties.`);
  const operators = [...parties.values()].filter(({ roles }) => roles.includes("operator"));
  if (operators.length === 1) return operators[0] as Party;
  throw new Refusal(`Name the issuer: the market has ${operators.length} parties with the role operator.`);
}
