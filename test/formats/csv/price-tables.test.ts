import { describe, expect, it } from "vitest";
import { Quality } from "../../../domain/market/records.ts";
import { accepted, kwhOf, lines, refusal, totals, valuesOf } from "./reading.ts";

describe("any table of times and prices", () => {
  it.each([
    ["start,end,Imbalance price (€/MWh)", "2024-05-14T06:00Z,2024-05-14T06:15Z,-12.5", "imbalance"],
    ["Datum;von;bis;Spotmarktpreis in ct/kWh", "14.05.2024;08:00;08:15;-1,25", "reference"],
    ["Datum;Anfang;Ende;Börsenpreis [EUR/kWh]", "14.05.2024;08:00;08:15;-0,0125", "reference"],
    ["Date,Start,End,Day-ahead price EUR/MWh,Volume (MWh)", "2024-05-14,08:00,08:15,-12.5,900", "reference"],
    ["Date,Time (UTC),Spot price per MWh (EUR)", "2024-05-14,06:00-06:15,-12.5", "reference"],
    ["Interval,Onbalansprijs (EUR/MWh)", "2024-05-14T06:00Z/2024-05-14T06:15Z,-12.5", "imbalance"],
    ["Day-ahead prices in EUR/MWh\nFrom;To;Value", "14.05.2024 08:00;14.05.2024 08:15;-12,5", "reference"],
  ])("is read under %j", async (header, row, id) => {
    const { series } = await accepted(lines(header, row));
    expect(series).toMatchObject([{ kind: "price", id, start: "2024-05-14T06:00:00Z", count: 1, total: "-12.5" }]);
  });

  it("shows by a whole local day that its UTC times are starts, though hours give way to quarter-hours", async () => {
    const minutes = [...Array(22).keys()]
      .map((hour) => hour * 60)
      .concat([...Array(8).keys()].map((n) => 1320 + n * 15));
    const rows = minutes.map((minute) => `${new Date(Date.UTC(2024, 4, 13, 22, minute)).toISOString()},2`);
    const { series } = await accepted(lines("Timestamp,Day Ahead Auktion", ",Preis (EUR/MWh)", rows));
    expect(series).toMatchObject([{ start: "2024-05-13T22:00:00Z", count: 96, total: "192" }]);
  });

  it("gives the column that --kind names", async () => {
    const content = lines("Von;Bis;Spotpreis [€/MWh];Ausgleichsenergiepreis [€/MWh]", "14.05.2024 08:00;08:15;1;2");
    expect(totals(await accepted(content, { hints: { priceKind: "reference" } }))).toEqual(["price reference 1"]);
    expect(totals(await accepted(content, { hints: { priceKind: "imbalance" } }))).toEqual(["price imbalance 2"]);
  });

  it("asks for the column if --kind may mean one that names no kind", async () => {
    const content = lines("Von;Bis;Spotpreis [€/MWh];Preis [€/MWh]", "14.05.2024 08:00;08:15;1;2");
    expect(await refusal(content, { hints: { priceKind: "imbalance" } })).toContain("--column");
  });

  it("does not take two zones for long and short", async () => {
    const content = lines("Von;Bis;Imbalance price AT [€/MWh];Imbalance price BE [€/MWh]", "14.05.2024 08:00;08:15;;2");
    expect(await refusal(content)).toContain("--column");
  });

  it("does not lose its kind column for want of a unit", async () => {
    const content = lines("kind,start,price", "imbalance,2024-05-14T06:00Z,1");
    expect(await refusal(content, { hints: { priceKind: "reference", unit: "EUR/MWh" } })).toContain(
      "misses eur_per_mwh",
    );
  });
});

describe("Elia's imbalance prices", () => {
  it.each([
    ["Datetime;Quality status;Resolution code;System imbalance;Alpha;Marginal incremental price;Imbalance Price", ""],
    ["datetime;qualitystatus;resolutioncode;ace;alpha;positiveimbalanceprice;negativeimbalanceprice", "same"],
  ])("are read newest first, with their quality (%#)", async (header, isTwice) => {
    const row = (time, status, price) =>
      `2024-05-14T${time}:00+02:00;${status};PT15M;-3.5;0;${isTwice ? price : 400};${price}`;
    const { blocks, format, said } = await accepted(
      lines(header, row("08:15", "NotValidated", "2.125"), row("08:00", "Validated", "-1.250")),
    );
    expect([format, blocks[0].key.price, said]).toEqual(["elia-prices-csv", "imbalance", ""]);
    expect(valuesOf(blocks[0])).toEqual({ "05-14T06:00": -1_250_000, "05-14T06:15": 2_125_000 });
    expect([...blocks[0].quality]).toEqual([Quality.measured, Quality.estimated]);
  });

  it("are refused by the minute", async () => {
    const content = lines("Datetime;Resolution code;Imbalance price", "2024-05-14T08:00:00+02:00;PT1M;5");
    expect(await refusal(content)).toContain("not for whole quarter-hours");
  });
});

describe("the German imbalance price", () => {
  const file = (...rows) =>
    lines(
      "Datum;Zeitzone;von;bis;Datenkategorie;Datentyp;Einheit;reBAP unterdeckt;reBAP ueberdeckt",
      rows.map(([times, short, long = short]) => `${times};reBAP;Qualitätsgesichert;EUR/MWh;${short};${long}`),
    );

  it("is placed by each row's zone, in any order", async () => {
    const { blocks } = await accepted(
      file(
        ["27.10.2024;CET;02:00;02:15", 2],
        ["27.10.2024;CEST;02:45;02:00", 1],
        ["27.10.2024;UTC;01:15;01:30", 3],
        ["27.10.2024;CET;02:30;02:45", "N.A."],
      ),
    );
    expect(valuesOf(blocks[0])).toEqual({ "10-27T00:45": 1e6, "10-27T01:00": 2e6, "10-27T01:15": 3e6 });
    const spring = await accepted(file(["31.03.2024;CET;01:45;03:00", 1], ["31.03.2024;UTC;23:45;00:00", 2]));
    expect(spring.blocks.map(valuesOf)).toEqual([{ "03-31T00:45": 1e6 }, { "03-31T23:45": 2e6 }]);
  });

  it("needs a choice where long and short differ", async () => {
    const content = file(["14.05.2024;CEST;08:00;08:15", 9000, 70]);
    expect(await refusal(content)).toContain('--column with one of "reBAP unterdeckt", "reBAP ueberdeckt"');
    expect(totals(await accepted(content, { hints: { column: "unterdeckt" } }))).toEqual(["price imbalance 9000"]);
  });
});

describe("SMARD", () => {
  const header = (...zones) =>
    `Datum von;Datum bis;${zones.map((zone) => `${zone} [€/MWh] Originalauflösungen`).join(";")}`;

  it("names its zones, and reads the one that is asked for", async () => {
    const content = lines(
      header("Dänemark 1", "Dänemark 2", "Österreich"),
      "14.05.2024 08:00;14.05.2024 08:15;1,5;-;1.002,5",
    );
    expect(await refusal(content)).toContain('--column with one of "Dänemark 1", "Dänemark 2", "Österreich"');
    expect(await refusal(content, { hints: { column: "Dänemark" } })).toContain("exactly one");
    expect(totals(await accepted(content, { hints: { column: "osterreich" } }))).toEqual(["price reference 1002.5"]);
  });

  it("is read in English", async () => {
    const content = lines(
      "Start date;End date;Austria [€/MWh] Original resolutions",
      "May 14, 2024 8:00 AM;May 14, 2024 8:15 AM;1,002.50",
    );
    expect((await accepted(content)).series).toMatchObject([{ start: "2024-05-14T06:00:00Z", total: "1002.5" }]);
  });

  it("does not pass a balancing price off as a zone's", async () => {
    expect(await refusal(lines(header("Preis"), "14.05.2024 08:00;14.05.2024 08:15;1"))).toContain("--kind");
  });

  it("has the previous day's date at the spring clock change, and only there", async () => {
    const file = (day) =>
      lines(
        header("Belgien"),
        `${day}.03.2024 01:00;${day - 1}.03.2024 02:00;4`,
        `${day}.03.2024 03:00;${day}.03.2024 03:15;5`,
      );
    const { blocks, said } = await accepted(file(31));
    expect([kwhOf(blocks[0]), said]).toEqual([[4, 4, 4, 4, 5], expect.stringContaining("previous day's date")]);
    expect(await refusal(file(30))).toContain("does not end after its start");
  });
});
