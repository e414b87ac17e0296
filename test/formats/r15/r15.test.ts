import { describe, expect, it } from "vitest";
import { writeR15 } from "../../../domain/formats/r15/write-r15.ts";
import { Quality } from "../../../domain/market/records.ts";
import { Zone } from "../../../domain/time/zone.ts";
import { read } from "../xml/documents.ts";
import { distributor, flow, supplier } from "./flows.ts";

const HP = { Id_Classe_Temporelle: "HP" };
const HC = { Id_Classe_Temporelle: "HC" };
const INJECTION = { Sens_Mesure: 1 };
const since = (previous, more = {}) => ({ Valeur_Precedent: previous, ...more });
const ROLLOVER = { Indicateur_Passage_A_Zero: 1, Nb_Chiffres_Cadran: 5 };

describe("an R15 reading", () => {
  it("carries its ids, local dates, status and creation time", async () => {
    const xml = flow(undefined, { Statut_Releve: "ANNULE", Nature_Consommation: "ESTIME" });
    const { format, records, errors, warnings } = await read(xml);
    expect([format, errors, warnings]).toEqual(["r15", [], []]);
    expect(records.map((record) => record.reading)).toEqual([
      {
        meteringPoint: "00000000000017",
        direction: "consumption",
        status: "cancelled",
        readingId: "R1",
        from: "2024-08-01",
        to: "2024-09-01",
        milliWh: 100_000_000,
        quality: Quality.estimated,
        createdAt: Date.parse("2024-09-02T01:00:00.123Z"),
        nature: "ESTIME",
        reason: "CYCL",
        parties: { sender: "GRID", addressee: "SUPPLIER" },
        registers: [{ grid: "supplier", register: "BASE", milliWh: 100_000_000 }],
      },
    ]);
  });

  it.each([
    ["2024-08-31T22:00:00Z", "2024-09-01"],
    ["2024-09-01T23:59:00", "2024-09-01"],
    ["2024-12-01T00:00:00+02:00", "2024-12-01"],
    ["2024-09-01", "2024-09-01"],
  ])("stamped %s belongs to %s", async (stamp, date) => {
    expect((await read(flow(undefined, { Date_Releve: stamp }))).records[0].reading.to).toBe(date);
  });

  it.each([
    ["the distributor's grid first", [supplier(2, 101), distributor(2, 60, HP), distributor(2, 40, HC)], 100, ""],
    ["the supplier's grid if the other gives none", [distributor(1, 500), supplier(2, 101)], 101, ""],
    ["indexes only as no energy", [supplier(1, 500)], undefined, ""],
    [
      "a rollover times its coefficient",
      [supplier(1, 20, since(99_990, { ...ROLLOVER, Coefficient_Lecture: "1.1" }))],
      33,
      "",
    ],
    [
      "each class by what it has",
      [supplier(2, 7, HP), supplier(1, 9, since(2, HP)), supplier(1, 5, since(1, HC))],
      11,
      "",
    ],
    ["negative consumption", [supplier(2, -12)], -12, ""],
    ["the stated energy over the indexes", [supplier(1, 90, since(10)), supplier(2, 70)], 70, "disagree"],
    [
      "differently named classes once",
      [supplier(2, 11), supplier(1, 9, since(2, HP)), supplier(1, 5, since(1, HC))],
      11,
      "",
    ],
    ["an index that goes back", [supplier(1, 10, since(12))], -2, "went back"],
    ["a class without a previous index", [supplier(1, 9, since(2, HP)), supplier(1, 5, HC)], 7, "adds nothing"],
    ["class 4", [supplier(2, 100), supplier(3, 30), supplier(4, 70)], 70, ""],
    ["consumption less class 3", [supplier(2, 100), supplier(3, 30)], 70, ""],
    ["consumption if 3 and 4 contradict it", [supplier(2, 100), supplier(3, 30), supplier(4, 50)], 100, "contradict"],
    ["consumption if class 3 exceeds it", [supplier(2, 100), supplier(3, 130)], 100, "contradict"],
    ["no class 6 on withdrawal", [supplier(2, 100), supplier(6, 50)], 100, "left out"],
  ])("takes %s", async (_, blocks, kwh, warning) => {
    const { records, errors, warningText } = await read(flow(blocks));
    expect(errors).toEqual([]);
    expect(records.map(({ reading }) => reading.milliWh)).toEqual([kwh && kwh * 1e6]);
    expect(warningText).toMatch(warning || /^$/);
  });

  it("is split by direction, with injection less what the collective used", async () => {
    const { records } = await read(flow([supplier(2, 100), supplier(2, 80, INJECTION), supplier(5, 30, INJECTION)]));
    expect(records.map(({ reading }) => [reading.direction, reading.milliWh])).toEqual([
      ["consumption", 100e6],
      ["generation", 50e6],
    ]);
  });
});

describe("the structure of an R15 flow", () => {
  it.each([
    [
      flow(undefined, { Statut_Releve: "FINAL" }),
      'line 18, Statut_Releve: not a valid value: "FINAL"; expected one of',
    ],
    [flow(undefined, { Id_Releve: undefined }), "Id_Releve: is missing or empty"],
    [flow(undefined, { Date_Releve: "2024-02-30T00:00:00Z" }), "not a valid date"],
    [flow(undefined, { Date_Releve: "2024-07-01T00:00:00Z" }), "ends before it starts"],
    [flow([supplier(2, "1.000")]), "Valeur: not a valid value"],
    [flow([supplier(2, "1<b/>2")]), "holds elements"],
    [flow([supplier(2, "999999999999999")]), "too large"],
    [flow([supplier(2, 5, { Unite_Mesure: "Wh" })]), "expected kWh"],
    [flow([supplier(2, 5), supplier(2, 5)]), "twice"],
    [flow([supplier(1, 5, since(9, { Indicateur_Passage_A_Zero: 1 }))]), "Nb_Chiffres_Cadran"],
    [flow([supplier(1, 9, since(5, { Coefficient_Lecture: "0.0" }))]), "coefficient is zero"],
    [flow([supplier(1, 9, { valeur_precedent: 5 })]), "expected Valeur_Precedent directly in"],
    [flow([supplier(2, 5), distributor(2, 5).replaceAll("Distributeur", "Distrib")]), "values would be lost"],
    [flow([]), "at least one block"],
    [flow().replace("<Valeur>", "<Valeur>1</Valeur><Valeur>"), "is given twice"],
    [flow().replace(">R15<", ">R151<"), "expected R15"],
    [flow().replace(/<PRM>.*<\/PRM>/s, ""), "no PRM"],
    [flow().replace(/<En_Tete_Flux>.*<\/En_Tete_Flux>/s, ""), "no header"],
  ])("is refused, case %#", async (xml, error) => {
    expect((await read(xml)).errorText).toContain(error);
  });

  it("may deviate where no figure depends on it", async () => {
    const xml = flow([distributor(2, 100)], { Type_Compteur: "LINKY", Motif_Releve: undefined, Commentaire: "ok" });
    const { totals, errors, warnings } = await read(xml);
    expect([totals, errors]).toEqual([["energy 00000000000017 consumption 1 100"], []]);
    expect(warnings.map(({ field }) => field)).toEqual([
      "Type_Compteur",
      "Commentaire",
      "Motif_Releve",
      "Classe_Temporelle",
    ]);
  });
});

it("reads back the R15 that it writes", async () => {
  const header = { sender: "A&B", receiver: "S", createdAt: 1_730_000_000_000, zone: Zone.named("Europe/Paris") };
  const readings = [
    { meteringPoint: "P1", readingId: "1", status: "initial", to: "2024-03-01" },
    { meteringPoint: "P1", readingId: "2", status: "cancelled", from: "2024-03-01", to: "2024-10-27", kwh: 1001 },
    { meteringPoint: "P2", readingId: "<3>", status: "rectified", direction: "generation", to: "2024-05-01", kwh: -7 },
  ].map((reading) => ({ ...reading, previousIndex: 999_998 }));
  const { records, errors, warnings } = await read(writeR15(header, readings));
  expect([errors, warnings]).toEqual([[], []]);
  expect(records.map(({ reading }) => reading)).toMatchObject(
    readings.map(({ kwh, previousIndex: _, ...same }) => ({ ...same, milliWh: kwh && kwh * 1e6 })),
  );
});
