import Papa from "papaparse";
import { expect, test } from "vitest";
import { draftWithinLimits } from "../../application/invoices/large-bills.ts";
import { annexNotice, annexOf, needsAnnex, summed } from "../../domain/invoicing/collective-bill.ts";
import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { linesOf, sumOf } from "../../domain/invoicing/figures.ts";
import { LOCALES } from "../../domain/locales/locale.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { billLine, billOf, contractWith, householdContract, orderFor } from "./bills.ts";

const billWith = (count: number) =>
  billOf(
    Array.from({ length: count }, (_, index) =>
      contractWith(
        [billLine("energy", "Energy", "0.5", "0.01"), billLine("once", "=Levy", "1", "2", { vatRate: "10" })],
        {
          contract: `C${index}`,
          billedBefore: index < 3 ? [{ run: "billing-2024-10-1", vatRate: "10", net: "1.50" }] : [],
        },
      ),
    ),
  );

test("a bill too large for one document shows sums of its rounded lines, and lists them in its annex", () => {
  const bill = billWith(2_001);
  expect([needsAnnex(billWith(2_000)), needsAnnex(bill)]).toEqual([false, true]);
  const notices = { labels: [], infos: [annexNotice(bill, LOCALES.en)] };
  const invoice = draftBill(orderFor(summed(bill), { notices }));
  // Each half cent of energy is rounded to a whole one.
  expect(linesOf(invoice).map(({ NetAmount }) => NetAmount)).toEqual(["20.01", "4002.00", "-4.50"]);
  expect(invoice.PaymentDetails.TotalGrossAmount).toBe(bill.gross);
  expect(invoice.CustomerInfo[0].CustomerInfoPosition[0].text).toContain("2,001 contracts");

  const rows = Papa.parse(annexOf(bill), { header: true, skipEmptyLines: true }).data;
  expect([rows.length, formatEur(sumOf(rows, (row) => parseEur(row.net_eur)))]).toEqual([4_005, bill.net]);
  expect(rows.slice(1, 3)).toMatchObject([
    { contract: "C0", description: "'=Levy", vat_percent: "10" },
    { contract: "C0", kind: "billed_before", net_eur: "-1.50", billed_by: "billing-2024-10-1" },
  ]);
});

test("a bill of fewer contracts gets an annex too, if its signature could not be checked in so large a file", () => {
  const drafted = (count: number) => draftWithinLimits(orderFor(billOf(Array(count).fill(householdContract))));
  expect(drafted(2)).toEqual({ document: expect.objectContaining({ IndividualItem: [] }) });
  const { document, annex } = drafted(1_900);
  expect([linesOf(document).length, annex.trimEnd().split("\n").length]).toEqual([4, 7_601]);
});
