import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { validateXML } from "xmllint-wasm";
import { booksOf, documentOf, ISSUER } from "../finance/books.ts";
import { ANNA, order, planOf } from "../finance/payment-files.ts";
import { ibanOf } from "../finance/statements.ts";

const LONG = "Überlange <Straße> & Söhne ".repeat(8);
const PARTIES = [
  ANNA,
  { ...ANNA, name: LONG, street: LONG, zip: LONG, city: LONG, country: "BE", bic: "TESTBEB1XXX" },
  { ...ANNA, name: "电力", street: "电", city: "力", country: "AT" },
];

async function faultsOf(xml: string, schema: string) {
  const contents = readFileSync(`../shared/finance/xsd/${schema}.xsd`, "utf8");
  const result = await validateXML({
    xml: [{ fileName: "pain.xml", contents: xml }],
    schema: [{ fileName: "pain.xsd", contents }],
  });
  return result.errors.map(({ message }) => message);
}

test.each([
  ["pain.008.001.08", "", "core"],
  ["pain.008.001.08", "", "b2b"],
  ["pain.001.001.09", "-", "core"],
])("%s holds the orders of %s0.01 and more, under %s", async (schema, sign, scheme) => {
  const many = Array.from({ length: 30 }, (_, index) => documentOf(index + 3, `${sign}0.01`));
  const large = documentOf(2, `${sign}999999999.99`, { dueOn: "2024-12-02" });
  const books = booksOf(documentOf(1, `${sign}5.00`));
  order(books, planOf(books, { mandates: [{ scheme, iban: ibanOf(7) }] }).orders);
  books.documents.push(...many);
  const planned = PARTIES.flatMap((party) => planOf(books, { party, mandates: [{ scheme }], net: true }).orders);
  planned.push(...planOf(booksOf(large), { mandates: [{ scheme }] }).orders);
  const xml = order(books, planned, { ...ISSUER, bic: scheme === "b2b" ? "TESTATW1" : undefined });

  expect(await faultsOf(xml, schema)).toEqual([]);
  expect(xml).toContain("<CtrlSum>1000000000.89</CtrlSum>");
  expect(xml.includes("SMNDA")).toBe(sign === "");
  expect(xml.replace(/<[^>]*>/g, "")).toMatch(/^[A-Za-z\d/?:().,'+\s-]+$/);
  expect(await faultsOf(xml.replace("<NbOfTxs>", "<NbOfTxs>x"), schema)).not.toEqual([]);
});
