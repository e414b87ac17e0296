import { Account } from "../../domain/finance/account.ts";
import { matchPayment } from "../../domain/finance/matching.ts";
import { referencesOf } from "../../domain/finance/references.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { CREDITOR_ID, ibanOf } from "./statements.ts";

export const ISSUER = {
  id: "COOP",
  name: "Sonnenhang Energie & Wärme eGen",
  roles: ["community"],
  ...{ street: "Höhenstraße 1", zip: "4644", city: "Scharnstein", country: "AT" },
  iban: ibanOf(1),
  creditorId: CREDITOR_ID,
};

export const numberOf = (place: number) => `SE-2024-${String(place).padStart(6, "0")}`;

/** A fifth of the gross amount is VAT. */
export function documentOf(place: number, grossEur: string, more = {}) {
  const vat = parseEur(grossEur) / 5n;
  const amounts = { netEur: formatEur(parseEur(grossEur) - vat), vatEur: formatEur(vat) };
  return {
    ...{ number: numberOf(place), paymentReference: numberOf(place).slice(3), issuer: ISSUER.id, party: "ANNA" },
    ...{ name: "Anna Amsel", period: "2024-10", issuedOn: "2024-11-01", dueOn: "2024-11-15", grossEur, ...amounts },
    type: grossEur.startsWith("-") ? "credit note" : "invoice",
    rates: [{ vatPercent: "25.00", ...amounts }],
    ...more,
  };
}

/** An issuer's books in memory, under the product's rules. A payment's `iban` is the id of the party that has it. */
export function booksOf(...documents) {
  const payments = new Map();
  const others = [];
  let count = 0;
  const account = (party = "ANNA") => {
    const bookings = [...payments.values()].flatMap(({ payment: { id, bookedOn, returnReason }, shares }) =>
      shares
        .filter((share) => share.party === party)
        .map((share) => ({ type: "payment", id, bookedOn, returnReason, ...share })),
    );
    const own = (one) => one.party === party;
    return new Account(party, documents.filter(own), [...bookings, ...others.filter(own)]);
  };
  function pay(eur: string, text = "", more = {}) {
    const payment = { id: `P${String(++count).padStart(3, "0")}`, bookedOn: "2024-11-10", eur, text, ...more };
    const found = referencesOf(payment).map((reference) => ({
      ...reference,
      document: documents.find(({ paymentReference }) => paymentReference === reference.number),
    }));
    const match = matchPayment(payment, {
      today: "2025-12-31",
      originals: [],
      order: others.find(({ type, id }) => type === "order" && id === payment.endToEndId),
      named: found.filter((one) => one.document).map((one) => ({ ...one, account: account(one.document.party) })),
      unknownReferences: found.filter((one) => !one.document && !one.isWeak).map((one) => one.number),
      holders: payment.iban && payment.iban !== "UNKNOWN" ? [account(payment.iban)] : [],
    });
    payments.set(payment.id, { payment, receipts: [], shares: [], ...match });
    return payments.get(payment.id);
  }
  const open = (item: number | string, party?: string) =>
    formatEur(account(party).openOf(typeof item === "number" ? numberOf(item) : item));
  return { documents, payments, others, account, pay, open };
}
