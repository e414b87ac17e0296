import { expect, test } from "vitest";
import { sharesCarriedOver } from "../../domain/finance/carry-over.ts";
import { booksOf, documentOf, numberOf } from "./books.ts";

function carried(replacementEur: string, ...payments: string[]) {
  const books = booksOf(documentOf(1, "100.00"));
  for (const eur of payments) books.pay(eur, numberOf(1));
  books.documents.push(documentOf(2, "-100.00", { cancels: numberOf(1) }), documentOf(3, replacementEur));
  const shares = sharesCarriedOver(books.account(), numberOf(1), numberOf(3));
  return [...shares.values()].map(({ allocations }) => allocations.at(-1).eur);
}

test("payments pass to a replacement, up to its amount", () => {
  expect(carried("100.00", "60.00", "30.00")).toEqual(["60.00", "30.00"]);
  expect(carried("80.00", "60.00", "40.00")).toEqual(["60.00", "20.00"]);
});

test("a payment that was given back does not", () => {
  expect(carried("100.00", "100.00", "-100.00")).toEqual([]);
});
