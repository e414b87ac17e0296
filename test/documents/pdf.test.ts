import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32, deflateSync, inflateSync } from "node:zlib";
import { build } from "esbuild";
import fc from "fast-check";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { invoicePdf } from "../../domain/documents/invoice-pdf.ts";
import { paymentCodeOf } from "../../domain/documents/payment-code.ts";
import { PDF_BUNDLE_ALIASES } from "../../domain/documents/pdf/bundling.ts";
import { draftBill } from "../../domain/invoicing/draft-bill.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { LOCALES } from "../../domain/locales/locale.ts";
import { memoize } from "../../domain/memoize.ts";
import { anyBillOrder } from "../invoicing/any-bill.ts";
import {
  billLine,
  billOf,
  contractWith,
  dailyUse,
  gridOperator,
  householdInvoice,
  orderFor,
  POINT,
  producerInvoice,
  supplierInvoice,
} from "../invoicing/bills.ts";
import { cancelling, invoiceFor, party } from "../invoicing/market.ts";
import { fonts } from "./settled-runs.ts";

afterEach(() => vi.useRealTimers());

/** The text as a viewer would copy it: the glyphs that are shown, through each font's own Unicode table. */
function textOf(bytes) {
  const pdf = Buffer.from(bytes).toString("latin1");
  const object = (id) => pdf.slice(pdf.indexOf(`\n${id} 0 obj`));
  const stream = (id) => inflateSync(Buffer.from(/stream\n(.*?)\nendstream/s.exec(object(id))[1], "latin1")).toString();
  const charactersOf = memoize((font) => {
    const table = stream(/ToUnicode (\d+)/.exec(object(new RegExp(`/${font} (\\d+)`).exec(pdf)[1]))[1]);
    const codes = [...table.matchAll(/\[(.*?)\]/gs)].flatMap(([, range]) => range.match(/<.*?>/g));
    return codes.map((code) => String.fromCharCode(...code.match(/\w{4}/g).map((hex) => Number.parseInt(hex, 16))));
  }, 2);
  const contents = [...pdf.matchAll(/\/Contents (\d+)/g)].map(([, id]) => stream(id)).join("");
  const runs = [...contents.matchAll(/\/(F\d+) \S+ Tf\n\[(.*?)\] TJ/g)].map(([, font, shown]) => {
    const glyphs = [...shown.matchAll(/<(\w*)>/g)].flatMap(([, hex]) => hex.match(/\w{4}/g));
    const characters = charactersOf(font);
    return glyphs.map((glyph) => characters[Number.parseInt(glyph, 16)]).join("");
  });
  return runs.join(" ").replace(/ +/g, " ");
}

it("shows parties, period, lines, VAT and how to pay, and wraps a long name", async () => {
  const name = "Société d'Électricité de Liège, Niederlassung für Großkunden in Łódź und Umgebung GmbH & Co KG";
  const text = textOf(await invoicePdf(invoiceFor({ party: { ...party, name } }), fonts));
  for (const part of [
    name,
    "Invoice GS-2024-000001",
    "1 October 2024 to 31 October 2024",
    "Imbalance energy drawn 60.310500 MWh 130.000083 20 % 7,840.37",
    "Net amount 5,422.33 VAT 20 % 1,084.47 Total in EUR 6,506.80",
    "Please pay EUR 6,506.80 by 2 December 2024. IBAN AT41 9999 9000 0001 2345",
    "ATU10000001",
    "ATU20000002",
  ]) {
    expect(text).toContain(part);
  }
});

it("shows a cancellation with its reason and the legal note", async () => {
  const original = invoiceFor({ party: { ...party, vatTreatment: "reverse_charge" } });
  const text = textOf(await invoicePdf(draftCancellation(original, cancelling), fonts));
  expect(text).toMatch(
    /Total in EUR −5,422.33 Reverse charge.* GS-2024-000001 is cancelled in full. Reason: Wrong address/,
  );
});

it("names the characters that its font lacks, and prints no box for them", async () => {
  const invoice = invoiceFor({ party: { ...party, name: "Łąka 電力 Ωμέγα 𠮷" } });
  const text = textOf(await invoicePdf(invoice, fonts));
  expect(text).toContain("Łąka ?? Ωμέγα ?");
  expect(text).toContain("this font lacks: U+96FB U+529B U+20BB7.");
  expect(textOf(await invoicePdf(invoiceFor(), fonts))).not.toContain("font lacks");
});

it("continues on further pages", async () => {
  const invoice = invoiceFor();
  const text = textOf(
    await invoicePdf({ ...invoice, IndividualItem: Array(9).fill(invoice.IndividualItem[0]) }, fonts),
  );
  expect(text.match(/Imbalance energy drawn/g)).toHaveLength(9);
  expect(text).toMatch(/Page 1 of 2 .*Description Quantity .* Page 2 of 2/);
});

it("shows a household its point, readings, lines, use, notices and the issuer's details", async () => {
  const text = textOf(await invoicePdf(householdInvoice(), fonts));
  for (const part of [
    `Metering point ${POINT} Top 2, Am Mühlbach 3, AT-4645 Grünau · Contract C-1001 · Periodic bill`,
    "7700123, 1.8.1 14,246.3 01/10/2024, read 14,458.7 01/11/2024, self-read 1 212.400",
    "Grid use, night 97.600 kWh 0.0391 20 % 3.82 Register 1.8.2 · Includes estimated energy",
    "Standing charge 1 pc 48.00 20 % 4.08 31 days at a price per year (× 31 / 365)",
    "Municipal levy 16.82 EUR 6 % – 1.01",
    "Net amount at 20 % 20.90 VAT 20 % 4.18 Net amount, not taxable 1.01 Total in EUR 26.09 Please pay",
    "Consumption kWh per day",
    "01/09/2024 – 30/09/2024 270.004",
    "Water 71.5 %",
    "Complaints Write to us first.",
    gridOperator.footer,
    "Register number FN 999999z Kundenservice +43 1 555 0100 service@talnetz.example",
    "Place of jurisdiction: Landesgericht Wels",
  ]) {
    expect(text).toContain(part);
  }
});

it.each([
  ["en", "Credit note (self-billing)", "2,233.221 kWh 0.1933", "We will pay you EUR 431.68 by 16 December 2024."],
  ["de", "Gutschrift", "2.233,221 kWh 0,1933", "Wir überweisen Ihnen 431,68 EUR bis zum 16. Dezember 2024."],
  ["nl", "uitgereikt door afnemer", "2.233,221 kWh 0,1933", "Wij betalen u EUR 431,68 uiterlijk op 16 december 2024."],
  ["fr", "Autofacturation", "2 233,221 kWh 0,1933", "Nous vous verserons 431,68 EUR au plus tard le 16 décembre 2024."],
])("writes to a producer in %s", async (language, ...parts) => {
  const text = textOf(await invoicePdf(producerInvoice({ language }), fonts));
  for (const part of [...parts, "AT28 9999 8000 0005 4321"]) expect(text).toContain(part);
  expect(text).toMatch(/\(74[.,]0 %\)/);
});

it("puts a summary and the amount due before the details of many points", async () => {
  const text = textOf(await invoicePdf(supplierInvoice(5), fonts));
  expect(text).toMatch(
    /Summary of 5 metering points .* Grid use, day 1,062.000 kWh 20 % 65.00 .* Please pay .* Details by/,
  );
  expect(text.match(/Subtotal 21.91/g)).toHaveLength(5);
});

it("prints a description in full that is longer than the schema's, and than a page", async () => {
  const long = "Fee for the upkeep of the poles and wires between the mill and the upper farms";
  const lines = [billLine("once", long, "1", "5"), billLine("once", `${"word ".repeat(3000)}end`, "1", "5")];
  const text = textOf(await invoicePdf(draftBill(orderFor(billOf([contractWith(lines)]))), fonts));
  expect(text).toContain(`${long} 1 pc`);
  expect(text.match(/word/g)).toHaveLength(3000);
});

it("carries the issuer's logo", async () => {
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  const logo = Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", [0, 0, 0, 2, 0, 0, 0, 1, 8, 0, 0, 0, 0]),
    chunk("IDAT", deflateSync(Buffer.from([0, 0, 255]))),
    chunk("IEND", []),
  ]);
  const pdf = Buffer.from(await invoicePdf(invoiceFor(), fonts, logo)).toString("latin1");
  expect(pdf).toMatch(/\/Subtype \/Image.*\/Width 2\n\/Height 1/s);
});

it("has a payment code only where the payer is to transfer money", () => {
  const lines = ["BCD", "002", "1", "SCT", "TESTATW1", gridOperator.name, gridOperator.iban, "EUR26.09", "", ""];
  expect(paymentCodeOf(householdInvoice())).toBe([...lines, "2024-000017"].join("\n"));
  const mandate = { id: "M-1", creditorId: "AT12ZZZ00000000001", iban: party.iban };
  const costing = (price) =>
    draftBill(orderFor(billOf([contractWith([billLine("once", "Fee", "1", price)])]), { payer: party }));
  const others = [
    producerInvoice(),
    householdInvoice({ mandate }),
    draftCancellation(householdInvoice(), cancelling),
    draftCancellation(costing("-5"), cancelling),
    ...["-5", "0", "1000000000"].map(costing),
  ];
  expect(others.map(paymentCodeOf)).toEqual(others.map(() => undefined));
});

it("does not depend on the PDFs that were made before it", async () => {
  const named = (name) => invoiceFor({ party: { ...party, name } });
  const used = { ...fonts };
  await invoicePdf(named("Źź Ýý Ĵĵ"), used);
  const pdf = await invoicePdf(named("Zz Yy Jj"), used);
  expect(textOf(pdf)).toContain("Zz Yy Jj");
  expect(pdf).toEqual(await invoicePdf(named("Zz Yy Jj"), { ...fonts }));
});

it("shows the XML's total, for any bill", async () => {
  const property = async (order) => {
    const invoice = draftBill(order);
    const locale = LOCALES[order.language];
    const total = locale.number(invoice.PaymentDetails.TotalGrossAmount).replace("-", "−").replaceAll("\u00a0", " ");
    const text = textOf(await invoicePdf(invoice, fonts));
    expect(text).toContain(`${locale.words.pdf.total} ${total} `);
    expect(text).not.toMatch(/undefined|NaN/);
  };
  await fc.assert(fc.asyncProperty(anyBillOrder, property), { numRuns: 10 });
});

it("is the same at another time", async () => {
  const first = await invoicePdf(invoiceFor(), fonts);
  vi.useFakeTimers({ now: new Date("2031-05-05T05:05:05Z"), toFake: ["Date"] });
  expect(await invoicePdf(invoiceFor(), fonts)).toEqual(first);
});

it("is the same from a bundle that has no packages beside it", async () => {
  const folder = mkdtempSync(join(tmpdir(), "pdf-bundle-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const contents = `
    import { readFileSync } from "node:fs";
    import { invoicePdf } from "../../domain/documents/invoice-pdf.ts";
    const [document, ...fonts] = JSON.parse(readFileSync(0, "utf8"));
    const [regular, bold] = fonts.map((font) => Buffer.from(font, "base64"));
    invoicePdf(document, { regular, bold }).then((pdf) => process.stdout.write(pdf));`;
  const outfile = join(folder, "bundle.mjs");
  await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    alias: PDF_BUNDLE_ALIASES,
    platform: "node",
    format: "esm",
    outfile,
  });
  const input = JSON.stringify([invoiceFor(), fonts.regular.toString("base64"), fonts.bold.toString("base64")]);
  expect(execFileSync(process.execPath, [outfile], { input })).toEqual(await invoicePdf(invoiceFor(), fonts));
});

it.each([
  [0, /kWh per day(?!.{0,12}estimated)/],
  [5, /kWh per day\W+partly estimated/],
  [31, /kWh per day\W+estimated/],
])("says so if %i days of its chart are estimated", async (days, note) => {
  const use = dailyUse(() => 2).map((day, index) => ({ ...day, isEstimated: index < days }));
  const bill = billOf([contractWith([billLine("once", "Fee", "1", "10.00")], { use })]);
  expect(String(textOf(await invoicePdf(draftBill(orderFor(bill)), fonts)))).toMatch(note);
});
