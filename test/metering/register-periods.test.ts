import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDelivery } from "../../domain/formats/read-delivery.ts";
import { chainWarnings, masterDataWarnings } from "../../domain/intake/reading-warnings.ts";
import { fileOfBytes } from "../../domain/intake/source-file.ts";
import { readingPeriods, spreadOf } from "../../domain/metering/point-readings.ts";
import { withCopiesMarked } from "../../domain/metering/reading-authority.ts";
import { registerEnergyOn, registerPeriods } from "../../domain/metering/register-periods.ts";
import { dayLayers } from "../../domain/metering/series-layers.ts";
import { overlay } from "../../domain/series/layers.ts";
import { dayNumber, daysBetween } from "../../domain/time/local-date.ts";
import { Zone } from "../../domain/time/zone.ts";
import { readMarketFile } from "../../index.ts";
import { distributor, flow, supplier } from "../formats/r15/flows.ts";

const POINT = "00000000000017";
const ZONE = Zone.named("Europe/Vienna");
const [JAN, FEB, MAR, APR] = ["2025-01-01", "2025-02-01", "2025-03-01", "2025-04-01"];
const HEADER = "metering_point,direction,meter,register,date,value,factor,method,digits";

/** Each row starts at `meter`. */
const table = (...rows) =>
  [HEADER, ...rows.map((row) => `${POINT},consumption,${row}${",".repeat(7 - row.split(",").length)}`)].join("\n");
const total = (from, to, kwh) => `metering_point,direction,start,end,kwh\n${POINT},consumption,${from},${to},${kwh}`;
const mscons = (meter, ...lines) =>
  [
    "UNH+1+MSCONS:D:04B:UN:2.4c'BGM+7+D1+9'DTM+137:202504020600?+00:303'UNS+D'",
    `LOC+172+${POINT}'RFF+MG:${meter}'`,
    ...lines.map(([obis, quantity, at]) => `LIN+1'PIA+5+1-1?:${obis}:SRW'QTY+${quantity}'DTM+7:${at}?+00:303'`),
    "UNT+1+1'",
  ].join("");
const r15 = (id, from, to, blocks, more = {}) =>
  flow(blocks, { Id_Releve: id, Date_Releve_Precedent: from, Date_Releve: to, ...more });
const index = (previous, value, more = {}) =>
  supplier(1, value, { Valeur_Precedent: previous, Num_Serie: "M1", ...more });

const deliveryOf = (number, sender = "GRID") => ({
  tag: `t${number}`,
  sender,
  byOperator: false,
  file: `file-${number}`,
  receivedAt: `2025-05-${String(number + 1).padStart(2, "0")}T00:00:00.000Z`,
  sequence: "",
});
const row = (content) => ({
  delivery: deliveryOf(0),
  position: 0,
  content: {
    meteringPoint: POINT,
    direction: "consumption",
    validFrom: "2000-01-01",
    gridOperator: "GRID",
    supplier: "SUPPLIER",
    metering: "annual",
    ...content,
  },
});

/** A file is its text, or its sender and its text. */
async function pointOf(files, rows = [row({})]) {
  const readings = [];
  for (const [number, file] of files.entries()) {
    const [sender, content] = Array.isArray(file) ? file : ["GRID", file];
    const { records, errors } = await readMarketFile({ name: "file", content });
    expect(errors).toEqual([]);
    const delivery = deliveryOf(number, sender);
    readings.push(...records.map(({ reading }, position) => ({ delivery, position, content: reading })));
  }
  return { rows, readings: withCopiesMarked(readings, rows) };
}

async function cleared(...files) {
  const { pieces } = readingPeriods((await pointOf(files)).readings);
  return pieces.map((piece) => [piece.from, piece.to, spreadOf(piece, daysBetween).milliWh / 1e6]);
}

/** What the last file's receipt says. */
async function warningsOf(files, rows?) {
  const point = await pointOf(files, rows);
  const { delivery } = point.readings.at(-1);
  const { own, stored = [] } = Object.groupBy(point.readings, (one) => (one.delivery === delivery ? "own" : "stored"));
  const incoming = own.map(({ content, position }) => ({ reading: content, position, place: {} }));
  const known = { ...point, readings: stored };
  const warnings = [...masterDataWarnings(incoming, delivery, known), ...chainWarnings(incoming, delivery, known)];
  return warnings.map(({ problem }) => problem.message);
}

describe("lone indexes", () => {
  it("give 1,093.8 kWh across a meter change", async () => {
    const file = table(
      `A,1.8.0,${JAN},44246.3,0.5`,
      `A,1.8.0,${FEB},46333.9,0.5,02`,
      `B,1.8.0,${FEB},0`,
      `B,1.8.0,${MAR},50`,
    );
    expect(await cleared(file)).toEqual([
      [JAN, FEB, 1043.8],
      [FEB, MAR, 50],
    ]);
    expect(await warningsOf([file])).toEqual([]);
    expect(registerPeriods(await pointOf([file]), "consumption")).toMatchObject([
      {
        meter: "A",
        previousIndex: "44246.3",
        index: "46333.9",
        factor: "0.5",
        method: "customer",
        milliWh: 1_043_800_000,
      },
      { meter: "B", previousIndex: "0", index: "50", standing: [{ from: FEB, to: MAR }] },
    ]);
  });

  it("come to the same in any order of files", async () => {
    const rows = [
      `A,HT,${JAN},10`,
      `A,NT,${JAN},5`,
      `A,HT,${FEB},30`,
      `A,NT,${FEB},6`,
      `A,HT,${MAR},70`,
      `A,NT,${MAR},9`,
    ];
    const property = fc.asyncProperty(fc.shuffledSubarray(rows, { minLength: rows.length }), async (shuffled) => {
      expect(await cleared(...shuffled.map((one) => table(one)))).toEqual([
        [JAN, FEB, 21],
        [FEB, MAR, 43],
      ]);
    });
    await fc.assert(property, { numRuns: 10 });
  });

  const FIRST = table(`A,1.8.0,${JAN},1000`, `A,1.8.0,${FEB},1100`);
  it.each([
    [
      "a correction moves energy between both periods",
      [FIRST, table(`A,1.8.0,${MAR},1300`), table(`A,1-1:1.8.0,${FEB},1150`)],
      [
        [JAN, FEB, 150],
        [FEB, MAR, 150],
      ],
      "",
    ],
    [
      "a small fall is negative",
      [FIRST, table(`A,1.8.0,${MAR},1090`)],
      [
        [JAN, FEB, 100],
        [FEB, MAR, -10],
      ],
      "falls from 1100",
    ],
    ["a deep fall is no energy", [FIRST, table(`A,1.8.0,${MAR},20`)], [[JAN, FEB, 100]], "gives no energy"],
    ["a dial of known size passes zero", [table(`A,R,${JAN},99990,2,,5`, `A,R,${FEB},20,2`)], [[JAN, FEB, 60]], ""],
    ["a small fall does not", [table(`A,R,${JAN},99990,,,5`, `A,R,${FEB},99980,,,5`)], [[JAN, FEB, -10]], "falls"],
    [
      "the later factor counts",
      [FIRST, table(`A,1.8.0,${MAR},1101,40`)],
      [
        [JAN, FEB, 100],
        [FEB, MAR, 40],
      ],
      "factor 1 on",
    ],
    [
      "a register that skips a date is spread over its own days",
      [table(`A,HT,${JAN},0`, `A,NT,${JAN},0`, `A,HT,${FEB},100`, `A,HT,${MAR},110`, `A,NT,${MAR},59`)],
      [
        [JAN, FEB, 131],
        [FEB, MAR, 38],
      ],
      "",
    ],
    [
      "a register that lacks its last index is named",
      [table(`A,HT,${JAN},0`, `A,NT,${JAN},0`), table(`A,HT,${FEB},100`)],
      [[JAN, FEB, 100]],
      "register NT of meter A gives no energy",
    ],
    [
      "a total counts in place of its tariffs",
      [FIRST, table(`A,1.8.1,${JAN},0`, `A,1.8.1,${FEB},60`, `A,1.8.2,${JAN},0`, `A,1.8.2,${FEB},40`)],
      [[JAN, FEB, 100]],
      "",
    ],
    [
      "a later total replaces the indexes",
      [FIRST, total(JAN, FEB, 120)],
      [[JAN, FEB, 120]],
      "120.000 kWh of the delivered total stand against",
    ],
    ["later indexes replace a total", [total(JAN, FEB, 100), FIRST], [[JAN, FEB, 100]], ""],
    [
      "a repeated index does not undo a total",
      [FIRST, total(JAN, FEB, 120), table(`A,1.8.0,${FEB},1100.0`, `A,1.8.0,${MAR},1101`)],
      [
        [JAN, FEB, 120],
        [FEB, MAR, 1],
      ],
      "",
    ],
    [
      "days between two meters stay unread",
      [FIRST, table(`B,1.8.0,${MAR},0`, `B,1.8.0,${APR},5`)],
      [
        [JAN, FEB, 100],
        [MAR, APR, 5],
      ],
      "no index covers",
    ],
    [
      "meters side by side add up",
      [FIRST, table(`B,1.8.0,${JAN},0`, `B,1.8.0,${FEB},5`)],
      [[JAN, FEB, 105]],
      "both counts",
    ],
    [
      "indexes without a meter repeat those with one",
      [FIRST, mscons("", ["1.8.0", "220:1000", "202412312300"], ["1.8.0", "220:1100", "202501312300"])],
      [[JAN, FEB, 100]],
      "",
    ],
    [
      "MSCONS continues a table",
      [FIRST, mscons("A", ["1.8.0", "220:1130,5", "202502282300"], ["3.8.0", "220:7", "202502282300"])],
      [
        [JAN, FEB, 100],
        [FEB, MAR, 30.5],
      ],
      "",
    ],
  ])("%s", async (_, files, periods, warning) => {
    expect(await cleared(...files)).toEqual(periods);
    expect(await warningsOf(files)).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  it("are an estimate while a register is unread, or if the later one is", async () => {
    const file = table(
      `A,HT,${JAN},0`,
      `A,NT,${JAN},0`,
      `A,HT,${FEB},1`,
      `A,NT,${FEB},1,,estimated`,
      `A,HT,${MAR},2`,
      `A,NT,${MAR},2`,
      `A,HT,${APR},3`,
    );
    expect(readingPeriods((await pointOf([file])).readings).pieces.map(({ reading }) => reading.quality)).toEqual([
      2, 0, 2,
    ]);
  });

  it("keep a total's tariffs for their own charges, and ignore another grid's", async () => {
    const point = await pointOf([
      FIRST,
      table(`A,1.8.1,${JAN},0`, `A,1.8.1,${FEB},60`),
      ["OTHER", table(`A,1.8.0,${FEB},9999`)],
    ]);
    expect(registerPeriods(point, "consumption").map((one) => [one.register, one.milliWh / 1e6, one.isSpare])).toEqual([
      ["1.8.0", 100, false],
      ["1.8.1", 60, true],
    ]);
  });

  it.each([
    [[`A,R,${JAN},5`, `A,r,${JAN},6`], "another value or factor"],
    [[`A,R,${JAN},-5`], "negative"],
    [[`A,R,${JAN},5,0`], "factor is zero"],
    [[`A,R,${JAN},12345,,,4`], "size of a dial"],
    [[`A,R,${JAN}T10:00,5`], "start of a local day"],
    [[`,R,${JAN},5`], "empty"],
    [[`A,R,${JAN},${"9".repeat(16)}`], "too many digits"],
    [[`A,3.8.0,${JAN},5`], "holds no data"],
  ])("are refused: %j", async (rows, message) => {
    const { errors } = await readMarketFile({ name: "file", content: table(...rows) });
    expect(errors).toMatchObject([{ message: expect.stringContaining(message) }]);
  });

  it("count as energy in the file's summary", async () => {
    const { summary } = await readDelivery(fileOfBytes("file", FIRST), { zone: ZONE });
    expect(summary.series()).toMatchObject([{ kind: "energy", id: POINT, count: 1, total: "100" }]);
  });
});

describe("R15 registers", () => {
  const HP = { Id_Classe_Temporelle: "HP" };
  const HC = { Id_Classe_Temporelle: "HC" };
  const JANUARY = r15("R1", JAN, FEB, [index(0, 310)]);
  const kwhOf = async (files, grid) =>
    registerPeriods(await pointOf(files), "consumption", grid).map((one) => `${one.register} ${one.milliWh / 1e6}`);

  it("keep both grids, with indexes and the parts of a self-consumption", async () => {
    const blocks = [
      distributor(2, 200, HP),
      distributor(3, 120, HP),
      distributor(2, 100, HC),
      index(50, 200, { Coefficient_Lecture: "2.0" }),
      supplier(4, 180),
    ];
    const file = r15("R1", JAN, FEB, blocks, { Nature_Index: "AUTO-RELEVE", Nature_Consommation: "REEL" });
    const { records, registers, warnings } = await readMarketFile({ name: "file", content: file });
    expect([warnings, records[0].reading]).toMatchObject([[], { milliWh: 180e6, selfProducedMilliWh: 120e6 }]);
    expect(registers).toMatchObject([
      { grid: "distributor", register: "HP", kwh: "200.000", selfProducedKwh: "120.000", suppliedKwh: "80.000" },
      { grid: "distributor", register: "HC", kwh: "100.000", selfProducedKwh: undefined },
      {
        grid: "supplier",
        meter: "M1",
        previousIndex: "50",
        index: "200",
        factor: "2",
        kwh: "300.000",
        selfProducedKwh: "120.000",
        method: "customer",
        reason: "CYCL",
        readingId: "R1",
      },
    ]);
    expect(await kwhOf([file], "distributor")).toEqual(["HC 100", "HP 200"]);
    expect(await kwhOf([file], "supplier")).toEqual(["BASE 300"]);
    expect(await kwhOf([JANUARY], "distributor")).toEqual(["BASE 310"]);
  });

  it("count once where indexes and energy have different classes", async () => {
    expect(await kwhOf([r15("R1", JAN, FEB, [supplier(2, 11), index(2, 9, HP), index(1, 5, HC)])], "supplier")).toEqual(
      ["BASE 11"],
    );
  });

  it("follow a cancellation and a rectification that arrive first", async () => {
    const cancelled = r15("R1", JAN, FEB, [index(0, 310)], { Statut_Releve: "ANNULE" });
    const rectified = r15("R2", undefined, FEB, [supplier(2, 250)], { Statut_Releve: "RECTIFICATIF" });
    expect(await kwhOf([cancelled, JANUARY], "supplier")).toEqual([]);
    expect(await kwhOf([rectified, cancelled, JANUARY], "supplier")).toEqual(["BASE 250"]);
  });

  it("keep the days that a later reading leaves, and take in the energy of one day", async () => {
    const later = r15("R2", "2025-01-11", FEB, [supplier(2, 5)]);
    const periods = registerPeriods(
      await pointOf([JANUARY, later, r15("R0", JAN, JAN, [supplier(2, 31)])]),
      "consumption",
    );
    expect(periods.map((one) => registerEnergyOn(one, { from: JAN, to: FEB }, daysBetween) / 1e6)).toEqual([
      10, 100, 5,
    ]);
  });

  describe("from the supplier", () => {
    const copy = (...parts) => ["SUPPLIER", r15(...parts)];
    const COPY = copy("R1", JAN, FEB, [index(0, 200)]);

    it("count until the grid operator's come, before or after", async () => {
      expect(await cleared(COPY)).toEqual([[JAN, FEB, 200]]);
      expect(await cleared(COPY, JANUARY)).toEqual([[JAN, FEB, 310]]);
      expect(await cleared(JANUARY, COPY)).toEqual([[JAN, FEB, 310]]);
      expect(await warningsOf([JANUARY, COPY])).toEqual([
        expect.stringContaining("stand against the 200.000 kWh of the supplier's copy"),
      ]);
    });

    it("can be cancelled by the grid operator, but change nothing of the grid operator's", async () => {
      const cancellation = r15("R1", JAN, FEB, [index(0, 310)], { Statut_Releve: "ANNULE" });
      expect(await cleared(cancellation, COPY)).toEqual([]);
      const rectification = copy("R2", JAN, FEB, [supplier(2, 1)], { Statut_Releve: "RECTIFICATIF" });
      const sameDay = copy("R3", JAN, JAN, [supplier(2, -300)]);
      expect(await cleared(JANUARY, ["SUPPLIER", cancellation], rectification, sameDay)).toEqual([[JAN, FEB, 310]]);
    });

    it.each([
      ["lie under the grid operator's earlier daily values", COPY],
      [
        "as do the indexes of MSCONS",
        mscons("A", ["1.8.0", "220:0", "202412312300"], ["1.8.0", "220:31", "202501312300"]),
      ],
    ])("%s", async (_, file) => {
      const [piece] = readingPeriods((await pointOf([file])).readings).pieces;
      const day = {
        step: "day",
        first: dayNumber(JAN),
        values: Float64Array.of(7),
        quality: Uint8Array.of(0),
        stamp: {},
      };
      const block = {
        delivery: { ...deliveryOf(0), receivedAt: "2025-01-02T00:00:00.000Z" },
        position: 0,
        content: day,
      };
      const layers = dayLayers([block], [spreadOf(piece, daysBetween)], piece, ZONE, daysBetween);
      expect([...overlay(layers, dayNumber(JAN), 1).values]).toEqual([7]);
    });
  });

  const next = (blocks, more = {}, from = FEB) => r15("R2", from, MAR, blocks, more);
  it.each([
    ["nothing that follows on", [JANUARY, next([index(310, 400)], { Id_Releve_Precedent: "R1" })], ""],
    ["an index that jumps", [JANUARY, next([index(300, 400)])], "R1 ends at 310, and reading R2 starts at 300"],
    ["the same in the other order", [next([index(300, 400)]), JANUARY], "does not continue"],
    ["another meter without a first reading", [JANUARY, next([index(310, 400, { Num_Serie: "M2" })])], "on meter M1"],
    [
      "nothing at a meter change",
      [
        JANUARY,
        r15("N", undefined, FEB, [index(undefined, 0, { Num_Serie: "M2" })], { Motif_Releve: "CMAT" }),
        next([index(0, 9, { Num_Serie: "M2" })]),
      ],
      "",
    ],
    ["unread days", [JANUARY, next([index(310, 400)], {}, "2025-02-05")], "chain of readings is broken"],
    ["an unknown predecessor", [JANUARY, next([index(310, 400)], { Id_Releve_Precedent: "R0" })], "follows reading R0"],
    ["another sender", [JANUARY.replace(">GRID<", ">OTHER<")], "sender is not the grid operator"],
    ["another addressee", [JANUARY.replace(">SUPPLIER<", ">OTHER<")], "addressee does not supply"],
    ["an unknown termination", [next([index(0, 9)], { Motif_Releve: "RES" })], "termination of supply on 2025-03-01"],
    [
      "an unknown switch",
      [r15("N", undefined, FEB, [index(undefined, 0)], { Motif_Releve: "CFNE" })],
      "change of supplier",
    ],
  ])("warn of %s", async (_, files, warning) => {
    expect(await warningsOf(files)).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  it("do not warn of a start and a termination that master data shows", async () => {
    const files = [
      r15("N", undefined, FEB, [index(undefined, 0)], { Motif_Releve: "MES" }),
      next([index(0, 9)], { Motif_Releve: "RES" }),
    ];
    const rows = [row({ validFrom: FEB, validTo: MAR })];
    expect([await warningsOf(files.slice(0, 1), rows), await warningsOf(files, rows)]).toEqual([[], []]);
  });

  it.each([
    [flow([distributor(2, 100), supplier(2, 150)]), "Classe_Temporelle", "grids disagree"],
    [flow([distributor(2, 100), supplier(2, 100), supplier(2, 100)]), "Id_Classe_Temporelle", "twice"],
    [
      flow([distributor(2, 100, { Id_Classe_Temporelle: "BUHP" }), supplier(2, 101)]),
      "Id_Classe_Temporelle",
      "not a time class",
    ],
    [flow(undefined, { Motif_Releve: "XYZ" }), "Motif_Releve", "not a valid value"],
    [flow(undefined, { Motif_Releve_Precedent: "XYZ" }), "Motif_Releve_Precedent", "not a valid value"],
    [flow(undefined, { Id_Structure_Horosaisonniere: 3 }), "Id_Structure_Horosaisonniere", "not a valid value"],
    [flow().replace(">SUPPLIER<", ">OTHER<"), "Identifiant_Destinataire", "than the file's name"],
  ])("warn within a file, case %#", async (content, field, message) => {
    const { warnings, errors } = await readMarketFile({ name: "GRID_R15_SUPPLIER_C1_00001_00001_00001.xml", content });
    expect([errors, warnings]).toMatchObject([[], [{ field, message: expect.stringContaining(message) }]]);
  });
});
