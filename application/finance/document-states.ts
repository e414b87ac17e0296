import pMap from "p-map";
import type { AccountDocument, DocumentState } from "../../domain/finance/account.ts";
import { adviceOn, clashesOf } from "../../domain/finance/clashes.ts";
import { formatEur } from "../../domain/numbers/money.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { Books } from "../../storage/books.ts";
import type { Table } from "../../storage/platform/table.ts";
import { Accounts, CONCURRENT_READS } from "./accounts.ts";

export interface Standing {
  readonly state: DocumentState;
  readonly paidEur: string;
  readonly openEur: string;
  /** A payment file is about to move money for it that is no longer owed. */
  readonly warning?: string;
}

/** By number, how a page of the ledger's documents stands today. */
export async function statesOf(
  table: Table,
  documents: readonly AccountDocument[],
  today: LocalDate,
): Promise<Map<string, Standing>> {
  const states = new Map<string, Standing>();
  for (const [issuer, issued] of Map.groupBy(documents, (document) => document.issuer)) {
    const accounts = new Accounts(await Books.open(table, issuer));
    const readOne = async ([party, own]: [string, AccountDocument[]]): Promise<void> => {
      const account = await accounts.with(party, own);
      const clashes = clashesOf(account, today);
      for (const document of own) {
        states.set(document.number, {
          state: account.stateOf(document, today),
          paidEur: formatEur(account.paidOf(document)),
          openEur: formatEur(account.openOf(document.number)),
          warning: clashes.find(({ number }) => number === document.number)?.note,
        });
      }
    };
    await pMap(
      Map.groupBy(issued, ({ party }) => party),
      readOne,
      { concurrency: CONCURRENT_READS },
    );
  }
  return states;
}

/** Says so if the cancelled document is in a payment file that the bank has not booked yet. */
export async function warningOnCancelling(
  table: Table,
  { issuer, party, cancels: number = "" }: Pick<AccountDocument, "issuer" | "party" | "cancels">,
): Promise<string | undefined> {
  const order = (await new Accounts(await Books.open(table, issuer)).with(party, [])).pendingOrderOf(number);
  return order && `${number} is cancelled, but ${adviceOn(order)}`;
}
