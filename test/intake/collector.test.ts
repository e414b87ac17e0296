import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { readDelivery } from "../../domain/formats/read-delivery.ts";
import { Collector } from "../../domain/intake/collector.ts";
import { LIMITS } from "../../domain/intake/limits.ts";
import { Problems } from "../../domain/intake/problems.ts";
import { fileOfBytes } from "../../domain/intake/source-file.ts";
import { overlay } from "../../domain/series/layers.ts";
import { reading, row } from "../metering/points.ts";
import { at, deliver, delivery, SEEDED, sum, VIENNA } from "../series/deliveries.ts";
import { readWith } from "../support/reading.ts";

const ENERGY = { kind: "energy", meteringPoint: "P1", direction: "consumption" };
const collect = (write) => readWith(async (_, { sink }) => write(sink), Buffer.alloc(0));
const messages = (problems) => problems.map(({ message }) => message).join("; ");

const intervals = (key, ...rows) =>
  collect((sink) => {
    for (const [index, [start, end, value]] of rows.entries())
      sink.series(key, {}).add(at(start), at(end), value, 0, index + 2);
  });
const records = (...all) =>
  collect((sink) => {
    for (const [index, record] of all.entries()) sink.record(record, { line: index + 2 });
  });

describe("an interval", () => {
  const HOUR = ["2024-10-31T23:30+01:00", "2024-11-01T00:30+01:00"];

  it("is split evenly and cut at the local month's end, while a price repeats", async () => {
    const valuesOf = ({ blocks }) => blocks.map(({ month, values }) => [month, ...values]);
    expect(valuesOf(await intervals(ENERGY, [...HOUR, 10]))).toEqual([
      ["2024-10", 3, 2],
      ["2024-11", 3, 2],
    ]);
    expect(valuesOf(await intervals({ kind: "price", price: "imbalance" }, [...HOUR, -10]))).toEqual([
      ["2024-10", -10, -10],
      ["2024-11", -10, -10],
    ]);
  });

  it("stays a day if it is one of 23 or 25 hours, and becomes a reading if it is longer", async () => {
    const { blocks, records, series } = await intervals(
      ENERGY,
      ["2024-03-31T00:00+01:00", "2024-04-01T00:00+02:00", 1],
      ["2024-04-01T00:00+02:00", "2024-10-27T00:00+02:00", 2],
      ["2024-10-27T00:00+02:00", "2024-10-28T00:00+01:00", 4],
    );
    expect(blocks.map(({ step, values }) => [step, ...values])).toEqual([
      ["day", 1],
      ["day", 4],
    ]);
    expect(records).toMatchObject([{ reading: { from: "2024-04-01", to: "2024-10-27", milliWh: 2 } }]);
    expect(series).toMatchObject([
      { count: 3, total: "0.000007", start: "2024-03-30T23:00:00Z", end: "2024-10-27T23:00:00Z" },
    ]);
  });

  it("that is repeated counts once if its value is the same, and rejects the file if not", async () => {
    const same = await intervals(ENERGY, [...HOUR, 8], [...HOUR, 8]);
    expect([same.errors, same.series[0].total]).toEqual([[], "0.000008"]);
    const different = await intervals(ENERGY, [...HOUR, 8], [...HOUR, 12]);
    expect([different.errors, different.blocks]).toMatchObject([[{ line: 3, value: "2024-10-31T22:30:00Z" }], []]);
  });

  it.each([
    [HOUR[1], HOUR[0], 1, "does not end after its start"],
    ["1970-01-01T00:00Z", HOUR[0], 1, "out of range"],
    [...HOUR, 2e15, "too large"],
  ])("from %s to %s with %d is refused", async (start, end, value, message) => {
    expect(messages((await intervals(ENERGY, [start, end, value])).errors)).toContain(message);
  });

  it("is stored and counted the same in any order, however little may be held in memory", async () => {
    const first = VIENNA.month("2024-10").end - 500;
    const isStored = async (offsets, mostBytes) => {
      const [blocks, problems] = [[], new Problems("file")];
      const limits = { relaxedBytes: 0, crowdedBytes: mostBytes / 2, mostBytes, mostRecords: 1 };
      const sink = new Collector(VIENNA, problems, async (batch) => blocks.push(...batch.blocks), { limits });
      const expected = new Float64Array(1000).fill(Number.NaN);
      for (const offset of offsets) {
        sink.series(ENERGY, {}).add(first + offset, first + offset + 1, offset, 0, 1);
        expected[offset] = offset;
        await sink.drain();
      }
      await sink.finish();
      expect(overlay(deliver(delivery("2024-12-01"), ...blocks), first, 1000).values).toEqual(expected);
      expect(sink.summary.series()).toMatchObject([{ count: offsets.length, total: String(sum(offsets) / 1e6) }]);
    };
    const offsets = fc.uniqueArray(fc.integer({ min: 1, max: 999 }), { minLength: 1, maxLength: 40 });
    await fc.assert(fc.asyncProperty(offsets, fc.constantFrom(0, 3000, 1e9), isStored), SEEDED);
  });
});

describe("a file of many meters", () => {
  it.each([
    [24_999, 0],
    [25_002, 2],
  ])("with %d series says %d times that they are many", async (meters, times) => {
    const rows = Array.from({ length: meters }, (_, meter) => `P${meter},consumption,2024-10-01T00:00:00Z,1\n`);
    const file = fileOfBytes("wide.csv", `metering_point,direction,start,kwh\n${rows.join("")}`);
    const onManySeries = vi.fn();
    const { summary } = await readDelivery(file, { zone: VIENNA, onManySeries });
    expect(summary.counts()).toEqual({ series: meters, values: meters });
    expect(onManySeries).toHaveBeenCalledTimes(times);
  });

  it("counts an interval once if a later document rectifies it, however many batches lie between the two", async () => {
    const { start } = VIENNA.month("2024-10");
    const { series } = await collect((sink) => {
      for (const kwh of [1, 2]) {
        sink.document({ createdAt: kwh });
        for (let meter = 0; meter < 1_201; meter++)
          sink.series({ ...ENERGY, meteringPoint: `P${meter}` }, {}).add(start, start + 1, kwh * 1e6, 0, 1);
      }
    });
    expect(series.map(({ count, total }) => [count, total])).toEqual(Array(1_201).fill([1, "2"]));
  });

  it("keeps each value exact, whether its neighbours in memory are small or large", async () => {
    const { start } = VIENNA.month("2024-10");
    const edges = [0, 1, -1, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 32, 1e15];
    const isKept = async (valuesOfMeters) => {
      const { blocks } = await collect((sink) => {
        for (const [meter, values] of valuesOfMeters.entries()) {
          const writer = sink.series({ ...ENERGY, meteringPoint: `P${meter}` }, {});
          for (const [offset, value] of values.entries())
            writer.add(start + offset, start + offset + 1, value, offset % 3, 1);
        }
      });
      expect(blocks.map(({ values }) => [...values])).toEqual(valuesOfMeters);
      expect(blocks.map(({ quality }) => [...quality])).toEqual(
        valuesOfMeters.map((values) => values.map((_, offset) => offset % 3)),
      );
    };
    const value = fc.oneof(
      { arbitrary: fc.nat(5_000), weight: 200 },
      { arbitrary: fc.constantFrom(...edges), weight: 1 },
    );
    const meters = fc.array(fc.array(value, { minLength: 1, maxLength: 250, size: "max" }), {
      minLength: 1,
      maxLength: 60,
      size: "max",
    });
    await fc.assert(fc.asyncProperty(meters, isKept), { ...SEEDED, numRuns: 20, examples: [[[[7], edges]]] });
  });

  it("is refused if the gaps between its values come to more than one invocation can store", async () => {
    const usual = LIMITS.storedCellsPerFile;
    const on = (day) => [`2024-01-${day}T00:00Z`, `2024-01-${day}T00:15Z`, 1];
    try {
      LIMITS.storedCellsPerFile = 97;
      expect((await intervals(ENERGY, on("09"), on("10"))).errors).toEqual([]);
      expect(messages((await intervals(ENERGY, on("09"), on("11"))).errors)).toBe(
        "the file holds more than 97 values and gaps between them",
      );
    } finally {
      LIMITS.storedCellsPerFile = usual;
    }
  });

  it("that is sorted by time is stored in blocks of a day or more, however crowded memory is", async () => {
    const [blocks, { start }] = [[], VIENNA.month("2024-10")];
    const limits = { relaxedBytes: 0, crowdedBytes: 0, mostBytes: 1e9, mostRecords: 1 };
    const sink = new Collector(VIENNA, new Problems("file"), async (batch) => blocks.push(...batch.blocks), { limits });
    for (let offset = 0; offset < 300; offset++) {
      for (const meteringPoint of ["P1", "P2", "P3"]) {
        sink.series({ ...ENERGY, meteringPoint }, {}).add(start + offset, start + offset + 1, 1, 0, 1);
        await sink.drain();
      }
    }
    const lengths = blocks.map(({ values }) => values.length);
    await sink.finish();
    expect(lengths.length).toBeGreaterThan(0);
    expect(Math.min(...lengths)).toBeGreaterThanOrEqual(92);
    expect(sink.summary.counts()).toEqual({ series: 3, values: 900 });
  });

  it("is refused if it makes more blocks than one invocation can store", async () => {
    const usual = LIMITS.blocksPerFile;
    const months = ["01", "02", "03"].map((month) => [`2024-${month}-09T00:00Z`, `2024-${month}-09T00:15Z`, 1]);
    try {
      LIMITS.blocksPerFile = 2;
      expect((await intervals(ENERGY, ...months.slice(1))).errors).toEqual([]);
      expect(messages((await intervals(ENERGY, ...months)).errors)).toBe("the file holds more than 2 months of series");
    } finally {
      LIMITS.blocksPerFile = usual;
    }
  });
});

describe("a record", () => {
  const point = (more) => ({ type: "meteringPoint", row: row(more) });
  const party = { type: "party", party: { id: "A" } };

  it("that repeats a valid_from within its file is taken, and the receipt says that it replaces the other", async () => {
    const { errors, warnings, records: stored } = await records(point(), point({ validTo: "2024-01-01" }));
    expect([errors, stored.length]).toEqual([[], 2]);
    expect(messages(warnings)).toContain("first on line 2; the later row replaces the earlier one whole");
  });

  it("with a failed check digit is taken with one warning", async () => {
    const { errors, warnings } = await records(
      ...["P1", "P2"].map((meteringPoint) => point({ meteringPoint, supplier: "5425032560005" })),
    );
    expect([errors, warnings]).toMatchObject([[], [{ line: 2, field: "supplier" }]]);
  });

  it.each([
    ["party A is given twice, first on line 2", party, party],
    ["ends before it starts", point({ validTo: "2019-01-01" })],
    ["not a usable id", point({ supplier: "5,41449E+12" })],
    ["the reading ends before it starts", { type: "reading", reading: reading("2024-02-01", "2024-01-01", 1) }],
  ])("is refused: %s", async (message, ...all) => {
    expect(messages((await records(...all)).errors)).toBe(message);
  });

  it("that its own file withdraws is not in the file's total", async () => {
    const one = (status, readingId, kwh) => ({
      type: "reading",
      reading: reading("2024-01-01", "2024-02-01", kwh, { status, readingId }),
    });
    const { series } = await records(one("cancelled", "1", 5), one("initial", "1", 5), one("rectified", "2", 7));
    expect(series).toMatchObject([{ count: 1, total: "7" }]);
  });
});
