import { describe, expect, it } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { billedEnergy } from "../../domain/invoicing/billed-energy.ts";
import { checkCancellation } from "../../domain/invoicing/check-cancellation.ts";
import { doubtsOf } from "../../domain/invoicing/check-doubts.ts";
import { checkInvoice } from "../../domain/invoicing/check-invoice.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { invoiceIdentity } from "../../domain/invoicing/identity.ts";
import { changed, HOUSEHOLD_INVOICE, POINT, receive } from "./household-invoice.ts";
import { cancelling } from "./market.ts";

const problemsWith = (...replacements) => checkInvoice(parseInvoice(changed(...replacements)));
const faultyWith = (...replacements) => problemsWith(...replacements).map(({ field }) => field.split("/").at(-1));
const payment = (qualifier, net, rate, vat, sector = "") =>
  `<PaymentPosition PaymentPositionQualifier="${qualifier}">${sector && `<Sector>${sector}</Sector>`}
  <Description>x</Description><NetAmount>${net}</NetAmount><VATPercentage>${rate}</VATPercentage>
  <VATAmount>${vat}</VATAmount></PaymentPosition>`;

describe("the specification's worked figures", () => {
  it("are accepted and stored", async () => {
    expect(await receive(HOUSEHOLD_INVOICE)).toMatchObject({
      format: "invoice",
      errors: [],
      // Its meters and its lines are two examples, which do not belong together.
      warnings: [{ value: "586.000 kWh", expected: "1093.800 kWh" }],
      records: [{ type: "invoice", xml: HOUSEHOLD_INVOICE }],
    });
  });

  it.each([
    ["7.01", "7.02"],
    ["15.51", "15.50"],
    ["3.48", "3.49"],
    ["13.75", "13.74"],
    ["28.71", "28.72"],
    ["79.01", "79.02"],
    ["15.80", "15.81"],
    ["94.81", "94.80"],
    ["2087.6", "2087.7"],
    ["1043.8", "1043.9"],
  ])("give %s where an invoice says %s", async (right, wrong) => {
    const xml = changed([`>${right}<`, `>${wrong}<`]);
    const { errors, records } = await receive(xml);
    expect(errors[0]).toMatchObject({ value: wrong, expected: expect.stringMatching(`^${right},`) });
    expect(xml.split("\n")[errors[0].line - 1]).toContain(wrong);
    expect(records).toEqual([]);
  });
});

describe("lines", () => {
  it("convert mixed time units by way of the year", () => {
    const monthly = ['TimeUnitPricePerItem="Day"', 'TimeUnitPricePerItem="Month"'];
    expect(faultyWith(monthly, [">365<", ">1<"], [">8.28<", ">0.69<"])).toEqual([]);
    expect(faultyWith(monthly, [">365<", ">1<"])).toEqual(["NetAmount"]);
  });

  it("cannot bill more days than they span, no time at all, backwards or for ever", () => {
    expect(faultyWith([">309<", ">618<"], [">8.28<", ">4.14<"])).toEqual(["TimeShare"]);
    expect(faultyWith([">365<", ">0<"])).toEqual(["TimeBasis"]);
    expect(faultyWith(["<BillingPeriodEnd>2007", "<BillingPeriodEnd>2006"])).toEqual(["BillingPeriodEnd"]);
    expect(faultyWith(["<DateTo>2007-11-01", "<DateTo>9999-12-31"])).toEqual(["DateTo"]);
  });

  it("count towards the sum only if they are booked", () => {
    const [problem] = problemsWith(['BillingPositionType="B"', 'BillingPositionType="I"']);
    expect(problem).toMatchObject({
      field: "Invoice/PaymentPosition[1]/NetAmount",
      expected: expect.stringMatching(/^50.30/),
    });
  });
});

describe("meters", () => {
  it("may roll over", () => {
    expect(faultyWith([">44246.3<", ">99000.0<"], [">46333.9<", ">1087.6<"])).toEqual([]);
    expect(faultyWith([">44246.3<", ">46333.9<"], ["To>46333.9<", "To>44246.3<"])).toEqual(["MeteringQuantity"]);
  });

  it("multiply all factors, and round as far as the sender does", () => {
    const second = '$&<ConversionIndication ConversionType="SWK"><ConversionValue>40</ConversionValue>$&';
    expect(faultyWith(["</ConversionIndication>", second], [">1043.8<", ">41752<"])).toEqual([]);
    expect(faultyWith([">1043.8<", ">1044<"])).toEqual([]);
    expect(faultyWith([">1043.8<", ">1044.0<"])).toEqual(["BillingQuantity"]);
    expect(faultyWith(["<MeteringUOM>KWH", "<MeteringUOM>MWH"])).toEqual(["BillingQuantity"]);
  });
});

describe("VAT", () => {
  const perLine = ["5.74", "0.35", "1.40", "3.10", "0.70", "1.76", "2.75"];
  const stating = (amounts) =>
    amounts.map((vat) => [/20\.0<\/VATPercentage>\n/, `20.0</VATPercentage><VATAmount>${vat}</VATAmount>`]);

  it("may be rounded per line", () => {
    expect(faultyWith(...stating(perLine))).toEqual([]);
    expect(faultyWith(...stating(perLine.with(0, "5.75")))).toEqual(["VATAmount", "VATAmount"]);
  });

  it("follows the method that the invoice uses, where the two give different cents", () => {
    const dearer = [
      [">0.015<", ">0.01505<"],
      [">8.79<", ">8.82<"],
      [">79.01<", ">79.04<"],
      [">94.81<", ">94.84<"],
    ];
    expect(faultyWith(...dearer, ...stating(perLine))).toEqual([]);
    expect(problemsWith(...dearer)).toMatchObject([{ value: "15.80", expected: expect.stringMatching(/^15.81/) }]);
  });

  it("is stated on every taxed line or on none", () => {
    expect(problemsWith(...stating(perLine.slice(0, 6)))).toMatchObject([
      { message: expect.stringMatching(/^missing/) },
    ]);
  });

  it("needs a sum for each rate", () => {
    expect(problemsWith([">20.0<", ">10.0<"])).toMatchObject([
      { message: "no FAKT position for the booked lines at rate 10.00", expected: "one of 28.71 net" },
      { value: "79.01" },
    ]);
  });

  it("may be summed per sector, each of which must be right", () => {
    const split = (electricity, gas) => [
      /<PaymentPosition.*<\/PaymentPosition>/s,
      payment("FAKT", ...electricity, "01") + payment("FAKT", ...gas, "02"),
    ];
    expect(faultyWith(split(["79.01", "20.0", "15.80"], ["0", "20.0", "0"]))).toEqual([]);
    expect(faultyWith(split(["69.01", "20.0", "13.80"], ["10", "20.0", "2"]))).toEqual(["NetAmount", "NetAmount"]);
  });

  it("and the gross total include instalments and other claims", () => {
    const more = (vat) => ["</Invoice>", `${payment("TZBA", 100, "20.0", vat)}${payment("SOFG", "-4.81", "n", 0)}$&`];
    expect(faultyWith(more("20"), [">94.81<", ">210<"])).toEqual([]);
    expect(faultyWith(more("20"))).toEqual(["TotalGrossAmount"]);
    expect(faultyWith(more("25"), [">94.81<", ">215<"])).toEqual(["VATAmount"]);
  });
});

it("checks the list of points and the accounts", () => {
  expect(faultyWith(['Count="1"', 'Count="2"'])).toEqual(["@MeteringPointCount"]);
  expect(faultyWith([POINT, "AT1"])).toEqual(["MeteringPoint"]);
  expect(faultyWith([/<BankAccountNo>.*?No>/, ""])).toEqual(["BankDetails[1]"]);
});

describe("time", () => {
  it("may be billed for each month that has begun, and no more", () => {
    expect(problemsWith(["<TimeShare>11<", "<TimeShare>110<"], [">1.25<", ">0.125<"])).toMatchObject([
      { message: "more months than the period has", value: "110", expected: "at most 11" },
    ]);
    const inYears = ['"Day" TimeUnitTimeShare="Day"', '"Year" TimeUnitTimeShare="Year"'];
    expect(problemsWith(inYears)).toMatchObject([{ message: "more years than the period has", expected: "at most 1" }]);
  });
});

it("wants TZBA of an instalment invoice, and the EC number of a grid invoice", () => {
  const instalment = ["</Invoice>", `${payment("TZBA", 100, "20.0", 20)}$&`];
  expect(problemsWith([">82<", ">386<"])).toMatchObject([{ expected: "a position with the qualifier TZBA" }]);
  expect(problemsWith([">82<", ">386<"], instalment, [">94.81<", ">214.81<"])).toEqual([]);
  expect(faultyWith([' ECNumber="AT999000"', ""])).toEqual(["@ECNumber"]);
});

describe("doubts", () => {
  const NO_METERS = [/<MeteringPosition>.*<\/MeteringPosition>/s, ""];
  const doubtsWith = (...replacements) => doubtsOf(parseInvoice(changed(...replacements)));
  const billing = (...kwh) => doubtsWith(...kwh.map((quantity) => [">586<", `>${quantity}<`]));

  it("arise where the kWh contradict the invoice's own meters, unless products split them", () => {
    expect(billing("1093.8", 1094, "1093.8")).toEqual([]);
    expect(billing(700, "393.8", 10)).toEqual([]);
    expect(billing("1093.8", 10938)).toMatchObject([
      { field: expect.stringContaining("Positions[2]/BillingQuantity"), value: "10938.000 kWh" },
    ]);
    expect(billing(1092, 1092, 1092)).toMatchObject([{ message: expect.stringMatching(/^neither one product/) }]);
    expect(doubtsWith(NO_METERS)).toEqual([]);
  });

  it("arise for a booked line outside the billing period", () => {
    const early = ["<DateFrom>2007-01-01", "<DateFrom>2006-12-31"];
    expect(doubtsWith(NO_METERS, early)).toMatchObject([{ value: "2006-12-31", expected: "2007-01-01 to 2007-11-05" }]);
    expect(doubtsWith(NO_METERS, ["<DateTo>2007-11-05", "<DateTo>2007-11-06"])).toMatchObject([
      { value: "2007-11-06" },
    ]);
    expect(doubtsWith(NO_METERS, early, ['Type="B"', 'Type="I"'])).toEqual([]);
  });

  it("arise for too many months as a quantity, and for grid products without an EC number", () => {
    expect(doubtsWith(NO_METERS, [">KWH<", ">MON<"])).toMatchObject([{ value: "586", expected: "at most 11" }]);
    const toCustomer = [NO_METERS, [' ECNumber="AT999000"', ""], [/(Receiver AddressType=")ECNumber/, "$1Other"]];
    expect(problemsWith(...toCustomer)).toEqual([]);
    expect(doubtsWith(...toCustomer)).toMatchObject([{ field: "Invoice/Supplier/@ECNumber" }]);
  });
});

describe("billed energy", () => {
  const billedWith = (...replacements) => billedEnergy(parseInvoice(changed(...replacements)));

  it("adds the meters, up to and including the last day", () => {
    expect(billedWith()).toEqual([
      { meteringPoint: POINT, direction: "consumption", from: "2007-01-01", to: "2007-11-06", milliWh: 1_093_800_000n },
    ]);
  });

  it("does not add a meter's tariff register to its total", () => {
    const asTariff = [/A2(.*?)1\.8\.0/, "A1$11.8.1"];
    expect(billedWith(asTariff)).toMatchObject([{ milliWh: 1_043_800_000n }]);
    expect(billedWith(asTariff, ["1.8.0", "1.8.2"])).toMatchObject([{ milliWh: 1_093_800_000n }]);
  });

  it("counts the same kWh once when several products bill them", () => {
    expect(billedWith([/<MeteringPosition>.*<\/MeteringPosition>/s, ""])).toMatchObject([{ milliWh: 586_000_000n }]);
  });

  it("shows a line that bills more than the meters", () => {
    expect(billedWith([">586<", ">5860<"])).toMatchObject([{ milliWh: 5_860_000_000n }]);
  });

  it("tells feed-in from offtake, and leaves out gas", () => {
    expect(billedWith([/1-1:1/g, "1-1:2"])).toMatchObject([{ direction: "generation" }]);
    expect(billedWith(["<Sector>01", "<Sector>02"])).toEqual([]);
  });
});

describe("a cancellation", () => {
  const original = parseInvoice(HOUSEHOLD_INVOICE);
  const xml = writeInvoice(draftCancellation(original, cancelling));

  it("is received, and names its original", async () => {
    expect(await receive(xml)).toMatchObject({ format: "cancellation", errors: [], warnings: [] });
    expect(invoiceIdentity(parseInvoice(xml))).toEqual({
      issuer: "ATU40000004",
      number: cancelling.number,
      cancels: "N-0042",
    });
    expect(checkCancellation(parseInvoice(xml), original)).toEqual([]);
  });

  it.each([
    [">-94.81<", ">94.81<", "PaymentDetails/TotalGrossAmount"],
    [">-79.01<", ">-79.00<", "PaymentPosition[1]/NetAmount"],
    [">-15.80<", ">-15.79<", "PaymentPosition[1]/VATAmount"],
    [">81<", ">83<", "DocumentType"],
    [">N-0042<", ">N-0043<", "OriginalInvoice"],
    [">2007-12-04<", ">2007-12-05<", "PaymentDetails/DueDate"],
    [">2024-12-05<", ">2007-11-19<", "InvoiceDate"],
    ["ATU40000004", "ATU40000005", "Supplier/@VATNumber"],
    [">0007<", ">0008<", "ReferenceNumber"],
    [POINT, "AT1", "MeteringPointInfo"],
  ])("with %s changed to %s does not mirror it", (from, to, path) => {
    expect(checkCancellation(parseInvoice(xml.replace(from, to)), original)).toMatchObject([
      { field: `Cancellation/${path}` },
    ]);
  });
});
