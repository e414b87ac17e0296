import pMap from "p-map";
import { adviceOn } from "../../domain/finance/clashes.ts";
import { matchPayment, type Share, tooEarly } from "../../domain/finance/matching.ts";
import { fileOfId } from "../../domain/finance/payment-file.ts";
import type { Place, Problem, Problems } from "../../domain/intake/problems.ts";
import { hasUniqueReference, type Payment } from "../../domain/market/payments.ts";
import { Books } from "../../storage/books.ts";
import { Accounts, CONCURRENT_READS } from "../finance/accounts.ts";
import { mayClash, withdrawnFileOf } from "../finance/clashes.ts";
import { evidenceFinder } from "../finance/evidence.ts";
import type { Finance } from "../finance/issuers.ts";

export interface PlacedPayment {
  readonly payment: Payment;
  readonly place: Place;
}

type Warning = readonly [topic: string, problem: Problem];

/** Each costs reads, and a receipt lists only a few. */
const MOST_COMPARED = 500;
/** Of one payment file's orders, so that they leave room for the other payments. */
const MOST_COMPARED_OF_A_FILE = 50;

/** Tells on a statement's receipt what its payments will do to the books, where a person should know. */
export class PaymentWarnings {
  readonly #ordersOfFile = new Map<string, number>();
  readonly #entries = new Set<string>();
  #compared = 0;

  async add(finance: Finance, payments: readonly PlacedPayment[], problems: Problems): Promise<void> {
    for (const { payment, place } of payments.filter((one) => one.payment.bookedOn > finance.today)) {
      const message = "the booking date lies in the future, so the payment settles nothing before that day";
      problems.warnSparingly("future payment", { ...place, value: payment.bookedOn, message });
    }
    const chosen = payments.filter(({ payment }) => this.#hasRoomFor(payment));
    for (const [issuer = "", own] of Map.groupBy(chosen, ({ payment }) => payment.issuer)) {
      const accounts = new Accounts(await Books.open(finance.platform.table, issuer));
      const evidenceOf = evidenceFinder(finance, accounts);
      const warningsOf = async ({ payment }: PlacedPayment): Promise<Warning[]> => {
        if (await accounts.books.get("payment", payment.id)) return repeated(payment);
        if (await accounts.books.get("itemised", payment.id)) return repeated(payment);
        const evidence = await evidenceOf(payment);
        const early = tooEarly(payment, evidence);
        if (early)
          return [["early payment", { value: payment.bookedOn, message: `${early}, so it is left unassigned` }]];
        const match = matchPayment(payment, evidence);
        const clashes = await pMap("shares" in match ? match.shares : [], (share) => clashing(accounts, share));
        return [...(await this.#replacing(accounts.books, payment)), ...clashes.flat()];
      };
      const found = await pMap(own, warningsOf, { concurrency: CONCURRENT_READS });
      for (const [index, warnings] of found.entries())
        for (const [topic, problem] of warnings) problems.warnSparingly(topic, { ...own[index]?.place, ...problem });
    }
  }

  #hasRoomFor({ endToEndId = "" }: Payment): boolean {
    const file = fileOfId(endToEndId.toUpperCase());
    if (file === undefined) return ++this.#compared <= MOST_COMPARED;
    const orders = (this.#ordersOfFile.get(file) ?? 0) + 1;
    this.#ordersOfFile.set(file, orders);
    return orders <= MOST_COMPARED_OF_A_FILE;
  }

  async #replacing(books: Books, { entryId }: Payment): Promise<Warning[]> {
    if (entryId === undefined || this.#entries.has(entryId)) return [];
    this.#entries.add(entryId);
    const sum = await books.get("payment", entryId);
    const message = `an earlier file has this entry as one sum (${entryId}); its transactions take that one's place`;
    return sum ? [["itemised entry", { value: sum.payment.eur, message }]] : [];
  }
}

/** Without a reference of the bank's, nothing tells a repeated entry from a second payment on the same day. */
function repeated(payment: Payment): Warning[] {
  if (hasUniqueReference(payment)) return [];
  const message = `an earlier file has the same payment (${payment.id}), so it counts once`;
  const expected = "a second payment to be sent again with a bank_reference of its own, or in one file with the first";
  return [["repeated payment", { value: payment.eur, message, expected }]];
}

async function clashing(accounts: Accounts, share: Share): Promise<Warning[]> {
  if (!(await mayClash(accounts, share))) return [];
  const account = await accounts.of(share.party);
  const withdrawn = await withdrawnFileOf(accounts, share);
  return share.documents.flatMap((number): Warning[] => {
    const order = account.pendingOrderOf(number);
    const paid = withdrawn ? `the bank has carried out the withdrawn ${withdrawn} for ${number}` : `it pays ${number}`;
    const message = order ? `${paid}, but ${adviceOn(order)}` : paid;
    return order || withdrawn ? [["payment file", { value: share.eur, message }]] : [];
  });
}
