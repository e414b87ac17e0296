import { strFromU8, unzipSync } from "fflate";
import { afterEach, expect, it, vi } from "vitest";
import { runWorkbook } from "../../domain/documents/run-workbook.ts";
import { childElements, ownText, parseXml } from "../../domain/formats/invoice/xml-tree.ts";
import { invoiceFor, party } from "../invoicing/market.ts";
import { clearingSeries, dates, drawn, laidOut, reconciliation, secondClearing } from "./settled-runs.ts";

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function workbookFor({ result, series }, name = party.name, language = "en") {
  async function* allSeries() {
    yield { party: "BG-RIVAL", series: laidOut(clearingSeries(7)) };
    yield { party: party.id, series: laidOut(series) };
  }
  const rival = { ...party, id: "BG-RIVAL" };
  const rivalResult = { ...result, parties: [{ party: rival.id, lines: [] }] };
  const invoices = [
    invoiceFor({ result }),
    invoiceFor({ result: rivalResult, party: rival, number: "GS-2024-000002" }),
  ];
  return runWorkbook({
    ...drawn({ result, series }),
    dates,
    language,
    parties: [{ ...party, name }, rival],
    invoices,
    series: allSeries(),
  });
}

/** Each sheet's rows below the heading: a string for a text cell, a number for any other. */
function sheetsOf(bytes, firstRow = 1) {
  const files = unzipSync(bytes);
  const part = (name) => childElements(parseXml(strFromU8(files[`xl/${name}.xml`])));
  const strings = part("sharedStrings").map((item) => ownText(childElements(item)[0]));
  const cellOf = (cell) => {
    const [content] = childElements(cell);
    expect(content?.name ?? "v").toBe("v");
    const number = content && Number(ownText(content));
    return cell.attributes.some(({ name, value }) => name === "t" && value === "s") ? strings[number] : number;
  };
  return [1, 2, 3, 4, 5].map((number) => {
    const data = part(`worksheets/sheet${number}`).find(({ name }) => name === "sheetData");
    return childElements(data)
      .slice(firstRow)
      .map((row) => childElements(row).map(cellOf));
  });
}

const sumOfColumn = (rows, column) => rows.reduce((sum, row) => sum + row[column], 0);

it("holds real numbers and dates that agree from sheet to sheet", async () => {
  const [summary, lines, invoices, daily] = sheetsOf(await workbookFor(secondClearing()));
  expect(summary[0]).toEqual([
    party.id,
    party.name,
    48087.186,
    97571.522,
    13925.74,
    498.47,
    14424.21,
    15499.31,
    -1075.1,
  ]);
  expect(lines).toHaveLength(4);
  expect(invoices).toEqual([
    ["GS-2024-000001", "credit note", party.id, party.name, 45623, 45628, -1075.1, -215.02, -1290.12],
  ]);
  expect(daily.map((row) => row[1])).toEqual(Array.from({ length: 31 }, (_, day) => 45566 + day));
  expect(daily[26][5]).toBe(100 * 300);
  expect(sumOfColumn(daily, 7)).toBeCloseTo(48087.186, 6);
  expect(sumOfColumn(daily, 9)).toBeCloseTo(13925.74, 1);
});

it("covers a reconciliation's quarter, for the parties of its result only", async () => {
  const sheets = sheetsOf(await workbookFor(reconciliation()));
  expect(sheets[3]).toHaveLength(92);
  expect(sumOfColumn(sheets[3], 2)).toBeCloseTo(sheets[0][0][2], 6);
  expect(sheets.flat(2)).not.toContain("BG-RIVAL");
});

it("has a title, and prints every sheet on one page across with its headings", async () => {
  const files = unzipSync(await workbookFor(secondClearing(), party.name, "de"));
  const textOf = (name) => strFromU8(files[`xl/${name}.xml`]);
  expect(textOf("sharedStrings")).toContain(">Geliefert kWh<");
  expect(textOf("drawings/drawing1")).toMatch(/>Zweites Clearing, Oktober 2024<.*Version/);
  expect(strFromU8(files["docProps/core.xml"])).toContain("<dc:title>Zweites Clearing, Oktober 2024<");
  for (const bytes of Object.values(files)) parseXml(strFromU8(bytes));
  for (const number of [1, 2, 3, 4, 5]) {
    const sheet = textOf(`worksheets/sheet${number}`);
    // Excel refuses a sheet whose parts are in another order.
    expect(childElements(parseXml(sheet)).map(({ name }) => name)).toEqual(
      `sheetPr sheetViews cols sheetData pageMargins pageSetup headerFooter${number === 1 ? " drawing" : ""}`.split(
        " ",
      ),
    );
    expect(sheet).toMatch(/fitToPage="1".*"landscape" fitToWidth="1" fitToHeight="0".*Zweites Clearing/s);
  }
  expect(textOf("workbook").match(/<definedNames/g)).toHaveLength(1);
  expect(textOf("workbook")).toMatch(/'Übersicht'!\$1:\$1.*'Tage'!\$1:\$1/);
});

it("has the sheets that programs read, each with its headings in row 1", async () => {
  const bytes = await workbookFor(secondClearing());
  const names = strFromU8(unzipSync(bytes)["xl/workbook.xml"]).matchAll(/<sheet [^>]*name="(\w+)"/g);
  expect(Array.from(names, ([, name]) => name)).toEqual(["Summary", "Lines", "Invoices", "Daily", "Run"]);
  const sheets = sheetsOf(bytes, 0);
  expect(sheets.map(([headings]) => headings.join("|"))).toEqual([
    "Party|Name|Delivered kWh|Drawn kWh|Energy EUR|Fees EUR|Total EUR|Billed before EUR|Billed now, net EUR",
    "Party|Line|Total kWh|Billed before kWh|Difference kWh|Fee EUR/MWh|Total EUR|Billed before EUR|Difference EUR",
    "Number|Type|Party|Name|Issued|Due|Net EUR|VAT EUR|Gross EUR|Cancels|Cancelled by",
    expect.stringMatching(
      /^Party.Day.Generation kWh.Consumption kWh.Purchases kWh.Sales kWh.Ramp kWh.Delivered kWh.Drawn kWh.Energy EUR, unrounded$/,
    ),
    "Item|Value",
  ]);
  expect(sheets[0].at(-1)[0]).toBe("Total");
});

it("keeps names as text", async () => {
  const [summary] = sheetsOf(await workbookFor(secondClearing(), "=1+1 <é>\u0001_x0041_"));
  expect(summary[0][1]).toBe("=1+1 <é> _x005F_x0041_");
});

it("is the same at another time and in another zone", async () => {
  const first = await workbookFor(secondClearing());
  vi.useFakeTimers({ now: new Date("2031-05-05T05:05:05Z"), toFake: ["Date"] });
  vi.stubEnv("TZ", "Pacific/Auckland");
  expect(await workbookFor(secondClearing())).toEqual(first);
});
