import { describe, expect, it } from "vitest";
import { Quality } from "../../../domain/market/records.ts";
import { accepted, kwhOf, lines, POINT, refusal, totals, valuesOf } from "./reading.ts";

const at = (time) => `14.05.2024 ${time}`;

describe("a metering point's id", () => {
  const file = (...ids) =>
    lines(
      "Zählpunkt;Leistungszeitraum Beginn;Leistungszeitraum Ende;Leistung;Einheit",
      ids.map((id, hour) => `${id};${at(`0${hour}:00`)};${at(`0${hour}:15`)};4;KW`),
    );

  it("holds for the rows below, if it stands only in the first", async () => {
    expect(totals(await accepted(file("A", "", "", "B", "")))).toEqual([
      "energy A consumption 3",
      "energy B consumption 2",
    ]);
    expect(await refusal(file("A", "B", ""))).toContain("line 4, Zählpunkt: the cell is empty");
  });

  it("may have a row of its own under the header", async () => {
    const row = (code, kwh) => `${at("08:15")};${code};${kwh};14.05.2024 - 14.05.2024`;
    const header = "Zeitstempel String;Obiscode;Wert (kWh);Angezeigter Zeitraum";
    const result = await accepted(
      lines(header, `Zählpunkt: ${POINT}`, row("1.8.0", 1), row("2.8.0", 2), "Zählpunkt: Q7", row("1.8.0", 3)),
    );
    expect(totals(result)).toEqual(["energy P consumption 1", "energy P generation 2", "energy Q7 consumption 3"]);
    expect(result.series[0].start).toBe("2024-05-14T06:00:00Z");
  });
});

describe("repeated blocks", () => {
  const block = (point, code, heading, kwh) => [
    "Zählpunktbezeichnung;Kennzahl;Zählernummer;Exportiere ab;Exportiere bis;Exportiere ab;Exportiere bis",
    `${point};1-1:${code};;14.05.2024;15.05.2024;00:00;00:00`,
    `Startdatum;Startuhrzeit;Enddatum;Enduhrzeit;${heading} (in kWh);Status`,
    `14.05.2024;08:00;14.05.2024;08:15;${kwh};Wahrer Wert`,
  ];

  it("are each read by their own head", async () => {
    const blocks = [
      block(POINT, "1.9.0 P.01", "Verbrauch", 1),
      block(POINT, "1.9.0 P.01", "Verbrauch", "-"),
      block(POINT, "2.9.0 G.03", "Verbrauch", 2),
      block("Q7", "2.9.0 P.01", "Einspeisung", 3),
    ];
    expect(totals(await accepted(lines(...blocks)))).toEqual([
      "energy P consumption 1",
      "community P covered consumption 2",
      "energy Q7 generation 3",
    ]);
  });

  it("may be told apart by a title", async () => {
    const part = (title, kwh) => [title, "Beginn;Ende;kWh", `${at("08:00")};${at("08:15")};${kwh}`];
    expect(totals(await accepted(lines(part("Bezug", 1), part("Einspeisung", 2))))).toEqual([
      "energy consumption 1",
      "energy generation 2",
    ]);
  });

  it("hide no faulty row", async () => {
    const table = ["Beginn;Ende;Bezug (kWh)", `${at("08:00")};${at("08:15")};1`];
    expect(await refusal(lines(table, "morgen;;2"))).toContain("line 3, Beginn: not a date");
    expect(await refusal(lines(table, "Ende;Beginn;Bezug (kWh)"))).toContain("line 3: a second table");
    expect((await accepted(lines(table, "Ohne Gewähr"))).said).toContain("line 3: rows without a time and a value");
  });
});

describe("from and to in one cell", () => {
  const file = (...hours) =>
    lines(
      `Datum;${POINT} - Haus (Verbrauch - Einheit kWh);${POINT} - Haus (Zählerstand)`,
      hours.map(([from, to, kwh]) => `27.10.2024 ${from}:00 - 27.10.2024 ${to}:00;${kwh};`),
    );

  it.each([
    [
      [
        ["02", "02", 8],
        ["02", "03", 8],
      ],
    ],
    [
      [
        ["02", "03", 8],
        ["02", "03", 8],
      ],
    ],
    [[["02", "03", 16]]],
  ])("may give the repeated hour as %j", async (repeated) => {
    const { blocks } = await accepted(file(["01", "02", 4], ...repeated, ["03", "04", 4]));
    expect(kwhOf(blocks[0])).toEqual([1, 2, 2, 1].flatMap((kwh) => Array(4).fill(kwh)));
  });
});

it.each([
  [["01.05.2024;31.05.2024", "01.06.2024;30.06.2024"], "2024-06-30T22:00:00Z"],
  [["01.05.2024;01.06.2024", "01.06.2024;30.06.2024"], "2024-06-29T22:00:00Z"],
  [["27.10.2024;27.10.2024"], "2024-10-27T23:00:00Z"],
])("sees from the dates %j whether an end is included", async (periods, end) => {
  const { series } = await accepted(
    lines(
      "Von;Bis;Bezug (kWh)",
      periods.map((period) => `${period};1`),
    ),
  );
  expect(series).toMatchObject([{ end, count: periods.length }]);
});

describe("day totals among quarter-hours", () => {
  it.each([
    [["Datum;von;bis;Bezug (kWh)", "14.05.2024;08:00;08:15;1", "14.05.2024;08:15;08:30;2", "14.05.2024;;;3"]],
    [["Von;Bis;Bezug (kWh)", "01.05.2024;01.06.2024;3", "01.05.2024;02.05.2024;1", "02.05.2024;03.05.2024;2"]],
  ])("are left out of %j", async (rows) => {
    expect(totals(await accepted(lines(rows)))).toEqual(["energy consumption 3"]);
  });

  it("are left out where they have no time", async () => {
    const rows = ["14.05.2024;9", `${at("23:45")};4`, "15.05.2024 00:00;5"];
    const { blocks, said } = await accepted(lines("Messzeitpunkt;Verbrauch (kWh)", rows));
    expect([blocks.map(kwhOf), said]).toEqual([[[4, 5]], expect.stringContaining("totals")]);
  });

  it.each([
    "Restnetzbezug (1-1:1.9.0 P.01);Status;Deckung (1-1:2.9.0 G.03);Status;Gesamt (1-1:1.9.0 G.01);Status",
    "Restnetzbezug;Status;Eigendeckung;Status;Gesamtverbrauch;Status",
  ])("are left out of each series, of which the gross one starts later under %s", async (headings) => {
    const row = (from, to, rest, covered = "", gross = "") =>
      `${from};${to};${rest};berechnet;${covered};;${gross};gemessen;kWh`;
    const rows = [
      row(at("00:00"), "15.05.2024 00:00", 6, 3, 5),
      row(at("00:00"), at("00:15"), 2),
      row(at("00:15"), at("00:30"), 3, 2, 5),
      row(at("00:30"), at("00:45"), 1, 1),
    ];
    const result = await accepted(lines(`BeginDate;EndDate;${headings};Unit`, rows));
    expect(totals(result).slice(1)).toEqual(["community covered consumption 3", "energy consumption 7"]);
    expect([...result.blocks.at(-1).quality]).toEqual([Quality.substitute, Quality.measured]);
  });
});

it("takes a short row without a value for a gap, but not one that has a value", async () => {
  const file = (short) =>
    lines("Datum und Uhrzeit;Lastgänge (3 kWh);Status", `${at("08:00")};1;gültig`, short, `${at("08:15")};2;gültig`);
  expect(kwhOf((await accepted(file(`${at("08:00")};`))).blocks[0])).toEqual([1, 2]);
  expect(await refusal(file(`${at("08:30")};7`))).toContain("line 3: the row has 2 of the header's 3 cells");
});

it.each([
  ["Datum;Startzeit", `14.05.2024;${at("08:00")}`],
  ["Datum;Zeit", `14.05.2024;${at("08:00")}`],
  ["Datum;Uhrzeit", "2024-05-14 00:00:00;08:00:00"],
  ["Datum;Uhrzeit;Zeitstempel", "14.05.2024;08:00;2024-05-14T06:00Z"],
  ["Datum;Datum_Startuur", "2024-05-14;2024-05-14T08:00:00.000Z"],
])("reads the fullest time column of %s", async (headings, cells) => {
  const hints = { timestamps: "start", interval: "15min" };
  const { blocks } = await accepted(lines(`${headings};Afname kWh`, `${cells};1`), { hints });
  expect(valuesOf(blocks[0])).toEqual({ "05-14T06:00": 1e6 });
});

it("takes the date order and what the stamps mark from the period above the header", async () => {
  const content = lines(
    "Zeitraum von;05/04/2024 08:00",
    "Zeitraum bis;05/30/2024",
    "Zeitstempel;Bezug (kWh)",
    "05/04/2024 08:00;1",
    "05/04/2024 08:15;2",
  );
  expect(valuesOf((await accepted(content)).blocks[0])).toEqual({ "05-04T06:00": 1e6, "05-04T06:15": 2e6 });
});

describe("a header that fits no layout", () => {
  it.each([
    [
      "Vorname;Nachname;Zählpunkt;Datum;Anteil",
      /times in "Datum" and metering points in "Zählpunkt", but no values.*expected members as community,/,
    ],
    ["Zählpunkt;Ort;Straße", /but no times.*expected metering points as/],
    ["Stunde;Preis in ct/kWh", /values in "Preis in ct\/kWh", but no times.*expected prices as kind,start/],
    ["Datum;von;bis;H0;G0", /times in "Datum", but no values.*expected profiles as profile,start,kwh/],
  ])("is answered with what was understood of %s", async (header, answer) => {
    const said = await refusal(lines(header, `${POINT};CONSUMPTION;a;b`));
    expect(said).toMatch(answer);
    expect(said).not.toContain("nearest");
  });
});
