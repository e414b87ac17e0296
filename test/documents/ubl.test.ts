import fc from "fast-check";
import { XMLParser } from "fast-xml-parser";
import { describe, expect, it } from "vitest";
import { invoiceUbl } from "../../domain/documents/invoice-ubl.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { netOf, rateOf, scaled, sumOf, vatOf } from "../../domain/invoicing/figures.ts";
import { divideRounded } from "../../domain/numbers/decimal.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { billLine, billOf, contractWith, gridOperator, household, orderFor, POINT } from "../invoicing/bills.ts";
import { invoiceFor, issuer, line, party, resultWith } from "../invoicing/market.ts";
import { anyDocument, CASES, cancelled, MANDATE, onPeppol } from "../invoicing/ubl-cases.ts";

const parser = new XMLParser({
  removeNSPrefix: true,
  parseTagValue: false,
  htmlEntities: true,
  isArray: (name) => /Line$|^TaxSubtotal$/.test(name),
});

/** Of the document as it is stored. */
function ublOf(document, present?) {
  const { xml, missing } = invoiceUbl(parseInvoice(writeInvoice(document)), present);
  expect(missing).toBeUndefined();
  const { Invoice, CreditNote } = parser.parse(xml);
  const ubl = Invoice ?? CreditNote;
  return {
    ...ubl,
    xml,
    sign: Invoice ? 1n : -1n,
    type: ubl.InvoiceTypeCode ?? ubl.CreditNoteTypeCode,
    payable: ubl.LegalMonetaryTotal.PayableAmount,
    categories: ubl.TaxTotal.TaxSubtotal.map(({ TaxCategory }) => TaxCategory.ID).join(),
    lines: ubl.InvoiceLine ?? ubl.CreditNoteLine,
    seller: ubl.AccountingSupplierParty.Party,
    buyer: ubl.AccountingCustomerParty.Party,
  };
}

it.each([
  ["clearing", "380", "6506.80", "S", "381"],
  ["credit", "381", "357.60", "S", "380"],
  ["zero", "380", "0.00", "S", "381"],
  ["reverseCharge", "380", "5422.33", "AE", "381"],
  ["beforeTheExtension", "380", "5422.33", "AE", "381"],
  ["notTaxable", "380", "5422.33", "O", "381"],
  ["household", "380", "26.09", "S,E", "381"],
  ["producer", "389", "431.68", "O", "261"],
  ["instalment", "386", "10.00", "S", "381"],
  ["setOff", "380", "60.00", "S", "381"],
])(
  "%s is of type %s over %s in category %s, and is cancelled by type %s",
  (name, type, payable, categories, undone) => {
    expect(ublOf(CASES[name])).toMatchObject({ type, payable, categories });
    expect(ublOf(cancelled(CASES[name]))).toMatchObject({
      ...{ type: undone, payable, categories },
      BillingReference: { InvoiceDocumentReference: { ID: CASES[name].InvoiceNumber } },
      Note: expect.stringContaining("Wrong address"),
    });
  },
);

it("is Peppol only where both parties have an id", () => {
  expect(ublOf(CASES.clearing).xml).toContain('<cbc:EndpointID schemeID="0208">0999999922<');
  expect(ublOf(CASES.clearing).ProfileID).toBe("urn:fdc:peppol.eu:2017:poacc:billing:01:1.0");
  expect(ublOf(CASES.producerOnPeppol)).toMatchObject({
    CustomizationID: "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:selfbilling:3.0",
    seller: { EndpointID: "9099999000017", PartyLegalEntity: { RegistrationName: household.name } },
    PaymentMeans: { PayeeFinancialAccount: { ID: party.iban } },
  });
  expect(ublOf(invoiceFor({ issuer: onPeppol(issuer) })).CustomizationID).toBe("urn:cen.eu:en16931:2017");
});

it("writes a negative price as a negative quantity, and a time share with its divisor", () => {
  expect(ublOf(CASES.clearing).lines[0]).toMatchObject({
    InvoicedQuantity: "-41.250125",
    Price: { PriceAmount: "70.00003" },
  });
  expect(ublOf(CASES.household).lines.slice(2)).toMatchObject([
    { InvoicedQuantity: "31", Price: { PriceAmount: "48.00", BaseQuantity: "365" }, DocumentReference: { ID: POINT } },
    { InvoicedQuantity: "16.82", Price: { PriceAmount: "0.06" }, LineExtensionAmount: "1.01" },
  ]);
});

it("bills a difference in one line that tells its two sides, and cites the earlier invoice", () => {
  expect(ublOf(CASES.difference)).toMatchObject({
    BillingReference: { InvoiceDocumentReference: { ID: "GS-2024-000000", IssueDate: "2024-11-01" } },
    lines: [{ LineExtensionAmount: "40.00", Note: expect.stringMatching(/total: .*150\.00.*before: .*110\.00/) }],
  });
});

it("names the mandate, another recipient and a simulation", () => {
  expect(ublOf(CASES.directDebit)).toMatchObject({
    PaymentMeans: { PaymentMeansCode: "59", PaymentMandate: { ID: "M-1", PayerFinancialAccount: { ID: party.iban } } },
    seller: { PartyIdentification: [{ ID: gridOperator.id }, { ID: MANDATE.creditorId }] },
  });
  expect(ublOf(CASES.otherRecipient)).toMatchObject({
    Note: expect.stringMatching(/^#AAI#.*Sent to: Mühlviertler Énergie & Söhne KG, Große/s),
    buyer: { PartyIdentification: { ID: household.id } },
  });
  expect(ublOf(CASES.simulated).Note).toContain("simulated, not payable");
});

it("keeps the VAT of instalments as it was invoiced, unless that is a euro off its rate", () => {
  expect(ublOf(CASES.setOff).TaxTotal.TaxAmount).toBe("9.98");
  expect(ublOf(CASES.manySetOff)).toMatchObject({
    TaxTotal: { TaxAmount: "479.80" },
    LegalMonetaryTotal: { PayableRoundingAmount: "1.20", PayableAmount: "2880.00" },
  });
});

it("is a negative invoice where a Dutch credit note would have nothing to cite", () => {
  const result = resultWith([line("delivered", "10.000", "-1.00")]);
  const credit = invoiceFor({ issuer: onPeppol({ ...issuer, country: "NL" }), party: onPeppol(party), result });
  expect(ublOf(credit)).toMatchObject({ type: "380", payable: "-1.20" });
});

describe("party data that only UBL needs", () => {
  const german = { country: "DE", peppolId: "9930:DE999999999" };
  it.each([
    [{}, { vatNumber: "U20000002" }, ["vat_number of BG-MUEHL"]],
    [{}, { country: "UK" }, ["country of BG-MUEHL"]],
    [{ peppolId: "0208:0999999923" }, { peppolId: "1234:5" }, ["peppol_id of AT900000", "peppol_id of BG-MUEHL"]],
    [{ peppolId: "0088:9099999000016" }, { peppolId: "9925:BE0999999922" }, ["peppol_id of AT900000"]],
    [german, german, ["phone of AT900000", "email of AT900000"]],
  ])("is named for %o and %o, and is then taken from the present data", (ofIssuer, ofParty, named) => {
    const invoice = invoiceFor({ issuer: { ...issuer, ...ofIssuer }, party: { ...party, ...ofParty } });
    expect(invoiceUbl(invoice).missing).toEqual(named.map((start) => expect.stringContaining(start)));
    const renamed = { ...onPeppol(party), name: "Renamed", street: "Elsewhere" };
    const { buyer } = ublOf(invoice, { issuer: onPeppol(gridOperator), payer: renamed });
    expect(buyer).toMatchObject({
      PartyLegalEntity: { RegistrationName: party.name },
      PostalAddress: { StreetName: party.street },
    });
  });

  it("includes the VAT number of a producer that charges VAT", () => {
    const bill = billOf([contractWith([billLine("energy", "Fed in", "100", "-0.1")])], { selfBilled: true });
    const payer = { ...household, iban: party.iban };
    const invoice = draftBill(orderFor(bill, { payer }));
    expect(invoiceUbl(invoice).missing).toEqual([expect.stringContaining("vat_number of K-1001 is missing")]);
    const { seller } = ublOf(invoice, { payer: { ...payer, vatNumber: "atu 5000 0005" } });
    expect(seller.PartyTaxScheme.CompanyID).toBe("ATU50000005");
  });
});

it("agrees with any document to the cent, in every line, rate and total", () => {
  const property = (document) => {
    const { sign, lines, TaxTotal, LegalMonetaryTotal, xml } = ublOf(document);
    const claim = (amount: string) => sign * parseEur(amount);
    for (const { InvoicedQuantity, CreditedQuantity = InvoicedQuantity, Price, LineExtensionAmount } of lines) {
      const product = scaled(CreditedQuantity, 12) * scaled(Price.PriceAmount);
      expect(divideRounded(product, 10n ** 16n * BigInt(Price.BaseQuantity ?? 1))).toBe(parseEur(LineExtensionAmount));
      expect(Price.PriceAmount).not.toMatch(/^-/);
    }
    const positions = document.PaymentPosition;
    const rateIn = ({ ID, Percent }) => (["O", "E"].includes(ID) ? "n" : Percent);
    const byRate = Map.groupBy(positions, rateOf);
    expect(TaxTotal.TaxSubtotal).toHaveLength(byRate.size);
    for (const { TaxCategory, TaxableAmount, TaxAmount } of TaxTotal.TaxSubtotal) {
      const ofRate = byRate.get(rateIn(TaxCategory));
      const taxed = lines.filter(({ Item }) => rateIn(Item.ClassifiedTaxCategory) === rateIn(TaxCategory));
      expect([claim(TaxableAmount), claim(TaxAmount)]).toEqual([netOf(ofRate), vatOf(ofRate)]);
      expect(sumOf(taxed, (one) => claim(one.LineExtensionAmount))).toBe(netOf(ofRate));
    }
    const gross = parseEur(document.PaymentDetails.TotalGrossAmount);
    expect(Object.values(LegalMonetaryTotal).map(claim)).toEqual([netOf(positions), netOf(positions), gross, gross]);
    expect(claim(TaxTotal.TaxAmount)).toBe(vatOf(positions));
    expect(xml).not.toMatch(/\/>|undefined/);
  };
  fc.assert(fc.property(anyDocument, property), { numRuns: 80 });
});
