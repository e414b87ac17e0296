import pMap from "p-map";
import type { Delivery } from "../../domain/market/delivered.ts";
import { counted, type Tagged } from "../../storage/delivered-items.ts";
import { Accepted, commit, findCommit } from "../../storage/deliveries.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Table } from "../../storage/platform/table.ts";
import { binds, type Registered } from "../incoming-invoices/register.ts";
import type { AcceptedCommit } from "./read-and-store.ts";

const CONCURRENT_READS = 8;

/**
 * False if another delivery has taken one of the candidate's invoice numbers since it was read. A sender's deliveries
 * pass through one item in turn. Each worker first commits the delivery that it finds there, so a crash blocks nobody.
 */
export async function claimInvoiceNumbers(table: Table, candidate: AcceptedCommit): Promise<boolean> {
  // A duplicate's candidate is the commit of its original.
  if (!candidate.invoiceSubjects || (await findCommit(table, candidate.tag))) return true;
  const key = { pk: PARTITION.register("invoice"), sk: `turn#${candidate.sender}` };
  let last = (await table.get<AcceptedCommit>(key))?.data;
  while (last?.tag !== candidate.tag) {
    if (last) await commit(table, last);
    if (await userOfSameNumber(table, candidate)) return false;
    const checked = last?.tag;
    last = await table.update<AcceptedCommit>(key, (current) =>
      current && current.tag !== checked ? current : candidate,
    );
  }
  return true;
}

/** Another accepted delivery with one of these invoice numbers. Only those that bind its sender count. */
export async function userOfSameNumber(table: Table, own: AcceptedCommit): Promise<Delivery | undefined> {
  const read = (prefix: string) =>
    table.all<Tagged<Pick<Registered, "isForeign">>>(PARTITION.register("invoice"), { prefix });
  const items = (await pMap(own.invoiceSubjects ?? [], read, { concurrency: CONCURRENT_READS })).flat();
  const others = items.filter(({ data }) => data.tag !== own.tag);
  const accepted = new Accepted(table);
  await accepted.prepare(others);
  return counted(others, accepted).find((stored) => binds(own.byOperator ? undefined : own.sender, stored))?.delivery;
}
