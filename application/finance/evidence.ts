import type { AccountDocument } from "../../domain/finance/account.ts";
import type { Evidence, NamedDocument } from "../../domain/finance/matching.ts";
import { accountOrderOf, fileOfId } from "../../domain/finance/payment-file.ts";
import { describeReference, type Reference, referencesOf } from "../../domain/finance/references.ts";
import { paymentReferenceOf } from "../../domain/invoicing/issuing.ts";
import type { Payment } from "../../domain/market/payments.ts";
import { memoize } from "../../domain/memoize.ts";
import { findInvoice, findInvoiceByReference } from "../../storage/invoice-ledger.ts";
import { readIbanHolders } from "../../storage/statements.ts";
import type { Accounts } from "./accounts.ts";
import type { Finance } from "./issuers.ts";

const MOST_MEMOIZED = 10_000;
/** An account that more parties share, such as a property manager's, tells nothing. */
const MOST_HOLDERS = 50;

/** Looks up what payments name, each thing once. Asked again, it shows the transaction's changes since. */
export function evidenceFinder(
  { parties, accepted }: Finance,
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

  return async (payment) => {
    const endToEndId = payment.endToEndId?.toUpperCase() ?? "";
    const order = fileOfId(endToEndId) ? await books.get("order", endToEndId) : undefined;
    if (order)
      return { order: { ...accountOrderOf(order), party: order.party }, named: [], unknownReferences: [], holders: [] };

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
    };
  };
}
