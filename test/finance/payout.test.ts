import { expect, test } from "vitest";
import { DEFAULT_REMINDER_TERMS, dueReminders } from "../../domain/finance/reminders.ts";
import { sepaText } from "../../domain/formats/pain/sepa-text.ts";
import { booksOf, documentOf, ISSUER, numberOf } from "./books.ts";
import { ANNA, order, planOf } from "./payment-files.ts";
import { ibanOf } from "./statements.ts";

const summaryOf = ({ orders }) => orders.map(({ kind, eur, date }) => [kind, eur, date]);
const mixed = () => booksOf(documentOf(1, "100.10"), documentOf(2, "-30.20", { dueOn: "2024-11-16" }));

test("what is open is ordered for its due date, on a weekday, and once", () => {
  const books = mixed();
  books.pay("0.10", "2024-000001");
  const plan = planOf(books);
  expect(summaryOf(plan)).toEqual([
    ["debit", "100.00", "2024-11-15"],
    ["transfer", "-30.20", "2024-11-18"],
  ]);
  expect(order(books, plan.orders.slice(0, 1))).toContain('<InstdAmt Ccy="EUR">100.00</InstdAmt>');
  expect(summaryOf(planOf(books))).toEqual([["transfer", "-30.20", "2024-11-18"]]);
  expect(dueReminders(books.account(), "2024-12-01", DEFAULT_REMINDER_TERMS).documents).toEqual([]);
});

test("netting orders the difference of the gross amounts, whose booking settles all", () => {
  const books = mixed();
  const plan = planOf(books, { net: true });
  expect(summaryOf(plan)).toEqual([["debit", "69.90", "2024-11-18"]]);
  expect(order(books, plan.orders)).toContain(`<Ustrd>${numberOf(1)}, ${numberOf(2)}</Ustrd>`);
  books.pay("69.90", "", { endToEndId: books.others[0].id });
  expect([books.open(1), books.open(2)]).toEqual(["0.00", "0.00"]);
  expect(planOf(booksOf(documentOf(1, "5.00"), documentOf(2, "-5.00")), { net: true }).setOffs).toHaveLength(1);
});

test.each([
  [{ mandates: [] }, ["transfer"], []],
  [{ mandates: [{ validTo: "2024-11-15" }] }, ["transfer"], []],
  [{ mandates: [{ scheme: "b2b" }], only: "debits" }, ["b2b debit"], []],
  [{ dueBy: "2024-11-15" }, ["debit"], []],
  [{ mandates: [], net: true }, [], ["has no mandate"]],
  [{ issuer: { ...ISSUER, creditorId: "DE97ZZZ09999999999" } }, ["transfer"], ["valid creditor_id"]],
  [{ party: { ...ANNA, iban: undefined }, mandates: [] }, [], ["ANNA has no iban"]],
  [{ previous: ibanOf(9) }, ["debit"], [`changed from ${ibanOf(9)} to ${ANNA.iban} by customers.csv`]],
  [{ previous: ibanOf(9), confirmedIbans: [ANNA.iban] }, ["debit", "transfer"], []],
])("with %j the orders are %j, and %j is said", (terms, kinds, held) => {
  const plan = planOf(mixed(), terms);
  expect(plan.orders.map(({ kind }) => kind)).toEqual(kinds);
  expect(plan.held).toEqual(held.map((text) => expect.stringContaining(text)));
});

test("an IBAN is compared with the one that was last paid to", () => {
  const books = booksOf(documentOf(1, "-10.00"));
  order(books, planOf(books).orders);
  books.documents.push(documentOf(2, "-10.00"));
  expect(planOf(books, { previous: ibanOf(9) }).held).toEqual([]);
  expect(planOf(books, { party: { ...ANNA, iban: ibanOf(9) } }).held).toHaveLength(1);
});

test("the new invoice is not collected while the cancelled one is", () => {
  const books = booksOf(documentOf(1, "10.00"));
  order(books, planOf(books).orders);
  books.documents.push(documentOf(2, "-10.00", { cancels: numberOf(1) }), documentOf(3, "10.00"));
  expect(planOf(books)).toMatchObject({ orders: [], held: [expect.stringContaining(`the cancelled ${numberOf(1)}`)] });
});

test.each([
  ["Müller & Söhne <GmbH>", 70, "Mueller + Soehne GmbH"],
  ["Łukasz D’Éon\n", 70, "Lukasz D'Eon"],
  ["Straße 12", 8, "Strasse"],
  ["电力", 70, undefined],
])("%j is written within %i characters as %j", (text, longest, written) => {
  expect(sepaText(text, longest)).toBe(written);
});
