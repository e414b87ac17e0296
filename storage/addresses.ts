import { addressFor, type DeliveryAddress } from "../domain/billing/invoice-details.ts";
import { type BillingRecord, rowsOfType } from "../domain/billing/records.ts";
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
  const locations = new BillingLocations(shards);
  const wanted = meteringPoints.flatMap((point) => [locations.address(point, issuer), locations.address(point)]);
  const found = await readSubjects<BillingRecord>(table, filter, wanted);
  const byPoint = Map.groupBy(
    rowsOfType("address", [...found.values()].flat()),
    ({ content }) => content.meteringPoint,
  );
  return new Map([...byPoint].map(([point, rows]) => [point, addressFor(issuer, rows) as DeliveryAddress]));
}
