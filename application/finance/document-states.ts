import pMap from "p-map";
import type { Account, AccountDocument, DocumentState } from "../../domain/finance/account.ts";
import { formatEur } from "../../domain/numbers/money.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { Books, type BooksPin } from "../../storage/books.ts";
import type { Table } from "../../storage/platform/table.ts";
import { Accounts, CONCURRENT_READS } from "./accounts.ts";

export interface Standing {
  readonly state: DocumentState;
  readonly paidEur: string;
  readonly openEur: string;
}

/** By number, how a page of the ledger's documents stands today. */
export function statesOf(
  table: Table,
  documents: readonly AccountDocument[],
  today: LocalDate,
): Promise<Map<string, Standing>> {
  return askAccounts(
    documents,
    (issuer) => Books.open(table, issuer),
    (account, document) => ({
      state: account.stateOf(document, today),
      paidEur: formatEur(account.paidOf(document)),
      openEur: formatEur(account.openOf(document.number)),
    }),
  );
}

/**
 * By number, the cents that were paid of each document when `pinBooks` gave the pin. The answer never changes, so it
 * takes no notice of cancellations: the caller pins those itself.
 */
export function paidAsOf(
  table: Table,
  documents: readonly AccountDocument[],
  pin: BooksPin,
): Promise<Map<string, bigint>> {
  const numbers = new Map(Object.entries(pin));
  return askAccounts(
    documents.map((document) => ({ ...document, cancelledBy: undefined })),
    async (issuer) => new Books(table, issuer, numbers.get(issuer) ?? 0),
    (account, document) => account.paidOf(document),
  );
}

async function askAccounts<Answer>(
  documents: readonly AccountDocument[],
  open: (issuer: string) => Promise<Books>,
  ask: (account: Account, document: AccountDocument) => Answer,
): Promise<Map<string, Answer>> {
  const answers = new Map<string, Answer>();
  for (const [issuer, issued] of Map.groupBy(documents, (document) => document.issuer)) {
    const accounts = new Accounts(await open(issuer));
    const askOne = async ([party, own]: [string, AccountDocument[]]): Promise<void> => {
      const account = await accounts.with(party, own);
      for (const document of own) answers.set(document.number, ask(account, document));
    };
    await pMap(
      Map.groupBy(issued, ({ party }) => party),
      askOne,
      { concurrency: CONCURRENT_READS },
    );
  }
  return answers;
}
