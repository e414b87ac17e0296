import { accountOrderOf, orderIdOf } from "../../domain/finance/payment-file.ts";
import { planPayout } from "../../domain/finance/payout.ts";
import { writePain } from "../../domain/formats/pain/write-pain.ts";
import { sumOf } from "../../domain/invoicing/figures.ts";
import { absolute } from "../../domain/numbers/decimal.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { ISSUER } from "./books.ts";
import { ibanOf } from "./statements.ts";

const delivery = { tag: "t", file: "customers.csv", sender: "COOP", receivedAt: "2024-01-01", sequence: "" };
const createdAt = "2024-11-04T10:00:00.000Z";
const FILE = "DD-20241104-00000000AB";

export const ANNA = { id: "ANNA", name: "Anna Amsel", roles: ["customer"], iban: ibanOf(2) };

export function planOf(books, { party = ANNA, mandates = [{}], previous = undefined, issuer = ISSUER, ...terms } = {}) {
  const mandate = { id: "M-1", payer: party.id, iban: party.iban, scheme: "core", signedOn: "2024-01-01" };
  const rows = mandates.map((more) => ({ ...mandate, ...more }));
  const payee = { party, mandates: rows, ibanChange: previous && { previous, delivery } };
  return planPayout(books.account(party.id), payee, issuer, { date: "2024-11-05", ...terms });
}

/** Enters planned orders of one kind in the books, and writes their file. */
export function order(books, planned, issuer = ISSUER): string {
  const orders = planned.map((one, index) => ({
    ...one,
    id: orderIdOf(FILE, books.others.length + index + 1),
    file: FILE,
    createdAt,
  }));
  books.others.push(...orders.map((one) => ({ ...accountOrderOf(one), party: one.party })));
  const totalEur = formatEur(sumOf(orders, ({ eur }) => absolute(parseEur(eur))));
  return writePain({ id: FILE, kind: orders[0].kind, createdAt, count: orders.length, totalEur }, issuer, orders);
}
