import pMap from "p-map";
import { Account, type AccountDocument, type AccountEntry } from "../../domain/finance/account.ts";
import { holdsItsDocuments } from "../../domain/finance/payment-file.ts";
import type { RecordedPayment } from "../../domain/finance/records.ts";
import type { Books } from "../../storage/books.ts";
import { streamByParty, streamInvoices } from "../../storage/invoice-ledger.ts";

export const CONCURRENT_READS = 16;
const ACCOUNTS_PER_PAGE = 100;

/** The parties' accounts in one issuer's books. It keeps what it has read, so make one for each page or transaction. */
export class Accounts {
  readonly books: Books;
  readonly #documents = new Map<string, Promise<readonly AccountDocument[]>>();

  constructor(books: Books) {
    this.books = books;
  }

  async of(party: string): Promise<Account> {
    const { table, issuer } = this.books;
    const documents = this.#documents.get(party) ?? Array.fromAsync(streamInvoices(table, { issuer, party }));
    this.#documents.set(party, documents);
    return this.with(party, await documents);
  }

  /** With only some of the party's documents, the account is right about those and about nothing else. */
  async with(party: string, documents: readonly AccountDocument[]): Promise<Account> {
    const standing: AccountEntry[] = [];
    for (const entry of await this.books.all("account", `${party}/`)) {
      const file = entry.type === "order" ? await this.books.get("file", entry.file) : undefined;
      if (!file || holdsItsDocuments(file)) standing.push(entry);
    }
    return new Account(party, documents, standing);
  }

  /** The next accounts, in the ledger's order of parties. None after the last. */
  async page(afterParty?: string): Promise<Account[]> {
    const documents = new Map<string, AccountDocument[]>();
    for await (const document of streamByParty(this.books.table, this.books.issuer, afterParty)) {
      const own = documents.get(document.party) ?? [];
      if (own.length === 0 && documents.size === ACCOUNTS_PER_PAGE) break;
      own.push(document);
      documents.set(document.party, own);
    }
    return pMap(documents, ([party, own]) => this.with(party, own), { concurrency: CONCURRENT_READS });
  }

  enter(party: string, entry: AccountEntry): void {
    this.books.set("account", keyOf(party, entry), entry);
  }

  /** Changes a payment, and with it the accounts and the list of unassigned payments. Undefined stands for none. */
  record(id: string, before: RecordedPayment | undefined, after: RecordedPayment | undefined): void {
    for (const { party } of before?.shares ?? [])
      this.books.set("account", keyOf(party, { type: "payment", id }), null);
    if (after) {
      const { bookedOn, returnReason } = after.payment;
      for (const { party, ...share } of after.shares)
        this.enter(party, { type: "payment", id, bookedOn, returnReason, ...share });
    }
    if (isUnassigned(before) !== isUnassigned(after)) this.books.set("unassigned", id, isUnassigned(after) || null);
    this.books.set("payment", id, after ?? null);
  }
}

function isUnassigned(recorded: RecordedPayment | undefined): boolean {
  return recorded?.shares.length === 0 && !recorded.isOther;
}

/** No party's id has a slash. */
function keyOf(party: string, { type, id }: Pick<AccountEntry, "type" | "id">): string {
  return `${party}/${type}/${id}`;
}
