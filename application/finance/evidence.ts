import type { AccountDocument } from "../../domain/finance/account.ts";
import { type Evidence, mayReverse, type NamedDocument } from "../../domain/finance/matching.ts";
import { accountOrderOf, fileOfId } from "../../domain/finance/payment-file.ts";
import type { RecordedPayment } from "../../domain/finance/records.ts";
import { describeReference, type Reference, referencesOf } from "../../domain/finance/references.ts";
import { paymentReferenceOf } from "../../domain/invoicing/issuing.ts";
import { marksOf, type Payment } from "../../domain/market/payments.ts";
import { memoize } from "../../domain/memoize.ts";
import type { Books } from "../../storage/books.ts";
import { findInvoice, findInvoiceByReference } from "../../storage/invoice-ledger.ts";
import { readIbanHolders } from "../../storage/statements.ts";
import type { Accounts } from "./accounts.ts";
import type { Finance } from "./issuers.ts";

const MOST_MEMOIZED = 10_000;
/** An account that more parties share, such as a property manager's, tells nothing. */
const MOST_HOLDERS = 50;
/** Likewise a text that more payments of one amount share. */
const MOST_ORIGINALS = 20;

/** Lets a reversal find the payment. */
export function keepMarks(books: Books, payment: Payment): void {
  if (payment.isReversal) return;
  // An order's id and text lead to its documents anyway.
  const isOfOrder = fileOfId(payment.endToEndId ?? "") !== undefined;
  const marks = marksOf(isOfOrder ? { ...payment, endToEndId: undefined, text: "" } : payment);
  for (const mark of marks) books.set("mark", `${mark}/${payment.id}`, payment.id);
}

/** Looks up what payments name, each thing once. Asked again, it shows the transaction's changes since. */
export function evidenceFinder(
  { parties, accepted, today }: Finance,
  accounts: Accounts,
): (payment: Payment) => Promise<Evidence> {
  const { books } = accounts;
  const { table, issuer } = books;
  const byNumber = memoize((number: string) => findInvoice(table, number), MOST_MEMOIZED);
  const byReference = memoize((reference: string) => findInvoiceByReference(table, issuer, reference), MOST_MEMOIZED);
  const holdersOf = memoize(async (iban: string) => {
    const registered = [...parties.values()].filter((party) => party.iban === iban).map(({ id }) => id);
    const ids = new Set([...registered, ...(await readIbanHolders(table, accepted, issuer, iban))]);
    return ids.size > MOST_HOLDERS ? [] : [...ids];
  }, MOST_MEMOIZED);

  async function documentOf(reference: Reference): Promise<AccountDocument | undefined> {
    const whole = describeReference(reference);
    const document = await (reference.prefix ? byNumber(whole) : byReference(paymentReferenceOf(`PREFIX-${whole}`)));
    return document?.issuer === issuer && document.number.endsWith(whole) ? document : undefined;
  }

  async function isReversed({ payment, shares: [share] }: RecordedPayment): Promise<boolean> {
    const account = share && (await accounts.of(share.party));
    return account?.bookings.some((one) => one.id === payment.id && account.isReversed(one)) ?? false;
  }

  async function originalsOf(reversal: Payment): Promise<RecordedPayment[]> {
    for (const mark of marksOf(reversal)) {
      const ids = await books.all("mark", `${mark}/`);
      const originals: RecordedPayment[] = [];
      for (const id of ids.length > MOST_ORIGINALS ? [] : ids) {
        const recorded = await books.get("payment", id);
        if (recorded && mayReverse(reversal, recorded.payment) && !(await isReversed(recorded)))
          originals.push(recorded);
      }
      if (originals.length > 0) return originals;
    }
    return [];
  }

  return async (payment) => {
    const endToEndId = payment.endToEndId?.toUpperCase() ?? "";
    const order = fileOfId(endToEndId) ? await books.get("order", endToEndId) : undefined;
    const nothing = { today, named: [], unknownReferences: [], holders: [], originals: [] };
    if (order) return { ...nothing, order: { ...accountOrderOf(order), party: order.party } };

    const named = new Map<string, NamedDocument>();
    const unknownReferences: string[] = [];
    for (const reference of referencesOf(payment)) {
      const { isWeak } = reference;
      const found = await documentOf(reference);
      // A refund may name the cancellation instead of the document that was paid.
      const document = found?.cancels ? await byNumber(found.cancels) : found;
      if (!document && !isWeak) unknownReferences.push(describeReference(reference));
      if (document && !(isWeak && named.has(document.number)))
        named.set(document.number, { account: await accounts.of(document.party), document, isWeak });
    }
    const ids = payment.party ? [payment.party] : await (payment.iban ? holdersOf(payment.iban) : []);
    const holders = await Promise.all(ids.map((id) => accounts.of(id)));
    return {
      named: [...named.values()],
      unknownReferences,
      holders,
      today,
      originals: payment.isReversal ? await originalsOf(payment) : [],
    };
  };
}
