import pMap from "p-map";
import { clashesOf } from "../../domain/finance/clashes.ts";
import type { Share } from "../../domain/finance/matching.ts";
import { fileOfId, type PaymentFile } from "../../domain/finance/payment-file.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { type Accounts, CONCURRENT_READS } from "./accounts.ts";

const MOST_NAMED = 5;

/** The file of a share's order, if that was withdrawn. */
export async function withdrawnFileOf({ books }: Accounts, { order = "" }: Share): Promise<string | undefined> {
  const id = fileOfId(order);
  return id && (await books.get("file", id))?.state === "withdrawn" ? id : undefined;
}

/** A payment that carries out an order of a standing file clashes with nothing, and needs no reading of its account. */
export async function mayClash(accounts: Accounts, share: Share): Promise<boolean> {
  if (share.allocations.length === 0) return false;
  return share.order === undefined || (await withdrawnFileOf(accounts, share)) !== undefined;
}

/** Remembers whose accounts to look at, so that the list of files need not read those of all their orders. */
export async function noteClashes(accounts: Accounts, shares: readonly Share[]): Promise<void> {
  for (const share of shares) {
    if (!(await mayClash(accounts, share))) continue;
    const account = await accounts.of(share.party);
    const pending = share.documents.map((number) => account.pendingOrderOf(number)?.file);
    for (const file of [await withdrawnFileOf(accounts, share), ...pending])
      if (file) accounts.books.set("clash", `${file}/${share.party}`, share.party);
  }
}

export async function warningAbout(
  accounts: Accounts,
  { id, state }: PaymentFile,
  today: LocalDate,
): Promise<string | undefined> {
  const parties = await accounts.books.all("clash", `${id}/`);
  const found = await pMap(parties, (party) => accounts.of(party), { concurrency: CONCURRENT_READS });
  if (state === "withdrawn") {
    const isBooked = found.some(({ bookings }) => bookings.some(({ order = "" }) => fileOfId(order) === id));
    return isBooked ? "the bank has carried it out" : undefined;
  }
  const numbers = found.flatMap((one) =>
    clashesOf(one, today).flatMap(({ file, number }) => (file === id ? number : [])),
  );
  if (numbers.length === 0) return undefined;
  const more = numbers.length > MOST_NAMED ? ` and ${numbers.length - MOST_NAMED} more` : "";
  return `recall the orders for ${numbers.slice(0, MOST_NAMED).join(", ")}${more}, which are no longer owed in full`;
}
