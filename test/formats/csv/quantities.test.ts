import { describe, expect, it } from "vitest";
import { LAYOUTS } from "../../../domain/formats/csv/layouts/all.ts";
import { findCsvHeader, readCsv } from "../../../domain/formats/csv/read-csv.ts";
import { unitIn } from "../../../domain/formats/csv/units.ts";
import { inspectFile } from "../../../domain/formats/read-delivery.ts";
import { Problems } from "../../../domain/intake/problems.ts";
import { fileOfBytes } from "../../../domain/intake/source-file.ts";
import { Zone } from "../../../domain/time/zone.ts";
import { readWith } from "../../support/reading.ts";
import { accepted, lines, POINT, refusal, totals } from "./reading.ts";

const DAY = "14.05.2024";
const FROM = "14.05.2024 08:00";
const TO = "14.05.2024 08:15";
const IKB_POINT = "AT0051000000000000000000000000042";

/** A table for each layout that holds a series, with `@` where the unit goes. */
const TABLES = [
  ["metering_point;direction;start;@", `P;consumption;${FROM};2`],
  ["balance_group;counterparty;direction;start;@", `A;B;sale;${FROM};2`],
  ["kind;start;@", `imbalance;${FROM};2`],
  ["profile;start;@", `H0;${FROM};0,002`],
  ["provider;product;direction;start;@", `R;secondary;up;${FROM};2`],
  [
    "Grid Access Provider;Balance Responsible Party;Balance Supplier;Direction;Meter Type;DCP Type;Value;Unit;Timestamp",
    `G;B;S;BR4;AMR;X;2;@;${FROM}`,
  ],
  ["Typnummer;Zeit;Wert @", `1;${FROM};0,002`],
  ["HORODATE;SOUS_PROFIL;COEFFICIENT_PREPARE @", `${FROM};RES1;1`],
  [`MeteringpointID;${POINT}`, "Energy direction;CONSUMPTION", "Metercode;Gesamtverbrauch [@]", `${FROM};2`],
  ["Zeit von [CET/CEST];Zeit bis [CET/CEST];MC Auktion [@]", `${FROM};${TO};2`],
  ["MTU (CET/CEST);Day-ahead [@]", `${FROM} - ${TO};2`],
  ["Datetime;Resolution code;Imbalance price;Unit", `${FROM};PT15M;2;@`],
  ["Datum;Zeit von;Zeit bis;Verbrauch [@]", `${DAY};08:00;08:15;2`],
  ["Ende Ablesezeitraum;Abrechnungsmaßeinheit;Verbrauch", `${TO};@;2`],
  ["Messzeitpunkt;Verbrauch (@)", `${TO};2`],
  ["Datum von;Datum bis;Energiemenge in @", `${FROM};${TO};2`],
  ["Datum von;Datum bis;Energiemenge in @;Ersatzwert", `${FROM};${TO};2;`],
  ["Datum von;Datum bis;Wert in @", `${FROM};${TO};2`],
  ["Date de début;Date de fin;Grandeur physique;Date;Valeur en @", `${DAY};15.05.2024;EA;${FROM};2`],
  ["Datum und Uhrzeit;Lastgänge (2 @);Status", `${FROM};2;gültig`],
  ["Datum;Zeit;@;Status", `${DAY};08:00;2;gültig`],
  ["Ablesezeitpunkt;Zaehlerstand Gesamt;Verbrauch Gesamt (@)", `${TO};900;2`],
  [`Datum;${IKB_POINT} ab ${DAY} (@)`, `${TO};2`],
  ["@", "DATE_FROM;DATE_TO;VALUE", `${FROM};${TO};2`],
  ["Zeitstempel String;Obiscode;Wert (@);Angezeigter Zeitraum", `${TO};1.8.0;2;x`],
  ["Leistungszeitraum Beginn;Leistungszeitraum Ende;Leistung;Einheit", `${FROM};${TO};2;@`],
  ["Van datum;Van tijdstip;Register;Volume;Eenheid", `${DAY};08:00;Afname;2;@`],
  ["EAN_ID;Datum;Datum_Startuur;Volume_Afname_@", `7;${DAY};${FROM};2`],
  ["Unite;@", "Horodate;Valeur", `${TO};2`],
  ["Début;Fin;Valeur (en @)", `${FROM};${TO};2`],
  ["Date;Valeur (en @)", `${DAY};2`],
  ["Datum;Energiemenge in @", `${DAY};2`],
  ["Startdatum;Startuhrzeit;Wert in @", `${DAY};08:00;2`],
  ["Start time;End time;Wert in @", `${FROM};${TO};2`],
  ["Date;From;To;Wert in @", `${DAY};08:00;08:15;2`],
  ["Ende;Wert in @", `${TO};2`],
  ["Datum;Zeitstempel;Wert in @", `${DAY};${FROM};2`],
  ["Zeitstempel;Wert in @", `${FROM};2`],
  ["Datum;Uhrzeit;Wert in @", `${DAY};08:00;2`],
  ["Zeit;Wert", ";@", `${FROM};2`],
  ["Datum;Zeitraum;Wert in @", `${DAY};08:00 - 08:15;2`],
  ["Zeitraum;Wert in @", `${FROM} - ${TO};2`],
].map((rows) => lines(rows));

const ENERGY_UNITS = ["kWh", "MW"];
const PRICE_UNITS = ["€/MWh", "Cent pro kWh"];
const OTHER_RATES = ["£/MWh"];
const ANSWERS = { timestamps: "start", interval: "15min" };
const OPTIONS = [{}, { direction: "consumption" }, { priceKind: "reference" }, { unit: "kWh" }, { unit: "EUR/MWh" }];

/** The kinds of series that a table gives in any of these units, whatever the sender says. */
async function kindsIn(table, units) {
  const kinds = new Set();
  for (const unit of units) {
    for (const options of OPTIONS) {
      const { series, errors } = await readWith(readCsv, table.replace("@", unit), {
        hints: { ...ANSWERS, ...options },
      });
      if (errors.length === 0) for (const { kind } of series) kinds.add(kind);
    }
  }
  kinds.delete("other");
  return [...kinds];
}

describe("a unit decides between energy and price", () => {
  it.each([
    [{ measures: "price", exponent: 0 }, ["EUR/MWh", "Euro je MWh", "Price (EUR/MWhe)", "Zone C [€/MWh]"]],
    [{ measures: "price", exponent: 1 }, ["ct/kWh", "c€/kWh", "Eurocent/kWh", "EUR cents/kWh", "kWh-Preis (ct)"]],
    [{ measures: "price", exponent: 3 }, ["€/kWh", "EUR_per_kWh"]],
    [
      { measures: "other", exponent: 0 },
      ["CHF/MWh", "p/kWh", "chf_mwh", "gCO2eq/kWh", "EUR/MW", "Kosten (kWh)", "kVA"],
    ],
    [{ measures: "energy", exponent: 0 }, ["Verbrauch/kWh", "Wert / kWh", "Euro Shop - Verbrauch [kWh]"]],
    [undefined, ["Preis (kWh)", "Preis (EUR)", "Wert"]],
  ])("and is %j in %j", (unit, headings) => {
    expect(headings.map((heading) => unitIn(heading))).toEqual(headings.map(() => unit));
  });

  it("is tried on every layout that holds a series", async () => {
    const tried = new Set();
    for (const table of TABLES) {
      for (const unit of ["", "kWh", "EUR/MWh"]) {
        const { fit } = await findCsvHeader(fileOfBytes("f", table.replace("@", unit)), LAYOUTS, new Problems("f"));
        if (fit.missing.length === 0) tried.add(fit.layout);
      }
    }
    const untried = LAYOUTS.filter((layout) => !tried.has(layout)).map(({ format }) => format);
    const withoutSeries = `parties metering-points communities typical-days register-readings payments mandates
      tariffs contracts instalments addresses labels customer-information`;
    expect(new Set(untried)).toEqual(new Set(withoutSeries.split(/\s+/).map((name) => `${name}-csv`)));
  });

  it.each(TABLES)("in %j", async (table) => {
    const ofEnergy = await kindsIn(table, ENERGY_UNITS);
    const ofPrices = await kindsIn(table, PRICE_UNITS);
    expect(ofEnergy).not.toContain("price");
    expect(ofPrices.filter((kind) => kind !== "price")).toEqual([]);
    expect(await kindsIn(table, OTHER_RATES)).toEqual([]);
    expect([...ofEnergy, ...ofPrices, ...(await kindsIn(table, [""]))]).not.toEqual([]);
  });
});

describe("what a table leaves open", () => {
  const table = (heading, value = "2") => lines(`Beginn;Ende;${heading}`, `${FROM};${TO};${value}`);

  it("is asked in one refusal, and settled by the options that it names", async () => {
    const content = lines("Zeitstempel;Wert", "03/04/2024 08:00;1.250", "03/04/2024 08:15;987");
    const named = new Set((await refusal(content)).match(/--[a-z-]+/g));
    expect([...named].sort().join(" ")).toBe(
      "--date-order --decimal-mark --direction --metering-point --timestamps --unit",
    );
    const hints = { dateOrder: "mdy", decimalMark: ",", direction: "generation", timestamps: "end", unit: "Wh" };
    expect((await accepted(content, { hints })).series).toMatchObject([
      { direction: "generation", start: "2024-03-04T06:45:00Z", total: "2.237" },
    ]);
  });

  it.each([
    [table("Menge (kWh)"), "--direction", { direction: "generation" }, "energy generation 2"],
    [
      lines("Datum von;Datum bis;Biomasse [MWh]", `${FROM};${TO};2`),
      "--direction",
      { direction: "generation" },
      "energy generation 2000",
    ],
    [lines("Bezug und Einspeisung", table("kWh")), "--direction", { direction: "consumption" }, "energy consumption 2"],
    [table("Preis (ct/kWh)"), "--kind", { priceKind: "imbalance" }, "price imbalance 20"],
    [table("Spotpreis"), "--unit", { unit: "ct/kWh" }, "price reference 20"],
    [table("Spotpreis (MWh)"), "--unit", { unit: "EUR/MWh" }, "price reference 2"],
    [table("Preis EXAA Day-Ahead [EUR/MWh]"), "--kind", { priceKind: "reference" }, "price reference 2"],
    [table("Bezug Haus (kWh);Bezug Stall (kWh)", "2;3"), "--column", { column: "stall" }, "energy consumption 3"],
    [lines("Einheit;Wh", table("Bezug (kWh)")), "--unit", { unit: "Wh" }, "energy consumption 0.002"],
    [lines("Beginn;Bezug (kW)", `${FROM};2`), "--interval", { interval: "30min" }, "energy consumption 1"],
    [lines("Datum;Bezug (kW)", `${DAY};2`), "--unit", { unit: "kWh" }, "energy consumption 2"],
    [lines("Datum;Bezug (kW)", `${DAY};2`), "--unit", { unit: "kW" }, "energy consumption 48"],
  ])("is not guessed in %j", async (content, option, hints, total) => {
    expect(await refusal(content)).toContain(option);
    expect((await readWith(readCsv, content)).series).toEqual([]);
    expect(totals(await accepted(content, { hints }))).toEqual([total]);
  });

  it.each([
    [table("Bezug (kWh)"), { priceKind: "reference" }, /--kind reference is for prices/],
    [table("Bezug (kWh)"), { unit: "MWh" }, /another unit than --unit MWh/],
    [table("Bezug (kWh)"), { column: "Stall" }, /--column with one of "Bezug \(kWh\)"/],
    [lines("Einheit;kWh", table("Verbrauch (m³)")), {}, /no energy per interval/],
    [table("Verbrauch (EUR)"), {}, /no energy per interval/],
    [table("Spotpreis (CHF/MWh)"), {}, /never converted/],
  ])("is not overruled by an option in %j", async (content, hints, cause) => {
    expect(await refusal(content, { hints })).toMatch(cause);
  });

  it("includes whether the energy or the prices beside it are meant", async () => {
    const content = table("Bezug (kWh);Spotpreis (ct/kWh)", "2;7");
    const energy = await accepted(content);
    expect([totals(energy), energy.said]).toEqual([["energy consumption 2"], expect.stringContaining("--kind")]);
    expect(totals(await accepted(content, { hints: { priceKind: "reference" } }))).toEqual(["price reference 70"]);
  });

  it("is nothing in the product's own layouts but the length of a row", async () => {
    const content = lines(
      "metering_point,direction,start,kwh",
      Array(9)
        .fill()
        .map((_, hour) => `P,import,2024-05-14T0${hour}:00:00Z,1.5`),
    );
    const hints = { interval: "60min", priceKind: "reference", unit: "MWh" };
    const { series, warnings } = await inspectFile(fileOfBytes("f", content), { zone: Zone.named("UTC"), hints });
    expect(series).toMatchObject([{ end: "2024-05-14T09:00:00Z", total: "13.5" }]);
    expect(warnings.map(({ message }) => message).join()).toMatch(
      /--unit .* not apply.*--kind reference does not apply/,
    );
  });

  it("does not include a meter's running count under an OBIS code", async () => {
    const rows = (kwhAt) => Array.from({ length: 9 }, (_, hour) => `${DAY} 0${hour}:00;1.8.0;${kwhAt(hour)}`);
    const file = (kwhAt) => lines("Beginn;OBIS;Wert (kWh)", rows(kwhAt));
    expect(await refusal(file((hour) => 7000 + hour))).toContain("meter indexes");
    expect(totals(await accepted(file((hour) => hour % 8)))).toEqual(["energy consumption 28"]);
  });
});
