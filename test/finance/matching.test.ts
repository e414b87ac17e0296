import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assignedShares } from "../../domain/finance/assignment.ts";
import { entryOfDocument, entryOfPayment } from "../../domain/finance/journal.ts";
import { ageingOf, openItemsOf } from "../../domain/finance/open-items.ts";
import { referencesOf } from "../../domain/finance/references.ts";
import { DEFAULT_REMINDER_TERMS, dueReminders } from "../../domain/finance/reminders.ts";
import { VatSummary } from "../../domain/finance/vat-summary.ts";
import { sumOf } from "../../domain/invoicing/figures.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { Refusal } from "../../domain/refusal.ts";
import { booksOf, documentOf, numberOf } from "./books.ts";

const BERT = { party: "BERT" };
const stateOf = (books, today: string) => books.account().stateOf(books.documents[0], today);

function cancel(books, place: number, by: number) {
  const { grossEur, party, isSelfBilled } = books.documents.find(({ number }) => number === numberOf(place));
  const terms = { type: "cancellation", cancels: numberOf(place), party, isSelfBilled };
  books.documents.push(documentOf(by, formatEur(-parseEur(grossEur)), terms));
}

function assign(books, id: string, ...items: [item: string, cents?: bigint][]) {
  const recorded = books.payments.get(id);
  const ownerOf = (item: string) =>
    (books.documents.find(({ number }) => number === item) ?? books.payments.get(item).shares[0]).party;
  const targets = items.map(([item, cents]) => ({ account: books.account(ownerOf(item)), item, cents }));
  const current = recorded.shares[0] && books.account(recorded.shares[0].party);
  books.payments.set(id, { ...recorded, shares: assignedShares(recorded.payment, targets, current) });
}

test.each([
  ["Rechnung se-2024-000012, danke", [{ number: "2024-000012", prefix: "SE", isWeak: false }]],
  ["RE2024-000012/2024–000013", [{ number: "2024-000012", isWeak: false }, { number: "2024-000013" }]],
  ["SE-2024-00 0012", [{ number: "2024-000012" }]],
  ["Kunde 2024000012", [{ number: "2024-000012", isWeak: true }]],
  ["Strom 2024-10, Tel. 0664 12024000012", []],
])("the references in %j", (text, references) => {
  expect(referencesOf({ text })).toMatchObject(references);
});

describe("a payment", () => {
  test("in parts leaves its document partly paid, overdue, and paid", () => {
    const books = booksOf(documentOf(1, "100.00"));
    expect(stateOf(books, "2024-11-15")).toBe("open");
    books.pay("40.00", "2024-000001");
    expect([stateOf(books, "2024-11-15"), stateOf(books, "2024-11-16")]).toEqual(["partly paid", "overdue"]);
    const { payment } = books.pay("65.00", "2024-000001");
    expect([stateOf(books, "2024-11-16"), books.open(payment.id)]).toEqual(["paid", "-5.00"]);
    books.pay("-5.00", "Refund 2024-000001");
    expect(openItemsOf(books.account(), "2024-11-16")).toEqual([]);
  });

  test("made twice stays open, and pays the document if the first goes", () => {
    const books = booksOf(documentOf(1, "100.00"), documentOf(2, "100.00"));
    books.pay("100.00", "2024-000001");
    books.pay("100.00", "2024-000001");
    expect([books.open(1), books.open(2), books.open("P002")]).toEqual(["0.00", "100.00", "-100.00"]);
    books.payments.delete("P001");
    expect([books.open(1), books.open("P002")]).toEqual(["0.00", "0.00"]);
  });

  test.each([
    ["150.00", "2024-000001 2024-000002", ["0.00", "0.00", "-30.00", "0.00"]],
    ["70.00", "2024-000001 less 2024-000003", ["0.00", "50.00", "0.00", "0.00"]],
    ["160.00", "2024-000001 2024-000002", ["0.00", "0.00", "-30.00", "-10.00"]],
    ["120.00", "2024-000001 2024-000002", ["100.00", "50.00", "-30.00", "-120.00"]],
    ["-30.00", "2024-000003", ["100.00", "50.00", "0.00", "0.00"]],
  ])("of %s for %s leaves %j open", (eur, text, open) => {
    const books = booksOf(documentOf(1, "100.00"), documentOf(2, "50.00"), documentOf(3, "-30.00"));
    books.pay(eur, text);
    expect([1, 2, 3, "P001"].map((item) => books.open(item))).toEqual(open);
  });

  test.each([
    ["100.00", "2024-000009", { iban: "ANNA" }, "no document 2024-000009"],
    ["50.00", "", { iban: "ANNA" }, "2 open documents of ANNA"],
    ["99.99", "", { iban: "ANNA" }, "no open documents of ANNA"],
    ["100.00", "", {}, "no known bank account"],
    ["99.00", "Kunde 2024000001", {}, "names no document"],
    ["50.00", "2024-000002", { iban: "BERT" }, "bank account is that of BERT"],
    ["140.00", "2024-000001 2024-000004", {}, "for ANNA and BERT"],
    ["100.00", "2024-000001", BERT, "it is from BERT"],
    ["-100.00", "2024-000001", {}, "no payment fits"],
    ["100.00", "2024-000001", { bookedOn: "2042-11-10" }, "lies in the future"],
    ["100.00", "2024-000001", { bookedOn: "2023-11-10" }, "long before SE-2024-000001"],
    ["100.00", "", { bookedOn: "2024-08-30", iban: "ANNA" }, "long before SE-2024-000001"],
  ])("of %s for %j from %j is not matched on a guess", (eur, text, more, reason) => {
    const books = booksOf(
      documentOf(1, "100.00"),
      documentOf(2, "50.00"),
      documentOf(3, "50.00"),
      documentOf(4, "50.00", BERT),
    );
    expect(books.pay(eur, text, more)).toMatchObject({ shares: [], reason: expect.stringContaining(reason) });
  });

  test.each(["Rechnung 2024 000001", "se 2024 000001 danke", "2024000001"])(
    "for %j is reversed by that text",
    (text) => {
      const books = booksOf(documentOf(1, "100.00"));
      books.pay("100.00", text);
      expect(books.open(1)).toBe("0.00");
      expect(books.pay("-100.00", text).shares).toEqual([]);
      books.pay("-100.00", text, { isReversal: true });
      expect(books.open(1)).toBe("100.00");
    },
  );

  test("of the issuer's own bills does not pay its credit note with the same reference", () => {
    const books = booksOf(documentOf(1, "-30.00"));
    for (const iban of ["UNKNOWN", "GRID"]) expect(books.pay("-500.00", "2024-000001", { iban }).shares).toEqual([]);
    books.pay("-10.00", "2024-000001", { iban: "ANNA" });
    expect(books.open(1)).toBe("-20.00");
  });

  test("is matched by account and amount, or split between two parties", () => {
    const books = booksOf(documentOf(1, "100.00"), documentOf(2, "50.00"), documentOf(3, "20.00", BERT));
    expect(books.pay("100.00", "Strom", { iban: "ANNA" }).rule).toBe("account and amount");
    expect(books.pay("70.00", "2024-000002 2024-000003").shares).toMatchObject([{ eur: "50.00" }, { eur: "20.00" }]);
    expect([books.account().balance, books.account("BERT").balance]).toEqual([0n, 0n]);
  });

  test.each([["before"], ["after"]])("that is returned %s its booking is seen opens the document again", (when) => {
    const books = booksOf(documentOf(1, "100.00"));
    books.others.push({
      type: "order",
      party: "ANNA",
      id: "E",
      eur: "100.00",
      allocations: [{ item: numberOf(1), eur: "100.00" }],
    });
    for (const eur of when === "after" ? ["100.00", "-103.00"] : ["-103.00", "100.00"])
      books.pay(eur, "", { endToEndId: "E" });
    expect(openItemsOf(books.account(), "2024-11-10").map(({ openEur }) => openEur)).toEqual(["100.00", "3.00"]);
    expect(books.account().orderOf(numberOf(1))).toBeUndefined();
  });

  test("of a cancelled document stays open, holds the reminder of the new one, and is assigned to it", () => {
    const books = booksOf(documentOf(1, "100.00"), documentOf(3, "120.00"));
    books.pay("100.00", "2024-000001");
    cancel(books, 1, 2);
    expect([stateOf(books, "2024-12-01"), books.open("P001")]).toEqual(["cancelled", "-100.00"]);
    const due = () => dueReminders(books.account(), "2024-12-01", DEFAULT_REMINDER_TERMS);
    expect(due()).toEqual({ documents: [], held: [expect.stringContaining("P001 may be meant")] });
    assign(books, "P001", [numberOf(3)]);
    expect(due().documents).toMatchObject([{ openEur: "20.00", level: 1 }]);
  });

  test("is assigned by hand only as far as it and the documents go", () => {
    const books = booksOf(documentOf(1, "100.00"), documentOf(2, "50.00"));
    books.pay("120.00");
    expect(() => assign(books, "P001", [numberOf(2), 5001n])).toThrow("Only 50.00");
    expect(() => assign(books, "P001", [numberOf(1), 10000n], [numberOf(2), 5000n])).toThrow("these need 150.00");
    assign(books, "P001", [numberOf(1)], [numberOf(2), 4000n]);
    expect([books.open(1), books.open(2)]).toEqual(["20.00", "10.00"]);
    expect(() => assign(books, "P001", [numberOf(1)])).toThrow("Nothing is left");
  });
});

test("each level of reminder comes once, after its interval", () => {
  const books = booksOf(documentOf(1, "100.00"), documentOf(2, "-5.00"));
  const levels = ["11-15", "11-16", "11-16", "11-29", "11-30", "12-14", "12-31"].map((day) => {
    const [due] = dueReminders(books.account(), `2024-${day}`, DEFAULT_REMINDER_TERMS).documents;
    if (due)
      books.others.push({ type: "reminder", party: "ANNA", id: due.number, level: due.level, sentOn: `2024-${day}` });
    return due?.level;
  });
  expect(levels).toEqual([undefined, 1, undefined, undefined, 2, 3, undefined]);
});

test("the ageing list counts the days after the due date", () => {
  const dueDates = ["2024-12-31", "2024-12-01", "2024-11-30", "2024-10-02", "2024-10-01"];
  const books = booksOf(...dueDates.map((dueOn, index) => documentOf(index + 1, `${10 ** index}.00`, { dueOn })));
  expect(Object.values(ageingOf(openItemsOf(books.account(), "2024-12-31")))).toEqual([
    ...["1.00", "10.00", "100.00", "1000.00", "10000.00", "0.00", "11111.00"],
  ]);
});

test("a self-billed document's VAT is input VAT", () => {
  const documents = [documentOf(1, "100.00"), documentOf(2, "-25.00"), documentOf(3, "-50.00", { isSelfBilled: true })];
  const summary = new VatSummary();
  for (const document of documents) summary.add(document);
  expect(summary.rows).toEqual([
    { side: "output", vatPercent: "25.00", documents: 2, netEur: "60.00", vatEur: "15.00" },
    { side: "input", vatPercent: "25.00", documents: 1, netEur: "40.00", vatEur: "10.00" },
  ]);
  expect(summary.payableEur).toBe("5.00");
  expect(entryOfDocument(documents[2]).map((line) => [line.account, line.debitEur, line.creditEur])).toEqual([
    ["PARTY", "0.00", "50.00"],
    ["PURCHASES", "40.00", "0.00"],
    ["INPUT-VAT", "10.00", "0.00"],
  ]);
});

test("a party's documents less its payments equal its open items and the journal's balance", () => {
  const party = fc.constantFrom("ANNA", "BERT");
  // Few amounts, so that payments often fit.
  const eur = fc.constantFrom("10.00", "20.00", "30.00", "7.77", "-10.00", "-20.00", "-7.77", "0.00");
  const picks = fc.array(fc.nat(), { maxLength: 3 });
  const step = fc.record({
    action: fc.constantFrom("issue", "issue", "pay", "pay", "pay", "cancel", "assign", "unassign", "withdraw"),
    ...{ party, eur, picks, flag: fc.boolean(), hasIban: fc.boolean(), day: fc.integer({ min: 10, max: 30 }) },
  });
  const property = fc.property(fc.array(step, { minLength: 10, maxLength: 40 }), (steps) => {
    const books = booksOf(documentOf(1, "10.00"));
    for (const { action, party, eur, picks, flag, hasIban, day } of steps) {
      const { documents, payments } = books;
      const next = documents.length + 1;
      const places = [...new Set(picks.map((pick) => (pick % documents.length) + 1))];
      const recorded = [...payments.values()][day % payments.size];
      const [first = 1] = places;
      if (action === "issue") documents.push(documentOf(next, eur, { party, isSelfBilled: flag }));
      if (action === "cancel" && !books.account(documents[first - 1].party).isCancelled(numberOf(first)))
        cancel(books, first, next);
      if (action === "pay")
        books.pay(eur, places.map(numberOf).join(" "), {
          iban: hasIban && party,
          isReversal: flag,
          bookedOn: `2024-11-${day}`,
        });
      if (action === "unassign" && recorded) recorded.shares = [];
      if (action === "withdraw" && recorded) payments.delete(recorded.payment.id);
      if (action !== "assign" || !recorded || recorded.shares.length > 1 || places.length === 0) continue;
      try {
        assign(books, recorded.payment.id, ...places.map((place) => [numberOf(place), flag ? 500n : undefined]));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
    const payments = [...books.payments.values()];
    const journal = [...books.documents.flatMap(entryOfDocument), ...payments.flatMap(entryOfPayment)];
    const balanceOf = (lines) => sumOf(lines, (line) => parseEur(line.debitEur) - parseEur(line.creditEur));
    const totalOf = (items, field: string) => sumOf(items, (item) => parseEur(item[field]));
    expect(balanceOf(journal)).toBe(0n);
    expect(balanceOf(journal.filter(({ account }) => account === "BANK"))).toBe(
      totalOf(
        payments.map(({ payment }) => payment),
        "eur",
      ),
    );
    for (const id of ["ANNA", "BERT"]) {
      const own = (items) => items.filter((item) => item.party === id);
      const owed =
        totalOf(own(books.documents), "grossEur") - totalOf(own(payments.flatMap(({ shares }) => shares)), "eur");
      const items = openItemsOf(books.account(id), "2024-12-01");
      expect(totalOf(items, "openEur")).toBe(owed);
      expect(parseEur(ageingOf(items).totalEur)).toBe(owed);
      expect(balanceOf(own(journal).filter(({ account }) => account === "PARTY"))).toBe(owed);
      // No document is paid beyond its amount, or owes more than it.
      for (const { openEur, amountEur } of items.filter(({ type }) => type !== "payment"))
        expect(Number(openEur) / Number(amountEur)).toSatisfy((share) => share > 0 && share <= 1);
    }
  });
  fc.assert(property, { numRuns: 300 });
});
