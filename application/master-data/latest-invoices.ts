import { parseAccount } from "../../domain/billing/payers.ts";
import { payersAccountOf } from "../../domain/invoicing/issued-invoice.ts";
import type { PaidContract } from "../../domain/master-data/visibility.ts";
import { overlapOf, startOfNextMonth } from "../../domain/messages/holdings.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { addMonths, firstDayOf } from "../../domain/time/local-date.ts";
import { lastMonthOf } from "../../domain/time/period.ts";
import { cursorOf, type LedgerEntry, streamInvoices } from "../../storage/invoice-ledger.ts";
import { type InvoiceWithState, withStates } from "../invoices/invoice-states.ts";
import type { Records } from "./records.ts";
import { seesInvoice } from "./summaries.ts";

const MOST_SHOWN = 12;
const MOST_READ = 120;
const MONTHS_OF_CYCLE = { month: 1, quarter: 3, year: 12 };

export async function invoicesOfAccount(records: Records, account: string): Promise<InvoiceWithState[]> {
  return latest(records, await latestOf(records, account, parseAccount(account).issuer, () => true));
}

/** The ledger does not list a document's contracts. These are the payers' for the periods in which a contract held. */
export async function invoicesOfContracts(
  records: Records,
  contracts: readonly PaidContract[],
): Promise<InvoiceWithState[]> {
  const found = await Promise.all(
    contracts.map(({ issuer, contract, account, cycle, rows, selfBilled }) =>
      latestOf(records, account, issuer, ({ period, instalment, isSelfBilled = false }) => {
        if (instalment) return instalment.contract === contract;
        const last = lastMonthOf(period);
        const from = firstDayOf(addMonths(last, 1 - MONTHS_OF_CYCLE[cycle]));
        const days = { from, to: startOfNextMonth(firstDayOf(last)) };
        return isSelfBilled === selfBilled && rows.some((row) => overlapOf(row, days));
      }),
    ),
  );
  return latest(records, found.flat());
}

async function latestOf(
  { platform, viewer }: Records,
  account: string,
  issuer: string | undefined,
  isWanted: (invoice: LedgerEntry) => boolean,
): Promise<LedgerEntry[]> {
  const filter = { issuer, party: parseAccount(account).id };
  const found: LedgerEntry[] = [];
  let read = 0;
  for await (const invoice of streamInvoices(platform.table, filter, { descending: true, expected: MOST_READ })) {
    if (payersAccountOf(invoice) === account && seesInvoice(viewer, invoice) && isWanted(invoice)) found.push(invoice);
    if (found.length === MOST_SHOWN || ++read === MOST_READ) break;
  }
  return found;
}

async function latest({ platform }: Records, invoices: readonly LedgerEntry[]): Promise<InvoiceWithState[]> {
  if (invoices.length === 0) return [];
  async function* shown(): AsyncGenerator<LedgerEntry> {
    const distinct = new Map(invoices.map((invoice) => [invoice.number, invoice]));
    yield* sortedBy(distinct.values(), cursorOf).slice(-MOST_SHOWN).reverse();
  }
  return Array.fromAsync(withStates(platform, shown()));
}
