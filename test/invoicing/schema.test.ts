import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { ROOTS } from "../../domain/invoicing/schema/roots.ts";
import { changed, HOUSEHOLD_INVOICE, receive } from "./household-invoice.ts";

const MARKS = [..."aZ0 äß<>&\"'\t\n\r\u0085\u2028é😀", "]]>", "&amp;"];
const anyText = fc.string({ unit: fc.constantFrom(...MARKS), maxLength: 8 });
const SAMPLES = [
  ...["0", "007", "365", "-0.5", "0012.3450", "12.", "9999999999.99", "-9999999999.999999", "1.2345678", "20.0", "n"],
  ...["2024-02-29", "2024-10-27T02:30:00", "2024-10-27T02:30:00.5+01:00", "AT", "ABCDATWW", "Größe a@b.c_-"],
];

function values(type) {
  const codes = /^one of (.*)/.exec(type.expected)?.[1].split(", ");
  const samples = fc.constantFrom(...(codes ?? SAMPLES.filter((sample) => type.read(sample) === sample)));
  const isFreeText = type.expected.endsWith("printable characters");
  return isFreeText ? anyText.filter((text) => type.read(text) === text) : samples;
}

function dataOf(type) {
  if (type.kind === "value") return values(type);
  const fields = Object.entries(type.fields)
    .filter(([, field]) => field.type.kind !== "foreign")
    .map(([name, field]) => [name, field.strict ?? field]);
  const model = fields.map(([name, field]) => {
    const one = dataOf(field.type);
    return [name, field.presence === "list" ? fc.array(one, { minLength: field.fewest, maxLength: 2 }) : one];
  });
  const requiredKeys = fields.filter(([, field]) => field.presence !== "optional").map(([name]) => name);
  return fc.record(Object.fromEntries(model), { requiredKeys, noNullPrototype: true });
}

describe("writing", () => {
  it.each(["Invoice", "Cancellation"])("then reading returns the same %s", (root) => {
    const property = fc.property(dataOf(ROOTS[root]), (fields) => {
      expect(parseInvoice(writeInvoice({ root, ...fields }))).toStrictEqual({ root, ...fields });
    });
    fc.assert(property, { seed: 5, numRuns: 150 });
  });

  it.each([
    [{ InvoiceNumber: "1".repeat(21) }, /Invoice\/InvoiceNumber: not valid.*up to 20/],
    [{ DebitorAccount: "bell\u0007" }, /Invoice\/DebitorAccount: not valid/],
    [{ PaymentPosition: [] }, /Invoice\/PaymentPosition: given 0 times; expected at least 1/],
  ])("refuses %j rather than alter it", (change, message) => {
    expect(() => writeInvoice({ ...parseInvoice(HOUSEHOLD_INVOICE), ...change })).toThrow(message);
  });
});

describe("reading", () => {
  it("accepts an extension of another namespace, which stays in the file that is kept", async () => {
    const xml = changed(["</Invoice>", '<Custom><Note xmlns="urn:example:extension">x</Note></Custom>$&']);
    const { errors, records } = await receive(xml);
    expect(errors).toEqual([]);
    expect(records).toMatchObject([{ xml }]);
  });

  it("keeps decimals and leading zeros as they are written", () => {
    const invoice = parseInvoice(changed([">0.049<", "> 000.0490 <"], [">94.81<", ">9<!-- x -->4<![CDATA[.81]]><"]));
    expect(invoice.ConsumptionItem[0].ConsumptionBillingPositions[0].PricePerItem).toBe("000.0490");
    expect(invoice.PaymentDetails.TotalGrossAmount).toBe("94.81");
    expect(invoice.ReferenceNumber).toBe("0007");
  });

  it("takes the spellings of the specification's examples, and writes those of its tables", async () => {
    const xml = changed(
      ['TimeUnitPricePerItem="Day" TimeUnitTimeShare', 'PricePerItemTimeUnit="Day" TimeUnitPerTimeShare'],
      [">365<", ">365.0<"],
      [">20.0<", ">20<"],
      [/(<BillingReason>.*)\n(<Sector>.*)/, "$2\n$1"],
      ["<Sender ", '<Sender xmlns:n1="http://www.ebutilities.at/invoice/02p00" n1:'],
    );
    const { errors, warnings } = await receive(xml);
    expect(errors).toEqual([]);
    expect(warnings).toMatchObject([
      { message: "element out of order", value: "BillingReason" },
      { value: "586.000 kWh" },
    ]);
    expect(writeInvoice(parseInvoice(xml))).toBe(writeInvoice(parseInvoice(HOUSEHOLD_INVOICE)));
  });

  it("only warns of the faults that the specification's examples have, but does not write them", async () => {
    const xml = changed(
      ["</Name1>", `</Name1><Name2>${"x".repeat(42)}</Name2>`],
      ["</Supplier>", "<AdministrativeContact><Name1>Desk</Name1><Phone>1</Phone></AdministrativeContact></Supplier>"],
    );
    const { errors, warnings } = await receive(xml);
    expect(errors).toEqual([]);
    expect(warnings.map(({ field }) => field.split("/").at(-1))).toEqual(["Name2", "@ContactType", "BillingQuantity"]);
    expect(() => writeInvoice(parseInvoice(xml))).toThrow(/Name2/);
  });

  it("takes any prefix and a byte order mark", () => {
    const prefixed = HOUSEHOLD_INVOICE.replace(/<(\/?)(?=[A-Z])/g, "<$1eb:").replace("xmlns=", "xmlns:eb=");
    expect(parseInvoice(`\uFEFF${prefixed}`)).toEqual(parseInvoice(HOUSEHOLD_INVOICE));
  });

  it("names line, path, value and expectation", async () => {
    const xml = changed([">1.76<", ">1,76<"]);
    expect((await receive(xml)).errors).toEqual([
      {
        file: "invoice.xml",
        line: xml.split("\n").indexOf("<NetAmount>1,76</NetAmount>") + 1,
        field: "Invoice/ConsumptionItem[1]/ConsumptionBillingPositions[2]/NetAmount",
        message: "not valid",
        value: "1,76",
        expected: "a decimal with up to 10 digits before the point and 2 after it",
      },
    ]);
  });

  it.each([
    ["<Currency>EUR</Currency>", "", { field: "Invoice/PaymentDetails/Currency", message: "missing" }],
    [/<InvoiceDate>.*/, "$&$&", { field: "Invoice/InvoiceDate", message: "given 2 times", expected: "exactly 1" }],
    [">82<", ">81<", { field: "Invoice/DocumentType", expected: "one of 82, 386" }],
    [">2007-11-20<", ">2007-02-30<", { field: "Invoice/InvoiceDate" }],
    [">N-0042<", ">N/0042<", { field: "Invoice/InvoiceNumber" }],
    [">28.71<", ">28.714<", { value: "28.714" }],
    [">365<", ">365.5<", { value: "365.5" }],
    ["Netz Musterdorf", "x".repeat(41), { expected: "up to 40 printable characters" }],
    ['"ORIG"', '"COPY"', { field: "Invoice/@DocumentMode" }],
    ["<InvoiceDate>", "<Discount>5</Discount>$&", { message: "unknown element", value: "Discount" }],
    ["<Supplier ", '$&Rank="1" ', { message: "unknown attribute", value: "Rank" }],
    ["<InvoiceDate>", "pay twice$&", { message: "stray text" }],
    [">94.81<", ">94.81<b>0</b><", { message: "holds markup" }],
    ["</Invoice>", "<Custom><Sector/></Custom>$&", { message: "not an extension" }],
    ["02p00", "03p10", { expected: "http://www.ebutilities.at/invoice/02p00" }],
    ["<Invoice ", '<!DOCTYPE Invoice [<!ENTITY a "1">]>$&', { message: "the XML has a DOCTYPE" }],
    [">N-0042<", ">&number;<", { message: expect.stringContaining("undefined entity") }],
    ["</Invoice>", `<Custom>${"<a>".repeat(40)}`, { message: "the XML is nested too deeply" }],
  ])("refuses %s changed to %s", async (from, to, problem) => {
    const { errors, records } = await receive(changed([from, to]));
    expect(errors).toMatchObject([{ ...problem, line: expect.any(Number) }]);
    expect(records).toEqual([]);
  });

  it("refuses more elements than it can hold", () => {
    expect(() => parseInvoice(changed(["</Invoice>", `${"<a/>".repeat(1e6)}$&`]))).toThrow(/too large/);
  });

  it("refuses a file that is cut off anywhere", () => {
    for (let length = 0; length < HOUSEHOLD_INVOICE.trimEnd().length; length += 23) {
      expect(() => parseInvoice(HOUSEHOLD_INVOICE.slice(0, length))).toThrow(/cut off/);
    }
  });
});
