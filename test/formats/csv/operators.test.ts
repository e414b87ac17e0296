import { describe, expect, it } from "vitest";
import { Quality } from "../../../domain/market/records.ts";
import { accepted, kwhOf, lines, refusal, valuesOf } from "./reading.ts";

const POINT = "AT0099990000000000000000000000042";
const totals = ({ series }) => series.map(({ kind, id, direction, total }) => `${kind} ${id} ${direction} ${total}`);

describe("the lines above the header", () => {
  const table = ["Start;Ende;Wert (kWh)", "01.10.2024 00:00;01.10.2024 00:15;0,5"];

  it.each([
    [["Zählpunktbezeichnung;Kennzahl;Zählernummer", `${POINT};1-1:2.9.0 P.01;`]],
    [["Zählpunkt;Kunde;Ort", `${POINT};A;B`, "Richtung;Einspeisung"]],
    [[`Zählpunkt: ${POINT};;`, "Lieferrichtung: Einspeisung;;"]],
  ])("give the point and direction in %j", async (above) => {
    expect(totals(await accepted(lines(above, table)))).toEqual([`energy ${POINT} generation 0.5`]);
  });

  it("are not overruled by a heading, nor overrule it", async () => {
    const content = lines("Richtung;Einspeisung", table).replace("Wert", "Verbrauch");
    expect(await refusal(content)).toMatch(/the lines above it say generation; expected --direction/);
    expect(totals(await accepted(content, { hints: { direction: "generation" } }))).toEqual(["energy  generation 0.5"]);
  });

  it.each([
    ["Puissance maximale quotidienne", "Horodate;Valeur"],
    ["Index", "Horodate;EAS F1"],
  ])("keep %s from being settled", async (type, header) => {
    const above = ["Identifiant PRM;Type de donnees;Unite", `00000000000017;${type};W`];
    expect(await refusal(lines(above, header, "2024-10-01T00:00:00+02:00;3000"))).toContain("indexes or peaks");
  });
});

describe("a column of registers", () => {
  const exported = (...rows) =>
    lines(
      "Zählpunkt;OBIS;Startdatum;Wert;Einheit;Messintervall",
      rows.map(([register, kwh, time = "00:00"]) => `P;${register};01.10.2024 ${time};${kwh};kWh;QH`),
    );

  it("keeps a community's codes out of the metered energy", async () => {
    const content = exported(["1-1:1.9.0 G.01", 5], ["1-1:1.9.0 G.01T", 4], ["1-1:2.9.0 G.03", 2]);
    expect(totals(await accepted(content))).toEqual([
      "energy P consumption 5",
      "community P participating consumption 4",
      "community P covered consumption 2",
    ]);
  });

  it.each([
    ["1.8.1", "1.8.0"],
    ["Bezug Hochtarif", "Bezug Gesamt"],
    ["1-1:1.9.0 P.01", "1-1:1.9.0 G.01"],
  ])("reads %s only where %s is absent", async (part, total) => {
    const { blocks, said } = await accepted(exported([part, 1], [part, 2, "00:15"], [total, 5]));
    expect(kwhOf(blocks[0])).toEqual([5, 2]);
    expect(said).toContain("another one gives the total");
  });

  it("asks which way a delivery went", async () => {
    const content = exported(["Lastprofil Wirk Lieferung", 3]);
    expect(await refusal(content)).toContain("--direction");
    expect(totals(await accepted(content, { hints: { direction: "generation" } }))).toEqual(["energy P generation 3"]);
  });
});

it("refuses a row that lacks the point which other rows name", async () => {
  const content = lines("Zählpunkt;Startdatum;Verbrauch (kWh)", ";01.10.2024 00:00;1", "P;01.10.2024 00:15;1");
  expect(await refusal(content)).toContain("line 2, Zählpunkt: the cell is empty");
});

it("gives a status behind a meter index to the energy", async () => {
  const rows = ["01.10.2024 00:00;0,5;-;Wahrer Wert", "01.10.2024 00:15;0,5;-;Ersatzwert"];
  const { blocks } = await accepted(lines("Start;Verbrauch (in kWh);Zählerstand (in kWh);Status", rows));
  expect([...blocks[0].quality]).toEqual([Quality.measured, Quality.substitute]);
});

it.each([
  ["stromnetz-graz-csv", "Ablesezeitpunkt;Zaehlerstand Gesamt - 1.8.0;Verbrauch Gesamt - 1.8.0", "900,5;0,25"],
  ["ikb-csv", "Datum;AT0051000000000000000000000000042 ab 01.10.2024", "0,25"],
])("knows that %s has ends and kWh", async (name, header, values) => {
  const { format, blocks, said } = await accepted(lines(header, `01.10.2024 12:15;${values}`));
  expect([format, valuesOf(blocks[0])]).toEqual([name, { "10-01T10:00": 250_000 }]);
  expect(said).toContain("exports are in kWh");
});

describe("TINETZ", () => {
  const header = [`Other;;;${POINT};;`, "MWh;;;kWh;;", "DATE_FROM;DATE_TO;VALUE;DATE_FROM;DATE_TO;VALUE"];

  it.each([":59", ""])("reads the finer of two tables, with ends such as 00:14%s, through the autumn", async (last) => {
    const row = (hour, value) => `27.10.2024 ${hour}:45;27.10.2024 ${hour}:59${last};${value}`;
    const day = `27.10.2024 00:00;27.10.2024 23:59${last};9`;
    const rows = [`${day};${row("01", 1)}`, `;;;${row("02", 2)}`, `;;;${row("02", 3)}`];
    const { blocks, said } = await accepted(lines(header, rows));
    expect(blocks.map(({ key }) => key.meteringPoint)).toEqual([POINT]);
    expect(valuesOf(blocks[0])).toEqual({ "10-26T23:45": 1e6, "10-27T00:45": 2e6, "10-27T01:45": 3e6 });
    expect(said).toContain("from column 4");
  });

  it("does not choose between two of one step", async () => {
    const cells = "01.10.2024 00:00;01.10.2024 00:14;1";
    expect(await refusal(lines(header, `${cells};${cells}`))).toContain("same step");
  });
});

it.each([
  ["each row in one cell", '"MTU (CET/CEST),""Day-ahead Price (EUR/MWh)"""', '"INTERVAL,""68.25"""'],
  ["the zone behind each interval", "Time (CET/CEST),Day-ahead Price (EUR/MWh)", "INTERVAL (CET/CEST),68.25"],
])("reads ENTSO-E's prices with %s", async (_, header, row) => {
  const { blocks } = await accepted(lines(header, row.replace("INTERVAL", "15.01.2024 01:00 - 15.01.2024 01:15")));
  expect(valuesOf(blocks[0])).toEqual({ "01-15T00:00": 68_250_000 });
});
