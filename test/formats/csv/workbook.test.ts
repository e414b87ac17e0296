import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import writeExcelFile from "write-excel-file/node";
import { readWorkbook } from "../../../domain/formats/xlsx/read-workbook.ts";
import { fileOfBytes } from "../../../domain/intake/source-file.ts";
import { accepted, refusal, valuesOf } from "./reading.ts";

const readerOf = (parts) => (_, context) =>
  readWorkbook(
    Object.entries(parts).map(([name, content]) => fileOfBytes(name, content, 50)),
    context,
  );
const text = (value) => `<c t="inlineStr"><is><r><t>${value}</t></r><rPh><t>guide</t></rPh></is></c>`;
const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const DATE_AND_TIME = 1;
const PERCENT = 2;
const PADDED = 3;
const heading = (names) => names.split(",").map(text);
const ENERGY = heading("metering_point,direction,start,kwh");

function workbook(sheets, properties = "") {
  const each = (write) => sheets.map(write).join("");
  const links = each((_, index) => `<Relationship Id="r${index}" Target="/xl/s${index}.xml"/>`);
  const styles = [0, 22, 10, 164].map((id) => `<xf numFmtId="${id}"/>`).join("");
  const rowsOf = (rows) => rows.map((cells) => `<row>${cells.join("")}</row>`).join("");
  return {
    "xl/workbook.xml": `<workbook>${properties}${each((_, index) => `<sheet name="S${index}" r:id="r${index}"/>`)}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links}<Relationship Type="x/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmt numFmtId="164" formatCode="0000"/><cellXfs>${styles}</cellXfs></styleSheet>`,
    ...Object.fromEntries(sheets.map((rows, index) => [`xl/s${index}.xml`, `<worksheet>${rowsOf(rows)}</worksheet>`])),
  };
}
const energyRow = (point, value) => [point, text("consumption"), number("45579.010416666664", DATE_AND_TIME), value];
const energyBook = (point, value, properties) => workbook([[ENERGY, energyRow(point, value)]], properties);

describe("a workbook", () => {
  it("is read as a spreadsheet library writes it", async () => {
    const start = { value: new Date("2024-10-14T00:15Z"), type: Date, format: "dd.mm.yyyy hh:mm" };
    const rows = [
      ["metering_point", "direction", "start", "kwh"].map((value) => ({ value })),
      [{ value: "P & Q" }, { value: "generation" }, start, { value: 1.234 }],
    ];
    const { blocks, format } = await accepted("", {}, readerOf(unzipSync(await writeExcelFile(rows).toBuffer())));
    expect([format, blocks[0].key.meteringPoint]).toEqual(["energy-xlsx", "P & Q"]);
    expect(valuesOf(blocks[0])).toEqual({ "10-13T22:15": 1_234_000 });
  });

  it.each([
    ["0.30000000000000004", 300_000],
    ["1234.5599999999999", 1_234_560_000],
    ["2.1000000000000001E-2", 21_000],
  ])("holds %s without its float noise", async (stored, milliWh) => {
    const { blocks, said } = await accepted("", {}, readerOf(energyBook(text("P"), number(stored))));
    expect([valuesOf(blocks[0]), said]).toEqual([{ "10-13T22:15": milliWh }, ""]);
  });

  it("may count its days from 1904", async () => {
    const parts = energyBook(text("P"), number(1), '<workbookPr date1904="1"/>');
    expect((await accepted("", {}, readerOf(parts))).series[0].start).toBe("2028-10-14T22:15:00Z");
  });

  it("is read sheet by sheet, with percentages and padded ids as they are shown", async () => {
    const members = [
      heading("community,method,metering_point,direction,key_percent,valid_from"),
      [text("EC"), text("static"), number(42, PADDED), text("consumption"), number("0.225", PERCENT), text("1.1.2024")],
    ];
    const parts = workbook([[[text("Notes")]], [], members, [ENERGY, energyRow(text("P"), text("0,5"))]]);
    const { records, series, said } = await accepted("", {}, readerOf(parts));
    expect(records[0].row).toMatchObject({ meteringPoint: "0042", key: 22_500_000 });
    expect(series[0].total).toBe("0.5");
    expect(said).toMatch(/^file\/S0: the sheet has no known header/);
  });

  const good = energyBook(text("P"), number(1));
  it.each([
    [energyBook(number("5.4144882005237702E+17"), number(1)), /^file\/S0, line 2, metering_point: .*lost digits/],
    [energyBook(text("P"), '<c t="e"><v>#DIV/0!</v></c>'), /not a number: "#DIV\/0!"/],
    [energyBook(text("P"), "<c><f>A1*2</f></c>"), /NOT CALCULATED/],
    [energyBook(text("x".repeat(70_000)), number(1)), /a text is longer/],
    [workbook([[ENERGY, energyRow(text("P"), number(1))], [heading("party_id,name")]]), /S1.*parties, misses role/],
    [{ ...good, "xl/s0.xml": good["xl/s0.xml"].slice(0, -20) }, /damaged in xl\/s0.xml/],
    [{ ...good, "xl/s0.xml": `<!DOCTYPE worksheet [<!ENTITY a "b">]>${good["xl/s0.xml"]}` }, /document type/],
    [{ "xl/workbook.xml": good["xl/workbook.xml"] }, /this part is missing/],
    [workbook([[]]), /empty/],
  ])("is refused with its cause (%#)", async (parts, cause) => {
    expect(await refusal("", {}, readerOf(parts))).toMatch(cause);
  });
});
