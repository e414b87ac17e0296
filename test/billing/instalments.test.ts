import fc from "fast-check";
import { expect, it } from "vitest";
import { contractOf } from "../../domain/billing/contracts.ts";
import { cycleHolding } from "../../domain/billing/cycle.ts";
import {
  billedBeforeOf,
  billOf,
  differencesOf,
  isToBeBilled,
  setOffOf,
  taskFor,
} from "../../domain/billing/differences.ts";
import { instalmentsOwedBy } from "../../domain/billing/instalments.ts";
import { negated } from "../../domain/billing/set-off.ts";
import { entryOfDocument } from "../../domain/finance/journal.ts";
import { DEFAULT_REMINDER_TERMS, dueReminders } from "../../domain/finance/reminders.ts";
import { VatSummary } from "../../domain/finance/vat-summary.ts";
import { checkInvoice } from "../../domain/invoicing/check-invoice.ts";
import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { draftInstalment } from "../../domain/invoicing/draft-instalment.ts";
import { sumOf, vatOn } from "../../domain/invoicing/figures.ts";
import { issuedInvoiceOf } from "../../domain/invoicing/issued-invoice.ts";
import { statedInstalments } from "../../domain/invoicing/stated-instalments.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { booksOf, numberOf } from "../finance/books.ts";
import { order as enterOrders, planOf } from "../finance/payment-files.ts";
import { billLine, contractWith, gridOperator, household, orderFor } from "../invoicing/bills.ts";

const KEY = { issuer: gridOperator.id, payer: "ANNA", selfBilled: false, contract: "C" };
const delivered = (receivedAt, content) => ({ delivery: { tag: receivedAt, receivedAt }, position: 0, content });

function planned({ arrival = "2023-12-01", registered = "2023-12-01", validTo = undefined } = {}) {
  const row = { ...KEY, cycle: "year", tariff: "T", validFrom: "2020-01-01", validTo };
  const plan = { ...KEY, net: "100.00", vatRate: "20", everyMonths: 1, validFrom: "2020-01-31" };
  return contractOf([delivered(registered, row)], [delivered(arrival, plan)]);
}

it.each([
  ["missed days", { arrival: "2024-02-01" }, "2024-04-02", [], ["2024-01-31", "2024-02-29", "2024-03-31"]],
  ["a late plan", { arrival: "2024-04-02" }, "2024-04-02", [], ["2024-03-31"]],
  ["a late contract", { registered: "2024-04-02" }, "2024-04-02", [], ["2024-03-31"]],
  ["a schedule that was off", {}, "2025-02-01", [], ["2025-01-31"]],
  ["a billed year", {}, "2025-01-27", ["2024-12"], []],
  ["an early end", { validTo: "2024-02-15" }, "2024-03-01", ["2024-01"], ["2024-01-31"]],
  ["a final bill", { validTo: "2024-02-15" }, "2024-03-01", ["2024-02"], []],
])("after %s, these instalments are owed", (_, terms, today, billed, expected) => {
  const review = { today, billedMonths: new Set(billed), dayOfArrival: ({ receivedAt }) => receivedAt };
  expect(instalmentsOwedBy(planned(terms), review).map(({ due }) => due)).toEqual(expected);
});

/** One contract's year under the product's rules, with its ledger and books in memory. */
function year() {
  const books = booksOf();
  const cycle = cycleHolding("year", "2024-12");
  const issued = [];
  const payer = { ...household, id: KEY.payer, iban: "AT483200000012345864" };
  const order = () => ({ ...orderFor(undefined, { payer }), number: numberOf(books.documents.length + 1) });
  const enter = (document) => {
    books.documents.push(issuedInvoiceOf(document, { issuer: KEY.issuer, party: KEY.payer, period: "2024-12" }));
    return document.InvoiceNumber;
  };
  const issue = (document, posting) => {
    expect(checkInvoice(document)).toEqual([]);
    issued.push({ number: enter(document), document, posting: { ...KEY, cycle, month: "2024-12", ...posting } });
  };
  const standing = () => issued.filter(({ number }) => !books.account().isCancelled(number));
  const pick = (among, index) => among[index % among.length];
  return {
    books,
    instalment({ cents, vatRate }) {
      const amount = { net: formatEur(cents), vatRate, vat: formatEur(vatOn(cents, vatRate)) };
      const instalments = [{ ...amount, number: order().number, due: `date ${issued.length}` }];
      issue(draftInstalment({ ...order(), contract: "C", amounts: [amount] }), { nets: [], instalments });
    },
    pay({ cents, index }) {
      const one = pick(issued, index);
      if (one) books.pay(formatEur(cents), one.number);
    },
    cancel({ index }) {
      const one = pick(standing(), index);
      if (one) enter(draftCancellation(one.document, { ...order(), reason: "Wrong." }));
    },
    bill({ cents, vatRate }) {
      const { before } = taskFor(
        planned(),
        standing().map(({ posting }) => posting),
        "2024-12",
      ).rate;
      const lines = [billLine("once", "Fee", "1", formatEur(cents), { vatRate })];
      const billed = contractWith(lines, { billedBefore: billedBeforeOf(before), setOff: setOffOf(before) });
      if (!isToBeBilled(billed)) return;
      const account = books.account();
      const uncancelled = books.documents.filter(({ number }) => !account.isCancelled(number));
      const paid = new Map(uncancelled.map((one) => [one.number, account.paidOf(one)]));
      const run = `run-${issued.length}`;
      const instalments = statedInstalments(billed.setOff ?? [], paid);
      const document = draftBill({ ...order(), bill: billOf(run, KEY, [billed]), instalments });
      issue(document, { run, nets: differencesOf([billed]), instalments: billed.setOff?.map(negated) });
    },
    bills: () => standing().filter(({ posting }) => posting.run).length,
  };
}

it("whatever is paid, cancelled or billed again, revenue is the last calculation and nothing is claimed twice", () => {
  const figures = { cents: fc.bigInt(1n, 50_000n), vatRate: fc.constantFrom("20", "5.5", "0"), index: fc.nat(20) };
  const action = fc.constantFrom("instalment", "instalment", "pay", "pay", "cancel", "bill");
  const property = (events, last) => {
    const played = year();
    for (const event of events) played[event.action](event);
    played.bill(last);
    played.pay(last);
    const { documents, payments, account } = played.books;

    const lines = documents.flatMap(entryOfDocument);
    const credited = (name, rate = undefined) =>
      sumOf(
        lines.filter(({ account, vatPercent }) => account === name && (!rate || Number(vatPercent) === Number(rate))),
        (line) => parseEur(line.creditEur) - parseEur(line.debitEur),
      );
    for (const rate of ["20", "5.5", "0"])
      expect(credited("SALES", rate)).toBe(rate === last.vatRate ? last.cents : 0n);
    // Each bill rounds the VAT on its own differences.
    const rounding = credited("VAT") - vatOn(last.cents, last.vatRate);
    expect(Math.abs(Number(rounding))).toBeLessThanOrEqual(played.bills() === 1 ? 0 : played.bills());
    const summary = new VatSummary();
    for (const document of documents) summary.add(document);
    expect(parseEur(summary.payableEur)).toBe(credited("VAT"));

    const shares = [...payments.values()].flatMap((payment) => payment.shares);
    expect(account().balance).toBe(last.cents + credited("VAT") - sumOf(shares, ({ eur }) => parseEur(eur)));
  };
  const events = fc.array(fc.record({ action, ...figures }), { minLength: 4, maxLength: 14 });
  fc.assert(fc.property(events, fc.record(figures), property), { numRuns: 60 });
});

it("an unpaid instalment and the periodic invoice are each reminded of once, and debited once", () => {
  const played = year();
  const { books } = played;
  for (const _ of [1, 2, 3]) played.instalment({ cents: 10_000n, vatRate: "20" });
  played.pay({ cents: 12_000n, index: 0 });
  played.pay({ cents: 6_000n, index: 1 });
  played.bill({ cents: 50_000n, vatRate: "20" });
  // With the 180.00 that are paid, they make the year's 600.00.
  const claims = [
    [numberOf(2), "60.00"],
    [numberOf(3), "120.00"],
    [numberOf(4), "240.00"],
  ];
  const reminded = () => dueReminders(books.account(), "2025-06-01", DEFAULT_REMINDER_TERMS).documents;
  expect(reminded().map(({ number, openEur }) => [number, openEur])).toEqual(claims);

  const { orders } = planOf(books);
  expect(orders.map(({ allocations, eur }) => [...allocations.map(({ item }) => item), eur])).toEqual(claims);
  enterOrders(books, orders);
  expect([planOf(books).orders, reminded()]).toEqual([[], []]);
  for (const { id, eur } of books.others) books.pay(eur, "", { endToEndId: id });
  expect([books.account().balance, planOf(books).orders, reminded()]).toEqual([0n, [], []]);
});

it("a supplier's many instalments are stated in sums whose VAT still passes the checker", () => {
  const setOff = Array.from({ length: 60 }, (_, index) => ({
    number: `N${index}`,
    net: "10.02",
    vat: "2.00",
    vatRate: "20",
  }));
  const instalments = statedInstalments(setOff, new Map(setOff.map(({ number }) => [number, 1_202n])));
  const bill = billOf("run", KEY, [contractWith([billLine("once", "Fee", "1", "1000")])]);
  const invoice = draftBill(orderFor(bill, { instalments }));
  expect([instalments.paid.length, invoice.PaymentDetails.TotalGrossAmount]).toEqual([5, "478.80"]);
  expect(checkInvoice(invoice)).toEqual([]);
});
