import type { MarketConfig } from "../domain/market/config.ts";
import type { Dating } from "../domain/market/dating.ts";
import { type Delivered, latestByKey } from "../domain/market/delivered.ts";
import type { Party } from "../domain/market/master-data.ts";
import { type PartyRow, partiesOf } from "../domain/market/parties.ts";
import type { FlowSequence, TypicalDays } from "../domain/market/records.ts";
import { type SettingsFile, settingsOf } from "../domain/market/settings.ts";
import { fixedZoneOf } from "../domain/runs/fixed-zone.ts";
import { counted, type DeliveryFilter, type Tagged } from "./delivered-items.ts";
import { Accepted } from "./deliveries.ts";
import { PARTITION, type RegisterKind } from "./partitions.ts";
import type { Table } from "./platform/table.ts";
import { latestRuns, listRuns } from "./runs.ts";

/** The latest few runs nearly always include a published one, which spares listing all. */
const RUNS_READ_FIRST = 4;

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

/** The latest settings. A calculation has those of its own period. */
export async function readConfig(table: Table, filter: DeliveryFilter = new Accepted(table)): Promise<MarketConfig> {
  const files = await readRegister<SettingsFile>(table, "config", filter);
  const { config } = settingsOf(files);
  return { ...config, timeZone: (await readFixedZone(table, files)) ?? config.timeZone };
}

/** The time zone that the first publication fixed. Undefined until then. */
export async function readFixedZone(
  table: Table,
  files: readonly Delivered<SettingsFile>[],
): Promise<string | undefined> {
  const latest = await latestRuns(table, RUNS_READ_FIRST);
  const zone = fixedZoneOf(latest, files);
  return zone !== undefined || latest.length < RUNS_READ_FIRST ? zone : fixedZoneOf(await listRuns(table), files);
}

/** With a `dating`, the local players are that month's. */
export async function readParties(
  table: Table,
  filter: DeliveryFilter = new Accepted(table),
  dating?: Dating,
): Promise<Map<string, Party>> {
  return partiesOf(await readRegister<PartyRow>(table, "party", filter), dating);
}

export async function readParty(table: Table, id: string): Promise<Party | undefined> {
  return partiesOf(await readRegister<PartyRow>(table, "party", new Accepted(table), `${id}#`)).get(id);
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
