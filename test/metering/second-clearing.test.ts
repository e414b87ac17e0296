import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { applyVariant } from "../../domain/metering/reading-spread.ts";
import { addDays, daysBetween, monthsThrough } from "../../domain/time/local-date.ts";
import { bookOf, PROFILES } from "../profiles/tables.ts";
import { cells, deliver, delivery, inKwh, KWH, SEEDED, sum, VIENNA } from "../series/deliveries.ts";
import { ANNUAL, meter, REGISTERED, reading, row } from "./points.ts";

const FILE = delivery("2025-12-01");

/** `["01-15", 30, "02-10"]` is 30 kWh between two dates of 2023. Every day weighs the same. */
function rearranged(variant, chain) {
  const periods = [];
  for (let index = 1; index < chain.length; index += 2) {
    periods.push({ from: `2023-${chain[index - 1]}`, milliWh: chain[index], to: `2023-${chain[index + 1]}` });
  }
  const spreads = applyVariant(variant, periods, daysBetween, () => undefined);
  return [spreads[0].from.slice(5), ...spreads.flatMap(({ milliWh, to }) => [milliWh, to.slice(5)])];
}

const readEnergy = ({ stretches }) =>
  sum(
    stretches.flatMap(({ energy, firstDay, endDay }) =>
      [...(energy?.values.subarray(firstDay, endDay) ?? [])].map((value) => value || 0),
    ),
  );

describe("variant a", () => {
  const rows = deliver(REGISTERED, row({ ...ANNUAL, annualWh: 4_000_000 }));
  const readings = deliver(FILE, reading("2024-02-07", "2024-10-20", 900));

  it("spreads a reading by profile over its days, and leaves the others to the annual value", () => {
    const [{ energy, annualValue }] = meter("2024-10", { rows, readings }, { variant: "a" }).stretches;
    const share =
      PROFILES.energy("SHOP", "2024-10-19", "2024-10-20") / PROFILES.energy("SHOP", "2024-02-07", "2024-10-20");
    expect(inKwh(energy.values.subarray(18, 20))).toEqual([expect.closeTo(900 * share, 5), null]);
    expect(annualValue.wh).toBe(4_000_000);
  });

  it("has no effect on the first clearing", () => {
    expect(meter("2024-10", { rows, readings }).stretches[0].energy).toBeUndefined();
  });

  it.each([
    ["a", reading("2024-01-01", "2024-09-29", 5)],
    [
      "b",
      reading("2024-12-10", "2025-06-01", 5),
      reading("2025-06-01", "2025-06-10", 5),
      reading("2025-06-10", "2025-09-01", 5),
    ],
  ])("and %s need no profile for readings that miss the month", (variant, ...elsewhere) => {
    const [profiles, october] = [bookOf(), VIENNA.month("2024-10")];
    profiles.addDated(
      "SHOP",
      october,
      deliver(FILE, cells(october.start, new Array(october.length).fill(1))),
      undefined,
      true,
    );
    const readings = deliver(FILE, reading("2024-10-01", "2024-11-01", 31), ...elsewhere);
    expect(readEnergy(meter("2024-10", { rows, readings }, { variant, profiles }))).toBe(31 * KWH);
  });
});

describe("variant b", () => {
  it.each([
    [
      "holds the earlier factor to the end of the reading's month",
      ["01-01", 200, "01-21", 500, "04-01"],
      ["01-01", 200, "01-21", 110, "02-01", 390, "04-01"],
    ],
    [
      "holds the factor that was in effect",
      ["01-01", 200, "01-21", 490, "02-20", 500, "04-01"],
      ["01-01", 200, "01-21", 110, "02-01", 380, "02-20", 180, "03-01", 320, "04-01"],
    ],
    [
      "does not shift a reading on the 1st",
      ["01-01", 200, "02-01", 500, "04-01"],
      ["01-01", 200, "02-01", 500, "04-01"],
    ],
    [
      "joins a period that ends within the month to the next",
      ["01-01", 200, "01-21", 7, "01-25", 500, "04-01"],
      ["01-01", 200, "01-21", 110, "02-01", 397, "04-01"],
    ],
    ["leaves it if there is no next", ["01-01", 200, "01-21", 7, "01-25"], ["01-01", 200, "01-21", 7, "01-25"]],
  ])("%s", (_, read, expected) => {
    expect(rearranged("b", read)).toEqual(expected);
  });
});

describe("variant c", () => {
  it.each([
    ["moves each date back to the 1st", ["01-15", 100, "03-20", 200, "06-02"], ["01-01", 100, "03-01", 200, "06-01"]],
    [
      "joins a period that vanishes to the next",
      ["01-15", 100, "03-05", 7, "03-20", 200, "06-02"],
      ["01-01", 100, "03-01", 207, "06-01"],
    ],
    ["or else to the one before", ["01-15", 100, "03-05", 7, "03-20"], ["01-01", 107, "03-01"]],
    ["and leaves it if it is alone", ["03-05", 7, "03-20"], ["03-05", 7, "03-20"]],
  ])("%s", (_, read, expected) => {
    expect(rearranged("c", read)).toEqual(expected);
  });

  const october = (from, ...rows) =>
    readEnergy(
      meter(
        "2024-10",
        { rows: deliver(REGISTERED, ...rows), readings: deliver(FILE, reading(from, "2024-11-20", 900)) },
        { variant: "c" },
      ),
    );

  it("moves no energy to days before the point was metered annually", () => {
    expect(october("2024-10-10", row({ ...ANNUAL, validFrom: "2024-10-10" }))).toBe(900 * KWH);
    expect(october("2024-10-10", row(), row({ ...ANNUAL, validFrom: "2024-10-10" }))).toBe(900 * KWH);
  });

  it("moves a date from before the point's master data like any other", () => {
    expect(october("2024-02-07", row({ ...ANNUAL, validFrom: "2024-10-01" }))).toBe(october("2024-02-01", row(ANNUAL)));
  });
});

it.each(["a", "b", "c"])("variant %s conserves the energy read over consecutive months, across a switch", (variant) => {
  const period = fc.record({
    gap: fc.constantFrom(0, 0, 0, 3, 35),
    length: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 100 })),
    kwh: fc.integer({ min: -50, max: 5000 }),
  });
  const conserves = (entry, switchAfter, periods) => {
    const validFrom = addDays("2024-01-01", entry);
    let date = validFrom;
    const readings = periods.map(({ gap, length, kwh }) => {
      const from = addDays(date, gap);
      date = addDays(from, length);
      return reading(from, date, kwh);
    });
    const switched = row({ ...ANNUAL, profile: "FLAT", supplier: "NEXT", validFrom: addDays(validFrom, switchAfter) });
    const data = {
      rows: deliver(REGISTERED, row({ ...ANNUAL, validFrom }), switched),
      readings: deliver(FILE, ...readings),
    };
    const months = monthsThrough("2024-01", date.slice(0, 7)).map((month) =>
      readEnergy(meter(month, data, { variant })),
    );
    expect(sum(months)).toBe(sum(periods.map(({ kwh }) => kwh)) * KWH);
  };
  fc.assert(fc.property(fc.nat(90), fc.nat(200), fc.array(period, { minLength: 1, maxLength: 6 }), conserves), {
    ...SEEDED,
    numRuns: 120,
  });
});

it("a reading keeps the variant that its own grid had when it was first spread", () => {
  const rows = deliver(REGISTERED, row(ANNUAL));
  const readings = deliver(delivery("2024-04-02"), reading("2024-01-01", "2024-04-01", 700));
  const variantAfter = (byGrid) => {
    const earlierSpreadings = [{ month: "2024-01", variant: "a", byGrid, pinnedAt: "2025-04-01T00:00:00Z" }];
    return meter("2024-02", { rows, readings }, { variant: "b", earlierSpreadings }).stretches[0].variantOn(
      "2024-02-01",
    );
  };
  expect([variantAfter({ GRID: "c" }), variantAfter({ OTHER: "c" })]).toEqual(["c", "a"]);
});
