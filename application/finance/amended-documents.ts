import type { AccountDocument } from "../../domain/finance/account.ts";
import { sharesCarriedOver } from "../../domain/finance/carry-over.ts";
import type { RecordedPayment } from "../../domain/finance/records.ts";
import { PRODUCT } from "../../domain/runs/run.ts";
import { Books } from "../../storage/books.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { Accounts } from "./accounts.ts";

/**
 * Enters what follows for the books from the cancellation or replacement of a document: a payment file that holds it
 * is marked, and what was paid for it pays its replacement. Doing it again changes nothing.
 */
export function bookAmendment(
  { table, clock }: Platform,
  { issuer, party, number }: AccountDocument,
  issued: AccountDocument,
): Promise<void> {
  return Books.transact(table, issuer, async (books) => {
    const accounts = new Accounts(books);
    const account = await accounts.of(party);
    const file = account.pendingOrderOf(number)?.file;
    if (file) books.set("clash", `${file}/${party}`, party);
    if (issued.replaces !== number) return;
    for (const [id, share] of sharesCarriedOver(account, number, issued.number)) {
      const before = (await books.get("payment", id)) as RecordedPayment;
      const shares = before.shares.map((one) => (one.party === party ? { ...one, ...share } : one));
      accounts.record(id, before, { ...before, shares });
      const detail = `${share.allocations.at(-1)?.eur} EUR to ${issued.number}, which replaces ${number}`;
      books.log({ at: clock().toISOString(), by: PRODUCT, action: "assign", subject: id, detail });
    }
  });
}
