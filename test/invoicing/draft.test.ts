import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CLEARING_LINES } from "../../domain/clearing/presentation.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { checkCancellation } from "../../domain/invoicing/check-cancellation.ts";
import { checkInvoice } from "../../domain/invoicing/check-invoice.ts";
import { draftCancellation, remarksOf } from "../../domain/invoicing/draft-cancellation.ts";
import { overviewOf } from "../../domain/invoicing/overview.ts";
import { missingInvoiceFields } from "../../domain/invoicing/party-details.ts";
import { VAT_TREATMENTS } from "../../domain/market/master-data.ts";
import { formatKwh } from "../../domain/numbers/energy.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { RECONCILIATION_LINES } from "../../domain/reconciliation/presentation.ts";
import { cancelling, invoiceFor, issuer, line, party, resultWith } from "./market.ts";

const linesOf = (invoice) => invoice.IndividualItem[0].IndividualBillingPosition;
const rowsOf = (invoice) =>
  linesOf(invoice).map((row) =>
    [row.BillingPositionType, row.BillingQuantity, row.BillingUOM, row.PricePerItem, row.NetAmount].join(" "),
  );
const billing = (lines, more) => invoiceFor({ result: resultWith(lines, more) });

describe("an invoice", () => {
  it("bills energy at its average price and fees at their rate", () => {
    const invoice = invoiceFor();
    expect(rowsOf(invoice)).toEqual([
      "B 41.250125 MWH -70.00003 -2887.51",
      "B 60.3105 MWH 130.000083 7840.37",
      "B 5200.000 MWH 0.0887 461.24",
      "B 1041.250125 MWH 0.0079 8.23",
    ]);
    expect(linesOf(invoice)[0]).toMatchObject({ DateFrom: "2024-10-01", DateTo: "2024-10-31" });
    expect(overviewOf(invoice)).toMatchObject({ type: "invoice", net: 542233n, vat: 108447n, gross: 650680n });
    expect(invoice.Supplier.BankDetails).toMatchObject([{ BankCode: "99999", BankAccountNo: "00000012345" }]);
  });

  it("rounds VAT once, on the net sum", () => {
    expect(overviewOf(billing([line("delivered", "1.000", "0.02"), line("drawn", "1.000", "0.02")])).vat).toBe(1n);
  });

  it("is a credit note to the party's account when the sum is negative", () => {
    const invoice = billing([line("shared-offtake", "60.000", "-6.00")], {
      process: "reconciliation-1",
      period: "2024-Q1",
    });
    expect(invoice.PaymentDetails).toMatchObject({
      TotalGrossAmount: "-7.20",
      PaymentMethodType: "K1",
      BankDetails: { IBAN: party.iban },
    });
    expect(linesOf(invoice)).toMatchObject([{ DateFrom: "2024-01-01", DateTo: "2024-03-31" }]);
  });

  it("of a later run shows the totals and books the difference", () => {
    const drawn = line("drawn", "2000.000", "250.00", { previousKwh: "2000.000", previousEur: "200.00" });
    const unchargedFee = line("turnover-fee", "5.000", "0.00", { eurPerMwh: "0.00" });
    const invoice = billing([drawn, unchargedFee], { process: "correction", previousRun: "first-clearing-2024-10" });
    expect(rowsOf(invoice)).toEqual(["I 2.000 MWH 125.00 250.00", "I 2.000 MWH 100.00 200.00", "B 1 PAU 50.00 50.00"]);
  });

  it("states the energy in words where no price of six decimals gives the amount", () => {
    const [row] = linesOf(billing([line("drawn", "900000000.000", "81000000.37")]));
    expect(row).toMatchObject({ BillingUOM: "PAU", NetAmount: "81000000.37" });
    expect(row.AdditionalText[0].text).toContain("900,000,000.000 kWh");
  });

  it.each([
    ["reverse_charge", "0.00", /^Reverse charge/],
    ["not_taxable", "n", /^Not subject to VAT/],
  ])("for %s has no VAT, and says why", (vatTreatment, rate, note) => {
    expect(invoiceFor({ party: { ...party, vatTreatment } }).PaymentPosition).toMatchObject([
      { VATPercentage: rate, VATAmount: "0.00", AdditionalText: [{ text: expect.stringMatching(note) }] },
    ]);
  });

  it("says DSIG only when it is signed", () => {
    expect([true, false].map((signed) => invoiceFor({ signed }).LegalInvoiceType)).toEqual(["DSIG", "PAP"]);
  });

  it("holds the longest number, any party id and a long name", () => {
    const id = "Énergie & Co (Süd):  a very long party id";
    const name = `${"Genossenschaft".repeat(4)} für Strom, Wärme & <Licht> im oberen Mühlviertel eGen`;
    const result = { ...resultWith(), parties: [{ party: id, lines: [] }] };
    const invoice = invoiceFor({ result, party: { ...party, id, name }, number: "ABCDEF-2024-000001" });
    expect(overviewOf(parseInvoice(writeInvoice(invoice)))).toMatchObject({
      party: id,
      name,
      paymentReference: "2024-000001",
    });
  });

  it("is refused beyond the ten digits that the schema gives an amount", () => {
    expect(() => billing([line("drawn", "1.000", "9000000000.00")])).toThrow(/TotalGrossAmount: not valid/);
  });

  it("passes the checker, equals the result to the cent and can be cancelled, whatever the figures", () => {
    const upTo = (digits) =>
      fc
        .integer({ min: 0, max: digits })
        .chain((power) => fc.bigInt(1n - 10n ** BigInt(power), 10n ** BigInt(power) - 1n));
    const energy = fc.oneof(
      upTo(20),
      upTo(12).map((wh) => wh * 1000n),
    );
    const figures = fc.record({ kwh: energy, eur: upTo(10), kwhChange: energy, eurChange: upTo(10) });
    const kinds = ["delivered", "drawn", "consumption-fee", "turnover-fee", "shared-offtake", "shared-injection"];
    const cases = fc.record({
      rows: fc.array(figures, { maxLength: kinds.length }),
      isLater: fc.boolean(),
      vatTreatment: fc.constantFrom(...VAT_TREATMENTS),
      vatPercent: fc.constantFrom("20", "5.5", "0", "8.10", ".5"),
      rate: fc.constantFrom("0.00", "0.0887", "2.000001"),
    });
    const property = fc.property(cases, ({ rows, isLater, vatTreatment, vatPercent, rate }) => {
      const lines = rows.map(({ kwh, eur, kwhChange, eurChange }, index) => {
        const [previousKwh, previousEur] = isLater ? [kwh, eur] : [0n, 0n];
        return line(kinds[index], formatKwh(previousKwh + kwhChange), formatEur(previousEur + eurChange), {
          previousKwh: formatKwh(previousKwh),
          previousEur: formatEur(previousEur),
          eurPerMwh: kinds[index].endsWith("fee") ? rate : undefined,
        });
      });
      const order = {
        process: { title: "Every line", billing: { lines: { ...CLEARING_LINES, ...RECONCILIATION_LINES } } },
        result: resultWith(lines),
        party: { ...party, vatTreatment },
        config: { invoicing: { vatPercent } },
      };
      const invoice = parseInvoice(writeInvoice(invoiceFor(order)));
      expect(checkInvoice(invoice)).toEqual([]);
      expect(parseEur(invoice.PaymentPosition[0].NetAmount)).toBe(rows.reduce((sum, row) => sum + row.eurChange, 0n));
      const cancellation = parseInvoice(writeInvoice(draftCancellation(invoice, cancelling)));
      expect([...checkInvoice(cancellation), ...checkCancellation(cancellation, invoice)]).toEqual([]);
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

describe("incomplete party data", () => {
  const fieldsOf = (...parties) =>
    missingInvoiceFields(...parties).map((missing) => `${missing.party} ${missing.field}`);

  it("is named by party and column", () => {
    expect(fieldsOf(party, issuer)).toEqual([]);
    expect(fieldsOf({ ...party, zip: undefined, city: " " }, { ...issuer, iban: undefined })).toEqual([
      "BG-MUEHL zip",
      "BG-MUEHL city",
      "AT900000 iban",
    ]);
    expect(() => invoiceFor({ party: { ...party, street: undefined } })).toThrow("street of BG-MUEHL is missing");
  });

  it("includes what is too long, which is never cut off", () => {
    const long = { ...party, name: "word ".repeat(40), street: "s".repeat(61), vatNumber: "CHE-123.456.789 MWST" };
    expect(fieldsOf(long, issuer)).toEqual(["BG-MUEHL name", "BG-MUEHL vat_number", "BG-MUEHL street"]);
    expect(fieldsOf({ ...party, vatNumber: "BE 0123.456.789" }, issuer)).toEqual([]);
  });

  it("needs no VAT number of a party that is not taxable", () => {
    const unregistered = { ...party, vatNumber: undefined };
    expect(fieldsOf(unregistered, issuer)).toEqual(["BG-MUEHL vat_number"]);
    expect(
      invoiceFor({ party: { ...unregistered, vatTreatment: "not_taxable" } }).PaymentDetails.VATNumber,
    ).toBeUndefined();
  });
});

describe("a cancellation's reason", () => {
  const cancel = (change) => draftCancellation(invoiceFor(), { ...cancelling, ...change });

  it("is kept whole, as text", () => {
    const reason = `</AddHeaderInformation> & ${"Prüfung ergab Fehler ".repeat(20)}Ende`;
    expect(remarksOf(parseInvoice(writeInvoice(cancel({ reason: `${reason}\u0000\n` }))))).toBe(reason);
  });

  it("is refused if it is empty or too long, as is a date before the invoice's", () => {
    expect(() => cancel({ reason: " " })).toThrow(/needs a reason/);
    expect(() => cancel({ reason: "x".repeat(1921) })).toThrow(/shorten it/);
    expect(() => cancel({ issuedOn: "2024-11-26" })).toThrow(/earlier than the cancelled invoice/);
  });
});
