import type { Account } from "../../domain/finance/account.ts";
import {
  type AccountLine,
  type Ageing,
  ageingOf,
  linesOfAccount,
  nameOf,
  openItemsOf,
} from "../../domain/finance/open-items.ts";
import { isShownTo, type Viewer } from "../../domain/invoicing/issued-invoice.ts";
import { formatEur } from "../../domain/numbers/money.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Books } from "../../storage/books.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import { Accounts } from "./accounts.ts";
import type { Finance } from "./issuers.ts";
import type { Listing } from "./listing.ts";

export interface AccountChoice {
  readonly issuer: string;
  /** The party to go on after. */
  readonly after?: string;
}

export interface AgeingRow extends Ageing {
  readonly party: string;
  readonly name: string;
}

export interface AccountView {
  readonly issuer: string;
  readonly issuerName?: string;
  readonly party: string;
  readonly name: string;
  /** Positive if the party owes it. */
  readonly balanceEur: string;
  readonly lines: readonly AccountLine[];
}

export function listOpenItems(finance: Finance, choice: AccountChoice & { overdue?: boolean }): Listing<AccountLine> {
  return listAccounts(finance, choice, (account) =>
    openItemsOf(account, finance.today).filter(({ state }) => !choice.overdue || state === "overdue"),
  );
}

export function listAgeing(finance: Finance, choice: AccountChoice): Listing<AgeingRow> {
  return listAccounts(finance, choice, (account) => {
    const items = openItemsOf(account, finance.today);
    return items.length > 0 ? [{ party: account.party, name: nameOf(account), ...ageingOf(items) }] : [];
  });
}

/** All pages show the books after the same transaction. */
export async function* listAccounts<Row>(
  { platform }: Finance,
  { issuer, after: start }: AccountChoice,
  rowsOf: (account: Account) => Row[] | Promise<Row[]>,
): Listing<Row> {
  const { number } = await Books.open(platform.table, issuer);
  let after = start;
  do {
    const page = await new Accounts(new Books(platform.table, issuer, number)).page(after);
    for (const account of page) yield { cursor: account.party, rows: await rowsOf(account) };
    after = page.at(-1)?.party;
  } while (after !== undefined);
}

/** A party's account with one issuer or with each. A viewer does not see another payer who has the same id. */
export async function readAccounts(
  { platform: { table }, today, parties }: Finance,
  { party, issuer, viewer }: { party: string; issuer?: string; viewer?: Viewer },
): Promise<AccountView[]> {
  const documents = await Array.fromAsync(streamInvoices(table, { party, issuer }));
  const views: AccountView[] = [];
  for (const id of sortedUnique(documents.map((document) => document.issuer))) {
    const own = documents.filter((document) => document.issuer === id);
    if (!own.every((document) => isShownTo(viewer, document))) continue;
    const account = await new Accounts(await Books.open(table, id)).with(party, own);
    const lines = linesOfAccount(account, today);
    views.push({
      issuer: id,
      issuerName: parties.get(id)?.name,
      party,
      name: nameOf(account),
      balanceEur: formatEur(account.balance),
      lines,
    });
  }
  return views;
}
