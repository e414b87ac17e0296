import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readFile } from "../../domain/formats/read-file.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { readWith } from "../support/reading.ts";
import { entry, ibanOf, statement, transaction } from "./statements.ts";

const OWN = ibanOf(1);

async function read(content) {
  const { records, errors, warnings, series } = await readWith(readFile, content);
  const payments = records.flatMap(({ payment }) => payment ?? []);
  return { payments, records, series, errors: errors.map(describeProblem), warnings: warnings.map(describeProblem) };
}
const ofEntries = (...entries: string[]) => read(statement(OWN, entries));
const idsOf = async (...entries: string[]) => (await ofEntries(...entries)).payments.map(({ id }) => id);

describe("a camt.053 statement", () => {
  test("counts a batch as one entry, and leaves out what is pending", async () => {
    const details = transaction({ eur: "60.00", endToEndId: "A" }) + transaction({ eur: "40.10", endToEndId: "B" });
    const { payments, series, warnings } = await ofEntries(
      entry("100.10", { details }),
      entry("-0.07"),
      entry("999.00", { status: "PDNG" }),
    );
    expect(payments.map(({ eur, endToEndId }) => [eur, endToEndId])).toEqual([
      ["60.00", "A"],
      ["40.10", "B"],
      ["-0.07", undefined],
    ]);
    expect(series).toMatchObject([{ kind: "payment", id: OWN, count: 2, total: "100.03" }]);
    expect(warnings).toEqual([expect.stringContaining("is not booked")]);
  });

  test("keeps a batch whole whose transactions do not add up", async () => {
    const details = transaction({ eur: "60.00", text: "2024-000001" }) + transaction({ eur: "60.00" });
    const { payments, warnings } = await ofEntries(entry("100.00", { details }));
    expect(payments).toMatchObject([{ eur: "100.00", text: "" }]);
    expect(warnings).toEqual([expect.stringContaining("add up to 120.00")]);
  });

  test("reads a return and a reversal in the direction that they state", async () => {
    const { payments } = await ofEntries(
      entry("-53.00", { returned: "AM04", iban: ibanOf(2) }),
      entry("-10.00", { reversal: "true", date: "2024-11-30T23:30:00Z" }),
    );
    expect(payments).toMatchObject([
      { eur: "-53.00", isReversal: true, returnReason: "AM04", iban: ibanOf(2), name: "A payer" },
      { eur: "-10.00", isReversal: true, bookedOn: "2024-12-01" },
    ]);
  });

  test("gives a repeated entry the same id, and equal payments different ones", async () => {
    const rent = (position: string) => entry("10.00", { text: "Strom", position });
    const [first, second] = await idsOf(rent("1"), rent("2"));
    expect(first).not.toBe(second);
    expect((await idsOf(entry("5.00"), rent("2"), rent("3"))).slice(1)).toEqual([first, second]);
    const referenced = (reference: string, text: string) => idsOf(entry("10.00", { reference, text }));
    expect(await referenced("BANK-0001", "cut")).toEqual(await referenced("BANK-0001", "cut elsewhere"));
    expect(await referenced("BANK-0001", "Strom")).not.toEqual(await referenced("BANK-0002", "Strom"));
    expect(await referenced("1", "Anna")).not.toEqual(await referenced("1", "Bert"));
  });

  test("counts an entry once that two members of a zip show", async () => {
    const member = (id: string, ...entries: string[]) => Buffer.from(statement(OWN, entries, { id }));
    const zip = zipSync({
      "day.xml": member("1", entry("10.00")),
      "week.xml": member("2", entry("10.00"), entry("2.50")),
    });
    expect((await read(zip)).series).toMatchObject([{ count: 2, total: "12.50" }]);
  });

  test("may have no entries", async () => {
    expect(await ofEntries()).toMatchObject({ errors: [], series: [{ count: 0, total: "0.00" }] });
  });

  test.each([
    [statement(OWN, [], { currency: "CHF" }), "the statement is in CHF"],
    [statement(OWN, [entry("1.00", { currency: "SEK" })]), "the statement is in SEK"],
    [statement(OWN, [entry("1.005")]), "parts of a cent"],
    [statement(OWN, [entry("1,00")]), "not an amount"],
    [statement(OWN, [entry("1.00", { date: "2024-02-30" })]), "not a date that exists"],
    [statement(OWN, [entry("1.00", { status: "DONE" })]), "not a known status"],
    [statement(OWN, [], { version: "01" }), "camt.053.001.01"],
    [statement(OWN, []).replaceAll("BkToCstmrStmt", "BkToCstmrAcctRpt"), "a camt.052 report"],
    [statement(OWN, [entry("1.00")]).slice(0, -30), "cut off"],
  ])("is refused with its cause, case %#", async (xml, cause) => {
    expect((await read(xml)).errors).toEqual([expect.stringContaining(cause)]);
  });
});

describe("a CSV", () => {
  test("of payments is read as a spreadsheet saves it", async () => {
    const csv =
      "Datum;Betrag;Verwendungszweck\n29.11.2024;1.234,50 €;GS-2024-000001\n29.11.2024;7,00-;\n29.11.2024;(7,00);\n";
    const { payments, series } = await read(csv);
    expect(payments[0]).toMatchObject({ bookedOn: "2024-11-29", eur: "1234.50", text: "GS-2024-000001" });
    expect(series).toMatchObject([{ kind: "payment", count: 3, total: "1220.50" }]);
  });

  const MANDATES = "issuer,mandate_id,payer,iban,signed_on\n";
  test.each([
    ["date,amount,reference,currency\n2024-11-29,1.00,x,USD\n", "the payment is in USD"],
    ["date,amount,reference,direction\n2024-11-29,-1.00,x,credit\n", "a credit is negative"],
    ["date,amount,reference\n2024-11-29,0.1234,x\n", "parts of a cent"],
    [`${MANDATES}A,M1,B,AT009999900000000002,2024-01-01\n`, "check digits"],
    [`${MANDATES}A,Mandät,B,${OWN},2024-01-01\n`, "a bank would refuse this id"],
    [`${MANDATES}A,M1,B,${OWN},2024-01-01\nA,M1,C,${OWN},2024-01-01\n`, "mandate M1 of A is given twice"],
  ])("is refused with its cause, case %#", async (csv, cause) => {
    expect((await read(csv)).errors).toEqual([expect.stringContaining(cause)]);
  });
});
