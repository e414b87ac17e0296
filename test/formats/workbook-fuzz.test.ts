import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { inspectFile } from "../../domain/formats/read-delivery.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { fileOfBytes } from "../../domain/intake/source-file.ts";
import { Zone } from "../../domain/time/zone.ts";

const SEEDED = { seed: 14, numRuns: 250 };
const SHEET = "xl/worksheets/sheet1.xml";
const STRINGS = ["metering_point", "direction", "start", "kwh", "consumption"];
const shared = (reference, index) => `<c r="${reference}" t="s"><v>${index}</v></c>`;
const row = (line, serial, kwh) =>
  `<row r="${line}"><c r="A${line}" t="inlineStr"><is><t>P1</t></is></c>${shared(`B${line}`, 4)}` +
  `<c r="C${line}" s="1"><v>${serial}</v></c><c r="D${line}" s="0"><f>1+1</f><v>${kwh}</v></c></row>`;
const PARTS = {
  "xl/workbook.xml": '<workbook><workbookPr date1904="0"/><sheets><sheet name="Data" r:id="r1"/></sheets></workbook>',
  "xl/_rels/workbook.xml.rels":
    '<Relationships><Relationship Id="r1" Target="worksheets/sheet1.xml"/>' +
    '<Relationship Id="r2" Type="x/styles" Target="styles.xml"/>' +
    '<Relationship Id="r3" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>',
  "xl/styles.xml":
    '<styleSheet><numFmt numFmtId="164" formatCode="dd.mm.yyyy hh:mm"/>' +
    '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>',
  "xl/sharedStrings.xml": `<sst>${STRINGS.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
  [SHEET]:
    `<worksheet><sheetData><row r="1">${[..."ABCD"].map((column, index) => shared(`${column}1`, index)).join("")}</row>` +
    `${row(2, "45579", "1.5")}${row(3, "45579.010416666664", "2.25")}</sheetData></worksheet>`,
};
const ODD_VALUES = [
  ...["", " ", "0", "1", "-1", "60", "0.5", "1e9", "1e308", "1e999", "1e-999", "NaN", "0x1", "2958465.9999999999"],
  ...["9".repeat(40), "s", "b", "d", "e", "str", "inlineStr", "XFD2", "ZZZZ2", "A0", "0%", "[h]", "000", "_xD800_"],
  ...["__proto__", "../", "/xl/workbook.xml", "styles.xml", "9999-12-31T23:59", "0001-01-01", "&#0;", "&x;"],
];
const VALUE = /(?<==")[^"]*|(?<=>)[^<>]+(?=<)/g;
const ELEMENT = /<(\w+)[^<>]*\/>|<(c|v|t|si|is|f)\b[^<>]*>.*?<\/\2>/g;

const zipOf = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, text.buffer ? text : strToU8(text)])), {
    mtime: "2024-01-01",
  });
const changed = (name, from, to) => zipOf({ ...PARTS, [name]: PARTS[name].replace(from, to) });

/** Anything but a fault of the file is thrown, and so fails the test. */
async function answerTo(bytes) {
  const { series, errors } = await inspectFile(fileOfBytes("book.xlsx", bytes), { zone: Zone.named("Europe/Vienna") });
  if (errors.length > 0) return `refused: ${errors.map(describeProblem).join("\n")}`;
  return series.map(({ id, start, count, total }) => `${id} ${start} ${count} ${total}`).join();
}
const INTACT = "P1 2024-10-13T22:00:00Z 2 3.75";
const ANY_ANSWER = /^refused: book\.xlsx|^.* \d{4}-\S+Z \d+ -?[\d.]+$/;

function withMatchChanged(text, pattern, pick, change) {
  const matches = [...text.matchAll(pattern)];
  const { 0: found, index } = matches[pick % matches.length] ?? { 0: "", index: 0 };
  return text.slice(0, index) + change(found) + text.slice(index + found.length);
}

test("a workbook with odd values, and elements lost, doubled or misplaced, is read or refused by name", async () => {
  const elements = Object.values(PARTS).flatMap((text) => text.match(ELEMENT));
  const mutation = fc.tuple(
    fc.constantFrom(...Object.keys(PARTS), SHEET, SHEET, SHEET),
    fc.nat(999),
    fc.oneof(
      fc.constantFrom(...ODD_VALUES).map((value) => [VALUE, () => value]),
      fc.nat(2).map((times) => [ELEMENT, (found) => found.repeat(times)]),
      fc.constantFrom(...elements).map((element) => [/>/g, () => `>${element}`]),
    ),
  );
  const property = fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (mutations) => {
    const parts = { ...PARTS };
    for (const [name, pick, [pattern, change]] of mutations) {
      parts[name] = withMatchChanged(parts[name], pattern, pick, change);
    }
    expect(await answerTo(zipOf(parts))).toMatch(ANY_ANSWER);
  });
  await fc.assert(property, SEEDED);
});

test("a workbook with a damaged byte, or cut off, gives its own figures or is refused", async () => {
  const intact = zipOf(PARTS);
  expect(await answerTo(intact)).toBe(INTACT);
  const property = fc.asyncProperty(fc.nat(intact.length - 1), fc.option(fc.nat(255)), async (at, byte) => {
    const answer = await answerTo(byte === null ? intact.subarray(0, at) : intact.with(at, byte));
    if (answer !== INTACT) expect(answer).toMatch(/^refused: book\.xlsx/);
  });
  await fc.assert(property, SEEDED);
});

test.each([
  ["two values in a cell", changed(SHEET, "<v>1.5</v>", "<v>1.5</v><v>9</v>"), /row 2 has two values/],
  ["a row inside a row", changed(SHEET, '<c r="D3"', "<row/>$&"), /rows are out of order/],
  ["a cell outside the rows", changed(SHEET, "</sheetData>", "<c><v>9</v></c>$&"), /out of place/],
  ["an endless number format", changed("xl/styles.xml", "dd.", "[".repeat(60_000)), /number format is longer/],
  ["a text of endless runs", changed(SHEET, "<t>P1</t>", "<r><t>P1</t></r>".repeat(40_000)), /text is longer/],
  [
    "bytes that are no text",
    zipOf({ ...PARTS, [SHEET]: Buffer.from(PARTS[SHEET].replace("P1", "Pä"), "latin1") }),
    /not text in its encoding/,
  ],
])("a workbook with %s is refused", async (_, bytes, cause) => {
  expect(await answerTo(bytes)).toMatch(cause);
});

test("the empty cells before one far to the right count towards the limit, even in a sheet of notes", async () => {
  const usual = LIMITS.tableCellsPerFile;
  onTestFinished(() => void Object.assign(LIMITS, { tableCellsPerFile: usual }));
  LIMITS.tableCellsPerFile = 40_000;
  const sheetOf = (rows) => zipOf({ ...PARTS, [SHEET]: `<w>${'<row><c r="XFD"><v>1</v></c></row>'.repeat(rows)}</w>` });
  expect(await answerTo(sheetOf(2))).not.toContain("40000 cells");
  expect(await answerTo(sheetOf(3))).toContain("line 3: the file holds more than 40000 cells");
});

test.each([
  ["stray text before a cell", changed(SHEET, '<row r="2">', "$&<t>X</t>")],
  ["a part in UTF-16", zipOf({ ...PARTS, [SHEET]: Buffer.from(`\ufeff${PARTS[SHEET]}`, "utf16le") })],
])("a workbook with %s is read as it is shown", async (_, bytes) => {
  expect(await answerTo(bytes)).toBe(INTACT);
});
