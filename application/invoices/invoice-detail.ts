import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { formatEur } from "../../domain/numbers/money.ts";
import { Books } from "../../storage/books.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import type { LedgerEntry } from "../../storage/invoice-ledger.ts";
import { Accounts } from "../finance/accounts.ts";
import type { Finance } from "../finance/issuers.ts";
import type { InvoiceWithState } from "./invoice-states.ts";
import { listed } from "./list-invoices.ts";
import { hasBill } from "./published-bills.ts";

export interface InvoiceDetail extends InvoiceWithState {
  readonly issuerName?: string;
  readonly hasBill: boolean;
  /** The earlier documents to which it bills the difference. */
  readonly corrects: readonly string[];
  /** With the part of each that pays this document. */
  readonly payments: readonly { readonly id: string; readonly bookedOn: string; readonly eur: string }[];
  readonly paymentFile?: string;
  /** The issuer's, while the payer has something to transfer. */
  readonly payToIban?: string;
  readonly reminderLevel?: number;
}

export async function readInvoiceDetail(
  { platform, today, parties }: Finance,
  entry: LedgerEntry,
): Promise<InvoiceDetail> {
  const { number, issuer, party } = entry;
  const account = await new Accounts(await Books.open(platform.table, issuer)).with(party, [entry]);
  const { Custom } = parseInvoice(await readInvoiceXml(platform, entry));
  const paymentFile = account.pendingOrderOf(number)?.file;
  const isToPay = account.openOf(number) > 0 && paymentFile === undefined;
  return {
    ...listed(entry),
    state: account.stateOf(entry, today),
    paidEur: formatEur(account.paidOf(entry)),
    openEur: formatEur(account.openOf(number)),
    issuerName: parties.get(issuer)?.name,
    hasBill: await hasBill(platform, entry),
    corrects: Custom?.Corrects.map((cited) => cited.Number) ?? [],
    payments: account.bookings.flatMap((booking) => {
      const cents = account.appliedOf(booking).get(number);
      return cents ? [{ id: booking.id, bookedOn: booking.bookedOn, eur: formatEur(cents) }] : [];
    }),
    paymentFile,
    payToIban: isToPay ? parties.get(issuer)?.iban : undefined,
    reminderLevel: account.reminderOf(number)?.level,
  };
}
