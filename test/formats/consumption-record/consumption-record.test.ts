import { describe, expect, it } from "vitest";
import {
  consumptionRecordFault,
  writeConsumptionRecord,
} from "../../../domain/formats/consumption-record/write-consumption-record.ts";
import { Quality } from "../../../domain/market/records.ts";
import { Zone } from "../../../domain/time/zone.ts";
import { read } from "../xml/documents.ts";
import { at, data, position, record } from "./records.ts";

const one = (code, kwh, unit?) => data(code, position(kwh), unit);
const profile = (positions, options?) => record([data("1.9.0 P.01", positions)], options);

describe("reading a ConsumptionRecord", () => {
  it("keeps six decimals, the method and the creation time", async () => {
    const xml = profile(position("0.000001") + position("-2.", { DTF: at("00:15"), DTT: at("00:30"), MM: "L3" }));
    const { format, blocks, values, errors, warnings } = await read(xml);
    expect([format, values, errors, warnings]).toEqual(["consumption-record", [1, -2_000_000], [], []]);
    expect([...blocks[0].quality]).toEqual([Quality.measured, Quality.estimated]);
    expect(blocks[0].stamp).toEqual({ createdAt: Date.parse(at("09:00")) });
  });

  it.each([
    ["P.01 alone", [one("2.9.0 P.01", 3)], ["energy AT1 generation 1 3"]],
    [
      "P.01 before G.01",
      [one("2.9.0 P.01", 3), one("2.9.0 G.01", 5)],
      ["energy AT1 generation 1 5", "community AT1 surplus generation 1 3"],
    ],
    [
      "P.01 beside P.01T",
      [one("2.9.0 P.01", 3), one("2.9.0 P.01T", 2)],
      ["community AT1 surplus generation 1 2", "other AT1 1-1:2.9.0 P.01 (KWH) 1 3"],
    ],
    [
      "a member's residual draw",
      [one("1.9.0 P.01", 3), one("1.9.0 G.01", 5)],
      ["energy AT1 consumption 1 5", "other AT1 1-1:1.9.0 P.01 (KWH) 1 3"],
    ],
    [
      "a consumer's cover",
      [one("2.9.0 G.03", 2), one("2.9.0 G.03R", 1)],
      ["community AT1 covered consumption 1 2", "community AT1 renewable consumption 1 1"],
    ],
    ["MWh", [one("1.9.0", "0.001234567", "MWH")], ["energy AT1 consumption 1 1.234567"]],
    ["kW", [one("1.9.0", 10, "KWT")], ["energy AT1 consumption 1 2.5"]],
    ["reactive energy", [one("1.9.0", 10, "KVARH")], ["other AT1 1-1:1.9.0 (KVARH) 1 10"]],
    ["a register", [one("1.8.0", 10)], ["other AT1 1-1:1.8.0 (KWH) 1 10"]],
  ])("tells what %s is", async (_, channels, expected) => {
    const { totals, errors } = await read(record(channels));
    expect([totals, errors]).toEqual([expected, []]);
  });

  it("takes P.01 as surplus if the record names a community", async () => {
    const { blocks } = await read(record([one("2.9.0 P.01", 3)], { community: "EC1" }));
    expect(blocks.map(({ key }) => key)).toMatchObject([{ measure: "surplus", community: "EC1" }]);
  });

  it("sums tariffs only where there is no total", async () => {
    const tariffs = [one("1.9.1", 3), one("1.9.2", 4)];
    const energyOf = async (channels) =>
      (await read(record(channels))).totals.filter((line) => line.startsWith("energy"));
    expect(await energyOf(tariffs)).toEqual(["energy AT1 consumption 1 7"]);
    expect(await energyOf([...tariffs, one("1.9.0", 8)])).toEqual(["energy AT1 consumption 1 8"]);
  });

  it("ends a value without DTT by the interval, the next value or the period", async () => {
    const open = (DTF) => position(5, { DTF, DTT: undefined, MM: undefined });
    const day = await read(profile(open("2024-10-27T00:00:00+02:00"), { interval: "D" }));
    expect(day.series).toMatchObject([{ start: "2024-10-26T22:00:00Z", end: "2024-10-27T23:00:00Z", count: 1 }]);
    const variable = await read(profile(open(at("00:00")) + open("2024-10-10T00:00:00+02:00"), { interval: "V" }));
    expect(variable.records.map(({ reading }) => reading.to)).toEqual(["2024-10-10", "2024-11-01"]);
  });

  it("settles nothing of a simulation, and says so", async () => {
    const { series, warningText } = await read(profile(position(1), { mode: "SIMU" }));
    expect(series.map(({ kind }) => kind)).toEqual(["other"]);
    expect(warningText).toContain("simulation");
  });

  it.each([
    [profile(position("1,5")), 'BQ: not a number: "1,5"'],
    [profile(position("")), "BQ: is missing or empty"],
    [profile(position(1, { DTF: "2024-10-27T02:00:00" })), "with an offset"],
    [profile(position(1, { DTT: at("00:16") })), "not on a quarter-hour"],
    [profile(position(1) + position(2)), "two different values"],
    [profile(position(1) + position(2).replaceAll("EP", "ep")), "not in the schema"],
    [profile(position(1), { mode: "TEST" }), "PROD or SIMU"],
    [profile(position(1)).replace(">01<", ">02<"), "electricity"],
    [profile(position(1)).replace("01.40", "01.21"), "01.30 to 01.41"],
    [profile(position(1)).replace(' UOM="KWH"', ""), "UOM"],
    [profile(position(1)).replace("</Energy>", "</Energy><ECID>EC1</ECID>"), "ECID before Energy"],
    [record([]), "holds no values"],
  ])("refuses fault %#", async (xml, error) => {
    expect((await read(xml)).errorText).toContain(error);
  });
});

describe("writing a ConsumptionRecord", () => {
  const zone = Zone.named("Europe/Vienna");
  const ids = { sender: "AT900001", receiver: "Sun & Wind", meteringPoint: "AT1" };
  const head = { ...ids, messageId: "2024-10-27/AT1", createdAt: 1_730_100_000_000, zone };
  const day = zone.day("2024-10-27");
  const values = Array.from({ length: 100 }, (_, index) => ({
    start: day.start + index,
    end: day.start + index + 1,
    milliWh: index * 1_000_001,
    quality: index % 3,
  }));

  it.each([
    ["generation", undefined, ["measured"]],
    ["generation", "EC1", ["measured", "participating", "surplus"]],
    ["consumption", undefined, ["measured", "participating", "offered", "covered", "renewable"]],
  ])("reads back %s in community %s through the clock change", async (direction, community, measures) => {
    const xml = writeConsumptionRecord({
      ...head,
      community,
      series: measures.map((measure) => ({ measure, direction, values })),
    });
    expect(xml).toContain("<DTF>2024-10-27T02:45:00+02:00</DTF><DTT>2024-10-27T02:00:00+01:00</DTT>");
    const { blocks, errors, warnings } = await read(xml);
    expect([errors, warnings]).toEqual([[], []]);
    expect(blocks.map(({ key }) => key.measure ?? "measured")).toEqual(measures);
    for (const block of blocks) {
      expect(block).toMatchObject({ first: day.start, key: { direction }, stamp: { createdAt: head.createdAt } });
      expect([...block.values]).toEqual(values.map(({ milliWh }) => milliWh));
      expect([...block.quality]).toEqual(values.map(({ quality }) => quality));
    }
  });

  it("writes a day as a day, and a filled gap as a substitute", () => {
    const filled = [{ ...day, milliWh: 5, quality: Quality.weekEarlier }];
    const xml = writeConsumptionRecord({
      ...head,
      series: [{ measure: "measured", direction: "consumption", values: filled }],
    });
    expect(xml).toMatch(/"ECNumber".*"Other".*<MeteringIntervall>D<.*1-1:1.9.0 P.01.*<MM>L2<\/MM><BQ>0.000005</s);
  });

  it("says which id does not fit", () => {
    expect(consumptionRecordFault(ids)).toBeUndefined();
    expect(consumptionRecordFault({ ...ids, meteringPoint: "AT-1" })).toContain("AT-1");
    expect(consumptionRecordFault({ ...ids, community: "Sunny Side" })).toContain("Sunny Side");
    expect(consumptionRecordFault({ ...ids, receiver: "R".repeat(36) })).toContain("address");
  });
});
