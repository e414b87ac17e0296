import { expect, test } from "vitest";
import { clashesOf } from "../../domain/finance/clashes.ts";
import { DEFAULT_REMINDER_TERMS, dueReminders } from "../../domain/finance/reminders.ts";
import { losesLetters, sepaText } from "../../domain/formats/pain/sepa-text.ts";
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

test.each([
  ["Иван Петров", true],
  ["Ivan Петров", true],
  ["Łukasz Müller & Søn", false],
])("that %j loses letters is %j", (name, loses) => {
  expect(losesLetters(name)).toBe(loses);
});

test.each([
  ["2026-12-24", "2026-12-24"],
  ["2026-12-25", "2026-12-28"],
  ["2027-01-01", "2027-01-04"],
  ["2027-03-26", "2027-03-30"],
  ["2026-05-01", "2026-05-04"],
  ["2026-05-14", "2026-05-14"],
])("an order for %s is dated %s, when TARGET is open", (date, dated) => {
  expect(planOf(booksOf(documentOf(1, "10.00")), { date }).orders[0].date).toBe(dated);
});

const remindedOf = (books) => dueReminders(books.account(), "2024-12-01", DEFAULT_REMINDER_TERMS);
const corrected = (invoice: string, credit: string) =>
  booksOf(documentOf(1, invoice), documentOf(2, credit, { corrects: [numberOf(1)] }));

test("a correction's credit waits for the invoice that it corrects, and lessens its reminder", () => {
  const books = corrected("100.00", "-30.00");
  expect(planOf(books, { mandates: [] })).toMatchObject({
    orders: [],
    held: [`${numberOf(2)} corrects ${numberOf(1)}, which is not paid; wait for that, or give --net`],
  });
  expect(summaryOf(planOf(books, { net: true }))).toEqual([["debit", "70.00", "2024-11-15"]]);
  const { documents } = remindedOf(books);
  expect(documents.map(({ openEur }) => openEur)).toEqual(["100.00", "-30.00"]);
  books.pay("70.00", documents.map(({ paymentReference }) => paymentReference).join(", "));
  expect([books.open(1), books.open(2)]).toEqual(["0.00", "0.00"]);

  const paid = corrected("100.00", "-30.00");
  paid.pay("100.00", numberOf(1));
  expect(summaryOf(planOf(paid))).toEqual([["transfer", "-30.00", "2024-11-15"]]);
  expect(remindedOf(corrected("30.00", "-30.00"))).toEqual({ documents: [], held: [expect.stringContaining("--net")] });
});

test.each([
  ["100.00", "is paid"],
  ["40.00", "has only 60.00 open"],
])("a transfer of %s before the debit's date is not its booking, and is pointed out until then", (eur, state) => {
  const books = booksOf(documentOf(1, "100.00"));
  order(books, planOf(books).orders);
  expect(clashesOf(books.account(), "2024-11-11")).toEqual([]);
  books.pay(eur, numberOf(1));
  expect(clashesOf(books.account(), "2024-11-15")).toMatchObject([
    { note: expect.stringMatching(new RegExp(`${state}, but DD-\\S+ collects 100.00 for it on 2024-11-15`)) },
  ]);
  expect(clashesOf(books.account(), "2024-11-16")).toEqual([]);
});

function returned(eur: string, returnReason: string) {
  const books = booksOf(documentOf(1, eur));
  order(books, planOf(books).orders);
  const endToEndId = books.others[0].id;
  books.pay(eur, "", { endToEndId });
  books.pay((-Number(eur)).toFixed(2), "", { endToEndId, returnReason });
  return books;
}

test("an order that would be returned again waits for another mandate or account, or for a person", () => {
  const debit = returned("10.00", "MD01");
  expect(planOf(debit)).toMatchObject({ orders: [], held: [expect.stringContaining("MD01 (no mandate)")] });
  for (const terms of [
    { mandates: [{ id: "M-2" }] },
    { mandates: [{ signedOn: "2024-11-12" }] },
    { confirmedIbans: [ANNA.iban] },
  ])
    expect(planOf(debit, terms).orders).toMatchObject([{ returnedWith: "MD01" }]);

  const transfer = returned("-10.00", "AC04");
  expect(planOf(transfer)).toMatchObject({ orders: [], held: [expect.stringContaining("AC04 (account closed)")] });
  expect(planOf(transfer, { party: { ...ANNA, iban: ibanOf(9) }, confirmedIbans: [ibanOf(9)] }).orders).toHaveLength(1);
});

test("a payer who was asked to transfer is not debited for two weeks", () => {
  const books = returned("10.00", "AM04");
  expect(planOf(books).orders).toMatchObject([{ returnedWith: "AM04" }]);
  books.others.push({ type: "reminder", party: "ANNA", id: numberOf(1), level: 1, sentOn: "2024-11-20" });
  expect(planOf(books, { date: "2024-12-03" })).toMatchObject({
    orders: [],
    held: [expect.stringContaining("2024-12-04")],
  });
  expect(planOf(books, { date: "2024-12-04" }).orders).toHaveLength(1);
});
