import pMap from "p-map";
import { mandateOn } from "../../domain/finance/payout.ts";
import type { DebitMandate } from "../../domain/invoicing/draft-document.ts";
import type { Party } from "../../domain/market/master-data.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { Accepted } from "../../storage/deliveries.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readMandates } from "../../storage/statements.ts";
import { CONCURRENT_READS } from "./accounts.ts";

/** By payer, the mandate under which an invoice that is due on that day will be collected. */
export async function standingMandates(
  table: Table,
  { id: issuer, creditorId }: Party,
  payers: readonly string[],
  dueOn: LocalDate,
): Promise<Map<string, DebitMandate>> {
  const mandates = new Map<string, DebitMandate>();
  if (creditorId === undefined) return mandates;
  const accepted = new Accepted(table);
  const read = async (payer: string): Promise<void> => {
    const mandate = mandateOn(dueOn, await readMandates(table, accepted, issuer, payer));
    if (mandate) mandates.set(payer, { id: mandate.id, creditorId, iban: mandate.iban });
  };
  await pMap(new Set(payers), read, { concurrency: CONCURRENT_READS });
  return mandates;
}
