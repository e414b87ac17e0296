import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { validateXML } from "xmllint-wasm";
import { writeConsumptionRecord } from "../../domain/formats/consumption-record/write-consumption-record.ts";
import { Quality } from "../../domain/market/records.ts";
import { Zone } from "../../domain/time/zone.ts";

const FOLDER = new URL("../../../shared/samples/consumption-record/xsd/", import.meta.url);
const schemaFile = (fileName) => ({ fileName, contents: readFileSync(new URL(fileName, FOLDER), "utf8") });

async function faultsOf(contents) {
  const { errors } = await validateXML({
    xml: [{ fileName: "record.xml", contents }],
    schema: [schemaFile("ConsumptionRecord_01p41.xsd")],
    preload: [schemaFile("CPCommonTypes_01p20.xsd")],
  });
  return errors.map(({ message }) => message);
}

const zone = Zone.named("Europe/Vienna");
const QUALITIES = [Quality.measured, Quality.substitute, Quality.estimated, Quality.weekEarlier];

function steps({ start, end }, length) {
  return Array.from({ length: (end - start) / length }, (_, index) => ({
    start: start + index * length,
    end: start + (index + 1) * length,
    milliWh: index * 1_000_001,
    quality: QUALITIES[index % QUALITIES.length],
  }));
}

const series = (values, direction = "consumption", measures = ["measured"]) =>
  measures.map((measure) => ({ measure, direction, values }));
const whole = (span, milliWh) => [{ ...span, milliWh, quality: Quality.measured }];

const autumn = zone.day("2024-10-27");
const spring = zone.day("2024-03-31");
const lisbon = Zone.named("Europe/Lisbon");
const CONSUMER = ["measured", "participating", "offered", "covered", "renewable"];
const RECORD = {
  sender: "AT900001",
  receiver: "AT900002",
  meteringPoint: "AT0099990000000000000000000000042",
  messageId: "M1",
  createdAt: Date.parse("2024-10-28T06:00:00.123Z"),
  zone,
  series: series(steps(autumn, 1)),
};

describe("a written ConsumptionRecord", () => {
  it.each([
    ["the quarter-hours of the autumn change", {}],
    ["the hours of the spring change", { series: series(steps(spring, 4), "generation") }],
    ["a day of the largest value", { series: series(whole(autumn, 1e15)) }],
    ["a negative reading period", { series: series(whole({ start: spring.start, end: autumn.end }, -1)) }],
    ["a month", { series: series(steps({ start: zone.startOf("2024-10-01"), end: zone.startOf("2024-11-01") }, 1)) }],
    ["a community's consumer", { community: "EC1", series: series(steps(autumn, 1), "consumption", CONSUMER) }],
    ["a community's producer", { series: series(steps(spring, 1), "generation", ["measured", "surplus"]) }],
    ["two kinds of interval", { series: [...RECORD.series, ...series(whole(autumn, 5), "generation")] }],
    ["ids of other schemes", { sender: "Sun & <Wind>", receiver: "R".repeat(35), messageId: "2024-10-27/x y" }],
    ["a market in another zone", { zone: lisbon, series: series(whole(lisbon.day("2024-01-15"), 5)) }],
  ])("fits the schema with %s", async (_, changes) => {
    expect(await faultsOf(writeConsumptionRecord({ ...RECORD, ...changes }))).toEqual([]);
  });

  it("would not fit with a stamp in UTC", async () => {
    const xml = writeConsumptionRecord(RECORD).replace("+02:00</DTF>", "Z</DTF>");
    expect((await faultsOf(xml)).join()).toContain("DTF");
  });
});
