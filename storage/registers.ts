import { DEFAULT_CONFIG, type MarketConfig, marketConfigSchema } from "../domain/market/config.ts";
import { type Delivered, inReceiptOrder, latestByKey } from "../domain/market/delivered.ts";
import type { Party } from "../domain/market/master-data.ts";
import type { FlowSequence, TypicalDays } from "../domain/market/records.ts";
import { counted, type DeliveryFilter, type Tagged } from "./delivered-items.ts";
import { Accepted } from "./deliveries.ts";
import { PARTITION, type RegisterKind } from "./partitions.ts";
import type { Table } from "./platform/table.ts";

export async function readRegister<Content>(
  table: Table,
  kind: RegisterKind,
  filter: DeliveryFilter,
  prefix?: string,
): Promise<Delivered<Content>[]> {
  const items = await table.all<Tagged<Content>>(PARTITION.register(kind), { prefix });
  await filter.prepare(items);
  return counted(items, filter);
}

/** The last `market.json`, whole. Parsing it again gives a setting that is newer than the file its default. */
export async function readConfig(table: Table, filter: DeliveryFilter = new Accepted(table)): Promise<MarketConfig> {
  const latest = inReceiptOrder(await readRegister<MarketConfig>(table, "config", filter)).at(-1);
  return latest ? marketConfigSchema.parse(latest.content) : DEFAULT_CONFIG;
}

export async function readParties(
  table: Table,
  filter: DeliveryFilter = new Accepted(table),
): Promise<Map<string, Party>> {
  const latest = latestByKey(await readRegister<Party>(table, "party", filter), ({ id }) => id);
  return new Map([...latest].map(([id, { content }]) => [id, content]));
}

export async function readParty(table: Table, id: string): Promise<Party | undefined> {
  return inReceiptOrder(await readRegister<Party>(table, "party", new Accepted(table), `${id}#`)).at(-1)?.content;
}

export async function readTypicalDays(
  table: Table,
  filter: DeliveryFilter,
): Promise<Map<string, Delivered<TypicalDays>>> {
  return latestByKey(await readRegister<TypicalDays>(table, "typicalDays", filter), ({ profile }) => profile);
}

export async function readFlowSequences(table: Table): Promise<FlowSequence[]> {
  return (await readRegister<FlowSequence>(table, "flowSequence", new Accepted(table))).map(({ content }) => content);
}
