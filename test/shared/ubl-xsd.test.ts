import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { memoryPages, validateXML } from "xmllint-wasm";
import { invoiceUbl } from "../../domain/documents/invoice-ubl.ts";
import { anyDocument, CASES, cancelled } from "../invoicing/ubl-cases.ts";

const SCHEMAS = "../shared/finance/xsd/ubl";
/** A folder in which to leave the files, for the official rules to be run on. */
const KEPT_IN = process.env.UBL_SAMPLES;

const schemaFile = (fileName: string) => ({ fileName, contents: readFileSync(join(SCHEMAS, fileName), "utf8") });

async function faultsOf(xml, root: string) {
  const { errors } = await validateXML({
    xml,
    schema: [schemaFile(`maindoc/UBL-${root}-2.1.xsd`)],
    preload: readdirSync(join(SCHEMAS, "common")).map((name) => schemaFile(`common/${name}`)),
    maxMemoryPages: 256 * memoryPages.MiB,
  });
  return errors.map(({ rawMessage }) => rawMessage);
}

const documents = [
  ...Object.entries(CASES).flatMap(([name, invoice]) => [
    [name, invoice],
    [`${name}-cancelled`, cancelled(invoice)],
  ]),
  ...fc.sample(anyDocument, KEPT_IN ? 400 : 100).map((document, index) => [`any-${index}`, document]),
];
const files = documents.map(([name, one]) => ({ fileName: `${name}.ubl.xml`, contents: invoiceUbl(one).xml }));
if (KEPT_IN) {
  mkdirSync(KEPT_IN, { recursive: true });
  for (const { fileName, contents } of files) writeFileSync(join(KEPT_IN, fileName), contents);
}

test.each(["Invoice", "CreditNote"])("every %s holds against the schema of UBL 2.1", async (root) => {
  const own = files.filter(({ contents }) => contents.includes(`<${root} `));
  expect(own.length).toBeGreaterThan(15);
  expect(await faultsOf(own, root)).toEqual([]);
  const spoilt = { ...own[0], contents: own[0].contents.replace("<cbc:IssueDate>", "<cbc:IssueDate>x") };
  expect(await faultsOf([spoilt], root)).not.toEqual([]);
});
