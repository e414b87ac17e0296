import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { build } from "esbuild";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { invoicePdf } from "../../domain/documents/invoice-pdf.ts";
import { PDF_BUNDLE_ALIASES } from "../../domain/documents/pdf/bundling.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { cancelling, invoiceFor, party } from "../invoicing/market.ts";
import { fonts } from "./settled-runs.ts";

afterEach(() => vi.useRealTimers());

/** The text as a viewer would copy it: the glyphs that are shown, through each font's own Unicode table. */
function textOf(bytes) {
  const pdf = Buffer.from(bytes).toString("latin1");
  const object = (id) => pdf.slice(pdf.indexOf(`\n${id} 0 obj`));
  const stream = (id) => inflateSync(Buffer.from(/stream\n(.*?)\nendstream/s.exec(object(id))[1], "latin1")).toString();
  const charactersOf = (font) => {
    const table = stream(/ToUnicode (\d+)/.exec(object(new RegExp(`/${font} (\\d+)`).exec(pdf)[1]))[1]);
    const codes = [...table.matchAll(/\[(.*?)\]/gs)].flatMap(([, range]) => range.match(/<.*?>/g));
    return codes.map((code) => String.fromCharCode(...code.match(/\w{4}/g).map((hex) => Number.parseInt(hex, 16))));
  };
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
  expect(text).toMatch(/Page 1 of 3 .*Description Quantity .* Page 3 of 3/);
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
