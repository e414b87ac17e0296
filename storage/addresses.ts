import { addressFor, type DeliveryAddress } from "../domain/billing/invoice-details.ts";
import { type BillingRecord, rowsOfType } from "../domain/billing/records.ts";
import type { Delivered } from "../domain/market/delivered.ts";
import { BillingLocations } from "./billing-items.ts";
import type { DeliveryFilter } from "./delivered-items.ts";
import type { Table } from "./platform/table.ts";
import { readSubjects } from "./subjects.ts";

/** By point, the addresses that the issuer's invoices show. */
export async function readAddresses(
  table: Table,
  shards: number,
  filter: DeliveryFilter,
  issuer: string,
  meteringPoints: readonly string[],
): Promise<Map<string, DeliveryAddress>> {
  const rows = await readAddressRows(table, shards, filter, issuer, meteringPoints);
  const byPoint = Map.groupBy(rows, ({ content }) => content.meteringPoint);
  return new Map([...byPoint].map(([point, own]) => [point, addressFor(issuer, own) as DeliveryAddress]));
}

/** The issuer's own rows, and those for all issuers. */
export async function readAddressRows(
  table: Table,
  shards: number,
  filter: DeliveryFilter,
  issuer: string,
  meteringPoints: readonly string[],
): Promise<Delivered<DeliveryAddress>[]> {
  const locations = new BillingLocations(shards);
  const wanted = meteringPoints.flatMap((point) => [locations.address(point, issuer), locations.address(point)]);
  const found = await readSubjects<BillingRecord>(table, filter, wanted);
  return rowsOfType("address", [...found.values()].flat());
}
