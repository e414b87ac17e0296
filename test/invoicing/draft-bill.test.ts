import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { doubtsOf } from "../../domain/invoicing/check-doubts.ts";
import { checkInvoice } from "../../domain/invoicing/check-invoice.ts";
import { draftBill, missingBillFields } from "../../domain/invoicing/draft-bill.ts";
import { draftCancellation, remarksOf } from "../../domain/invoicing/draft-cancellation.ts";
import { draftInstalment } from "../../domain/invoicing/draft-instalment.ts";
import { linesOf } from "../../domain/invoicing/figures.ts";
import { invoiceIdentity } from "../../domain/invoicing/identity.ts";
import { overviewOf } from "../../domain/invoicing/overview.ts";
import { plainText } from "../../domain/invoicing/wording.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { anyBillOrder } from "./any-bill.ts";
import {
  billLine,
  billOf,
  contractWith,
  dailyUse,
  gridOperator,
  household,
  householdContract,
  householdInvoice,
  OCTOBER,
  orderFor,
  POINT,
  producerInvoice,
} from "./bills.ts";
import { cancelling, invoiceFor, party } from "./market.ts";

const invoiceOf = (contracts, more) => draftBill(orderFor(billOf(contracts), more));
const sumsOf = ({ PaymentPosition }) =>
  PaymentPosition.map((sum) => [sum.PaymentPositionQualifier, sum.VATPercentage, sum.NetAmount, sum.VATAmount]);
const pricingOf = (line) => [line.BillingQuantity, line.BillingUOM, line.PricePerItem, line.NetAmount];

describe("a bill", () => {
  it("becomes a consumption item with address, meters, time definition and history", () => {
    const invoice = parseInvoice(writeInvoice(householdInvoice()));
    expect(invoice).toMatchObject({
      MeteringPointInfo: { MeteringPoint: [POINT] },
      Supplier: {
        ECNumber: "AT901000",
        PlaceOfJurisdiction: "Landesgericht Wels",
        CompanyRegistryNo: "FN 999999z",
        AdministrativeContact: [{ Name1: "Kundenservice", Phone: "+43 1 555 0100" }],
      },
      ContractPartner: { BankDetails: [] },
      Labeling: [
        { LabelKind: "Supplier mix 2023", LabelPosition: [{ LabelValue: "71.5" }, {}, { LabelingUOM: "g/kWh" }] },
      ],
      CustomerInfo: [{ CustomerInfoPosition: [{ CustomerInfoTitle: "Complaints" }] }],
    });
    expect(invoice.ConsumptionItem).toMatchObject([
      {
        BillingReason: "01",
        BillingPeriodEnd: "2024-10-31",
        DeliveryAddress: { LocationDescription: "Top 2", Address: { City: "Grünau" } },
        MeteringPosition: [{ MeteringQuantity: "212.4", DateTo: "2024-10-31", MeteringMethodTo: "02" }, {}],
        ConsumptionHistory: [{}, { ConsumptionPeriod: { DateTo: "2024-09-30", Quantity: "270.004" } }],
        ConsumptionBillingPositions: [
          { ProductCodeType: "VEO", ProductID: "1107" },
          { AdditionalText: [{}, { text: "Includes estimated energy" }] },
          { TimeDefinition: { TimeBasis: "365", TimeShare: "31" } },
          { BillingQuantity: "16.82", BillingUOM: "EUR", PricePerItem: "0.06" },
        ],
      },
    ]);
    expect(sumsOf(invoice)).toEqual([
      ["FAKT", "20.00", "20.90", "4.18"],
      ["FAKT", "n", "1.01", "0.00"],
    ]);
  });

  it("states a meter change with its factor, and a register that has passed zero", () => {
    const meter = { register: "1.8.0", factor: "1", ...OCTOBER };
    const meters = [
      {
        ...meter,
        meter: "A",
        to: "2024-10-20",
        valueFrom: "44246.3",
        valueTo: "46333.9",
        factor: "0.5",
        kwh: "1043.800",
      },
      { ...meter, meter: "B", from: "2024-10-20", valueFrom: "99980", valueTo: "30", kwh: "50.000" },
    ];
    const [item] = invoiceOf([
      contractWith([billLine("energy", "Grid", "1093.8", "0.05")], { meters }),
    ]).ConsumptionItem;
    expect(item.MeteringPosition.map((one) => [one.MeteringQuantity, one.BillingQuantity])).toEqual([
      ["2087.6", "1043.800"],
      ["50", "50.000"],
    ]);
  });

  it("keeps readings apart that reach beyond its period", () => {
    const meters = householdContract.meters.map((meter) => ({ ...meter, from: "2024-01-01" }));
    const { ConsumptionItem, Custom } = invoiceOf([{ ...householdContract, meters }]);
    expect(ConsumptionItem[0].MeteringPosition).toEqual([]);
    expect(Custom.OtherReadings).toMatchObject([{ Item: "1", Reading: [{ DateFrom: "2024-01-01" }, {}] }]);
  });

  it("prices per MWh or as a lump sum where six decimals do not give the amount", () => {
    const lines = [
      billLine("energy", "Indexed", "900000", "0.112834567"),
      billLine("energy", "Vast", "900000000", "0.112834567891"),
      billLine("once", "Connection", "2", "35"),
    ];
    const invoice = invoiceOf([contractWith(lines)]);
    expect(linesOf(invoice).map(pricingOf)).toEqual([
      ["900", "MWH", "112.834567", "101551.11"],
      ["1", "PAU", "101551111.10", "101551111.10"],
      ["2", "PCE", "35.00", "70.00"],
    ]);
    expect(linesOf(invoice)[1].AdditionalText[0].text).toBe("900,000,000 kWh × 0.112834567891 EUR");
    expect(invoice.IndividualItem).toMatchObject([{ MeteringPoint: POINT }]);
  });

  it("that is self-billed has the payer as its seller, and is a credit on the payer's account", () => {
    const invoice = producerInvoice();
    expect(invoice).toMatchObject({
      Supplier: { VATNumber: "-", NameAddress: { Name: { Name1: household.name } } },
      ContractPartner: { NameAddress: { Name: { Name1: "Energiegemeinschaft Almtal" } } },
      PaymentDetails: { TotalGrossAmount: "431.68", PaymentMethodType: "K1", VATNumber: gridOperator.vatNumber },
    });
    expect(linesOf(invoice).map(pricingOf)).toEqual([["2233.221", "KWH", "0.1933", "431.68"]]);
    expect(overviewOf(invoice)).toMatchObject({
      type: "credit note",
      party: "K-1001",
      name: household.name,
      gross: -43168n,
    });
    expect(overviewOf(draftCancellation(invoice, cancelling)).gross).toBe(43168n);
    expect(invoiceIdentity(invoice).issuer).toBe(gridOperator.vatNumber);
  });

  it("goes to another recipient, and stays the payer's", () => {
    const invoice = householdInvoice({ recipient: party });
    expect(invoice.RoutingHeader.Receiver.MessageAddress).toBe(party.id);
    expect(invoice.InvoiceRecipient.NameAddress.Name.Name1).toBe(party.name);
    expect(overviewOf(invoice)).toMatchObject({ party: household.id, name: household.name });
  });

  it("takes off what was billed before, and cites those invoices only", () => {
    const billedBefore = [{ run: "billing-2024-10-1", vatRate: "20", net: "12.00" }];
    const corrects = [
      { run: "billing-2024-10-1", number: "TN-2024-000003", issuedOn: "2024-11-26" },
      { run: "billing-2024-09-1", number: "TN-2024-000001", issuedOn: "2024-10-26" },
    ];
    const contract = contractWith([billLine("energy", "Grid", "150", "0.1")], {
      billedBefore,
      reason: "recalculation",
    });
    const invoice = invoiceOf([contract], { corrects });
    expect(invoice).toMatchObject({ OriginalInvoice: "TN-2024-000003", ConsumptionItem: [{ BillingReason: "04" }] });
    expect(remarksOf(invoice)).toBe("Corrects TN-2024-000003 of 26 November 2024.");
    expect(linesOf(invoice)[1]).toMatchObject({
      ProductDescription: "Already billed with TN-2024-000003",
      NetAmount: "-12.00",
    });
    expect(sumsOf(invoice)).toEqual([["FAKT", "20.00", "3.00", "0.60"]]);
    expect(invoiceFor({ corrects, language: "fr" }).Custom.Corrects.map((one) => one.Number)).toEqual([
      "TN-2024-000001",
      "TN-2024-000003",
    ]);
  });

  it("charts a point's use once, however many contracts it has", () => {
    const use = dailyUse(() => 2);
    const { Chart } = invoiceOf(["A", "B"].map((contract) => contractWith([], { contract, use }))).Custom;
    expect(Chart.map(({ Bar }) => Bar.map(({ Kwh }) => Kwh))).toEqual([Array(31).fill("2.000")]);
  });

  it("is refused if its lines do not give its totals", () => {
    expect(() => draftBill(orderFor({ ...billOf([householdContract]), net: "21.90" }))).toThrow(/come to 21.91/);
  });
});

it.each([
  ["a household that pays", {}, {}, {}, []],
  ["a household that is paid", { price: "-1" }, {}, {}, ["K-1001 iban"]],
  ["a producer", { selfBilled: true }, {}, { vatNumber: undefined }, ["K-1001 iban"]],
  ["a reverse charge", { vatRate: "0" }, { vatTreatment: "reverse_charge" }, {}, ["K-1001 vat_number"]],
  [
    "an issuer that charges VAT",
    {},
    { zip: undefined },
    { vatNumber: undefined },
    ["K-1001 zip", "AT901000 vat_number"],
  ],
  ["an issuer that charges none", { vatRate: "0" }, {}, { vatNumber: undefined }, []],
])("names what is lacking for %s", (_, { price = "1", vatRate = "20", selfBilled = false }, payer, issuer, lacking) => {
  const bill = billOf([contractWith([billLine("once", "Fee", "1", price, { vatRate })])], { selfBilled });
  const order = orderFor(bill, { payer: { ...household, ...payer }, issuer: { ...gridOperator, ...issuer } });
  expect(missingBillFields(order).map((one) => `${one.party} ${one.field}`)).toEqual(lacking);
  if (lacking.length > 0) expect(() => draftBill(order)).toThrow(/cannot be invoiced yet/);
  else expect(checkInvoice(draftBill(order))).toEqual([]);
});

describe("instalments", () => {
  const instalment = { net: "100", vatRate: "20" };
  const lines = [billLine("once", "Taxed", "1", "1200"), billLine("once", "Free of tax", "1", "50", { vatRate: "0" })];

  it("have an invoice of their own, which can be cancelled", () => {
    const invoice = draftInstalment({ ...orderFor(), contract: "C-1", point: POINT, amounts: [instalment] });
    expect([invoice.DocumentType, ...sumsOf(invoice)]).toEqual(["386", ["TZBA", "20.00", "100.00", "20.00"]]);
    expect(draftCancellation(invoice, cancelling).DocumentType).toBe("83");
  });

  it("that are due add to the total: 1,200 at 20 %, 50 at 0 % and 100 at 20 % make 1,610.00", () => {
    const invoice = invoiceOf([contractWith(lines)], { instalments: { due: [instalment] } });
    expect(invoice.PaymentDetails.TotalGrossAmount).toBe("1610.00");
  });

  it("that are paid are set off with their VAT, and can leave a credit", () => {
    const paid = Array(13).fill(instalment);
    const instalments = {
      paid,
      invoiced: [{ net: "1300", vatRate: "20" }],
      next: [{ ...instalment, dueOn: "2025-01-01" }],
    };
    expect(() => invoiceOf([contractWith(lines)], { instalments })).toThrow(/iban of K-1001 is missing/);
    const invoice = invoiceOf([contractWith(lines)], { instalments, payer: party });
    expect(sumsOf(invoice)[2]).toEqual(["TZBG", "20.00", "-100.00", "-20.00"]);
    expect(invoice.PaymentDetails).toMatchObject({ TotalGrossAmount: "-70.00", PaymentMethodType: "K1" });
    expect(invoice.PaymentInfoPosition).toMatchObject([
      { PaymentInfoPositionQualifier: "TZBV", VATAmount: "260.00" },
      { PaymentInfoPositionQualifier: "TZBK", DueDate: "2025-01-01" },
    ]);
  });
});

it("any bill gives a valid document without doubts, for its amounts to the cent, that can be cancelled", () => {
  const property = (order) => {
    const { bill } = order;
    const invoice = parseInvoice(writeInvoice(draftBill(order)));
    expect([...checkInvoice(invoice), ...doubtsOf(invoice)]).toEqual([]);
    const [net, vat, gross] = [bill.net, bill.vat, bill.gross].map(parseEur);
    expect(overviewOf(invoice)).toMatchObject({ party: bill.payer, net, vat, gross });
    expect(overviewOf(draftCancellation(invoice, cancelling)).gross).toBe(-gross);

    const unspaced = (words) => plainText(words).replaceAll(" ", "");
    const written = linesOf(invoice).flatMap((line) => [
      line.ProductDescription,
      ...line.AdditionalText.map(({ text }) => text),
    ]);
    for (const { description } of bill.contracts.flatMap(({ lines }) => lines))
      expect(unspaced(written.join(""))).toContain(unspaced(description));
  };
  fc.assert(fc.property(anyBillOrder, property), { numRuns: 80 });
});
