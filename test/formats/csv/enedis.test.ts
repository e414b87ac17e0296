import { describe, expect, it } from "vitest";
import { readFile } from "../../../domain/formats/read-file.ts";
import { Quality } from "../../../domain/market/records.ts";
import { accepted, lines, refusal, totals, valuesOf, workbookOf } from "./reading.ts";

const PRM = "09000000000001";

describe("Enedis's workbook", () => {
  const sheet = (quantity, type, ...rows) => [
    `;Point Référence Mesure (PRM) : ;${PRM};Grandeur physique : ;${quantity}`,
    `;;;Type de comptage : ;${type}`,
    ";NA;Données indisponibles;Date de début : ;03/06/2024",
    ...rows,
  ];
  const days = [";Date;Valeur (en kW)", ";03/06/2024;11,250", ";04/06/2024;NA", ";05/06/2024;4,500"];
  const daily = sheet("Energie Active", "Consommation Quotidienne", ...days);
  const peaks = sheet("Puissance maximale", "Consommation Quotidienne", ...days);
  const read = async (sheets) => accepted(await workbookOf({ Accueil: [";Bonjour"], ...sheets }), {}, readFile);

  it("holds kWh under kW where it says energy, with day-first dates and decimal commas", async () => {
    const { series, said } = await read({ Jours: daily });
    expect(series).toMatchObject([
      { id: PRM, direction: "consumption", start: "2024-06-02T22:00:00Z", total: "15.75" },
    ]);
    expect(said).not.toContain("--");
  });

  it("holds mean power where it says power, in the direction that it names", async () => {
    const rows = [";Début;Fin;Valeur (en kW)", ";03/06/2024 12:00:00;03/06/2024 12:30:00;1,500"];
    expect(totals(await read({ Courbe: sheet("Puissance Active", "Production horaire", ...rows) }))).toEqual([
      `energy ${PRM} generation 0.75`,
    ]);
  });

  it.each([
    ["04/06/2024 00:00:00", "28.5"],
    ["03/06/2024 12:00:00", "22.125"],
  ])("counts a day's value only where the curve, ending %s, leaves a gap", async (end, total) => {
    const rows = [
      ";Début;Fin;Valeur (en kW)",
      `;03/06/2024 00:00:00;03/06/2024 06:00:00;1,000`,
      `;03/06/2024 06:00:00;${end};1,000`,
    ];
    const result = await read({ Courbe: sheet("Puissance Active", "Consommation horaire", ...rows), Jours: daily });
    expect(totals(result)).toEqual([`energy ${PRM} consumption ${total}`]);
    expect(result.said).toContain("the shorter ones count");
  });

  it("may have a sheet of peaks beside the energy, but not alone", async () => {
    const result = await read({ Pointes: peaks, Jours: daily });
    expect([totals(result), result.said]).toEqual([
      [`energy ${PRM} consumption 15.75`],
      expect.stringMatching(/Pointes.*peaks/),
    ]);
    expect(await refusal(await workbookOf({ Pointes: peaks }), {}, readFile)).toContain("indexes or peaks");
  });
});

const PERIOD = { dateDebut: "2024-06-03 00:00:00", dateFin: "2024-06-04 00:00:00" };
const curve = (grandeurPhysique, unite, ...points) => ({
  grandeurMetier: "CONS",
  grandeurPhysique,
  unite,
  points: points.map(([time, v, n = "R"]) => ({ v, d: `2024-06-03 ${time}:00`, p: "PT15M", n })),
});
const asJson = (...grandeur) =>
  JSON.stringify({ header: { codeFlux: "R63A" }, mesures: [{ idPrm: PRM, periode: PERIOD, grandeur }] });
const asCsv = (...curves) =>
  lines(
    "Identifiant PRM;Date de début;Date de fin;Grandeur physique;Grandeur métier;Unité;Horodate;Valeur;Nature;Pas;Indice de vraisemblance",
    curves.flatMap(({ grandeurPhysique, unite, points }) =>
      points.map(({ d, v, n, p }) =>
        [PRM, ...Object.values(PERIOD), grandeurPhysique, "CONS", unite, d, v, n, p, "null"].join(";"),
      ),
    ),
  );

describe.each([
  ["CSV", asCsv],
  ["JSON", asJson],
])("R63 as %s", (_, fileOf) => {
  const read = (...curves) => accepted(fileOf(...curves), {}, readFile);

  it("has ends, and natures for quality", async () => {
    const points = [
      ["00:15", "400", "B"],
      ["00:30", 800, "R"],
      ["00:45", "400", "C"],
      ["01:00", "400", "E"],
      ["01:15", null],
    ];
    const { blocks, warnings } = await read(curve("PA", "W", ...points));
    expect(valuesOf(blocks[0])).toEqual({
      "06-02T22:00": 1e5,
      "06-02T22:15": 2e5,
      "06-02T22:30": 1e5,
      "06-02T22:45": 1e5,
    });
    expect([...blocks[0].quality]).toEqual([Quality.measured, Quality.measured, Quality.substitute, Quality.estimated]);
    expect(warnings).toMatchObject([{ message: "rows without a value are left as gaps" }]);
  });

  it("has starts where its first time is the period's start", async () => {
    const { blocks, said } = await read(curve("PA", "W", ["00:00", "400"]));
    expect([valuesOf(blocks[0]), said]).toEqual([{ "06-02T22:00": 1e5 }, expect.stringContaining("--timestamps")]);
  });

  it("settles active power alone", async () => {
    const quantities = [
      ["PA", "W"],
      ["PRI", "VAr"],
      ["E", "V"],
      ["PMA", "W"],
    ];
    const { series } = await read(...quantities.map(([name, unit]) => curve(name, unit, ["00:15", "240"])));
    expect(series.map(({ kind, total }) => `${kind} ${total}`)).toEqual([
      "energy 0.06",
      "other 240",
      "other 240",
      "other 240",
    ]);
  });
});

it.each([
  [asJson(curve("PX", "W", ["00:15", "1"])), /Grandeur physique: not a known word/],
  [asCsv(curve("PA", "W", ["00:15", "1,200"], ["00:30", "980"])), /--decimal-mark/],
  [asJson().replace("R63A", "R64B"), /another flow of Enedis: "R64B"/],
  [asJson(curve("PA", "W", ["00:15", "1"], ["00:30", {}])), /points, line 2, v: not a load curve/],
  [asJson(curve("PA", "W", ["00:15", "x"])), /points, line 1, Valeur: not a number/],
  [asJson(curve("PA", "W", ["00:15", "1"])).slice(0, -9), /cut off/],
  ['{"object": "list", "data": []}', /JSON, but not a market configuration or a load curve: "object, data"/],
])("refuses what is no sound load curve (%#)", async (content, cause) => {
  expect(await refusal(content, {}, readFile)).toMatch(cause);
});

it("reads the days that stand beside an export's period", async () => {
  const rows = ["03", "04"].map((day) => `${PRM};2024-06-03;2024-06-05;EA;CONS;Wh;2024-06-${day};7000`);
  const header = "Identifiant PRM;Date de début;Date de fin;Grandeur physique;Grandeur métier;Unité;Date;Valeur";
  expect((await accepted(lines(header, rows))).series).toMatchObject([{ count: 2, total: "14" }]);
});

it("says that a file of peaks holds nothing to settle", async () => {
  expect((await accepted(asCsv(curve("PMA", "W", ["00:15", "240"])))).said).toContain("nothing to settle");
});
