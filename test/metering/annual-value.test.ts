import { describe, expect, it } from "vitest";
import { Edition } from "../../domain/editions.ts";
import { annualKwh, takesEffectOn } from "../../domain/metering/annual-value.ts";
import { AUSTRIA } from "../profiles/tables.ts";
import { deliver, delivery, KWH } from "../series/deliveries.ts";
import { ANNUAL, meter, REGISTERED, reading, row } from "./points.ts";

const master = (kwh, validFrom = "2020-01-01", validTo = undefined) =>
  row({ ...ANNUAL, annualWh: kwh && kwh * 1000, validFrom, validTo });
const received = (date, ...contents) => deliver(delivery(date), ...contents);
const registered = deliver(REGISTERED, master(4000));
const october = (readings, rows = registered, month = "2024-10", edition = Edition.CURRENT) =>
  meter(month, { rows, readings }, { annualValue: "pro_rata", edition });
const kwhOf = ({ stretches }) => stretches.map(({ annualValue }) => annualValue && annualValue.wh / 1000);

/** 100 days, which give 3,650 kWh a year. */
const SPRING = reading("2024-01-01", "2024-04-10", 1000, { readingId: "1" });

describe("an annual value", () => {
  it("is 6,083 kWh pro rata for 5,000 kWh in 300 days, and 6,090 kWh by synthesis over a standard 821 kWh", () => {
    expect(annualKwh("pro_rata", 5000 * KWH, 300, () => 821e12)).toBe(6083);
    expect(annualKwh("synthesis", 5000 * KWH, 300, () => 821e12)).toBe(6090);
  });

  it("rounds an exact half up", () => {
    expect(annualKwh("pro_rata", 4_100_000, 73, () => 0)).toBe(21);
  });

  it("by synthesis equals the energy of a whole calendar year, leap year or not", () => {
    const readings = received("2025-01-05", reading("2024-01-01", "2025-01-01", 3333));
    expect(kwhOf(meter("2025-02", { rows: registered, readings }))).toEqual([3333]);
  });

  it.each([
    ["2024-07-15", "2024-08-01"],
    ["2024-07-28", "2024-09-01"],
    ["2024-09-20", "2024-10-01"],
    ["2024-09-21", "2024-11-01"],
    ["2024-12-18", "2025-01-01"],
    ["2024-12-19", "2025-02-01"],
  ])("that arrives on %s takes effect on %s, after 7 working days' notice", (arrival, effect) => {
    expect(takesEffectOn(arrival, AUSTRIA)).toBe(effect);
  });

  it("is not used before it takes effect", () => {
    expect(kwhOf(october(received("2024-09-20", SPRING)))).toEqual([3650]);
    expect(kwhOf(october(received("2024-09-23", SPRING)))).toEqual([4000]);
  });

  it("joins adjoining earlier readings until they span 365 days", () => {
    const [latest, adjoining] = [reading("2024-01-01", "2024-04-10", 100), reading("2023-04-11", "2024-01-01", 900)];
    const [surplus, apart] = [reading("2023-01-01", "2023-04-11", 77_777), reading("2023-04-11", "2023-12-31", 900)];
    expect(kwhOf(october(received("2024-05-02", latest, surplus, adjoining)))).toEqual([1000]);
    expect(kwhOf(october(received("2024-05-02", latest, apart)))).toEqual([365]);
  });

  it("that is negative is listed, and the one before it stays", () => {
    const point = october([
      ...received("2024-05-02", SPRING),
      ...received("2024-07-02", reading("2024-04-10", "2024-07-01", -2000)),
    ]);
    expect(kwhOf(point)).toEqual([3650]);
    expect(point.findings.map(({ kind }) => kind)).toEqual(["negative_annual_value"]);
  });

  it("loses a withdrawn reading at once, while its rectification needs notice", () => {
    const rectification = { ...SPRING, readingId: "2", status: "rectified", from: undefined, milliWh: 2000 * KWH };
    const readings = [
      ...received("2024-05-02", SPRING),
      ...received("2024-09-28", { ...SPRING, status: "cancelled" }, rectification),
    ];
    expect(kwhOf(october(readings))).toEqual([4000]);
    expect(kwhOf(october(readings, registered, "2024-11"))).toEqual([7300]);
  });

  it("that is missing counts as zero and is listed", () => {
    expect(october([], deliver(REGISTERED, master(undefined))).findings).toMatchObject([{ kind: "no_annual_value" }]);
  });
});

describe("beside a derived value that took effect on 1 June", () => {
  it.each([
    ["a switch that repeats annual_kwh does not set it", master(4000, "2024-10-08"), [3650, 3650]],
    ["a switch that omits it does not set it", master(undefined, "2024-10-08"), [3650, 3650]],
    ["a row that changes it sets it from its valid_from", master(5000, "2024-10-01"), [5000]],
    ["a change from the same day stands", master(5000, "2024-06-01"), [5000]],
    ["a change from an earlier day does not", master(5000, "2024-05-31"), [3650]],
    ["a row that resumes after another does not set it again", master(5000, "2024-07-01", "2024-10-01"), [3650]],
  ])("%s", (_, newRow, expected) => {
    expect(kwhOf(october(received("2024-05-02", SPRING), [...registered, ...received("2024-10-20", newRow)]))).toEqual(
      expected,
    );
  });
});

describe("a row without annual_kwh", () => {
  it("keeps the value of the row that it follows or replaces", () => {
    const withRow = (newRow) => kwhOf(october([], [...registered, ...received("2024-10-20", newRow)]));
    expect(withRow(master(undefined, "2024-10-08"))).toEqual([4000, 4000]);
    expect(withRow(master(undefined, "2020-01-01", "2024-10-08"))).toEqual([4000]);
  });

  it("takes none from a later row of its file, in whichever line that stands", () => {
    const rows = [master(undefined), master(5000, "2024-10-08")];
    for (const lines of [rows, rows.toReversed()])
      expect(kwhOf(october([], deliver(REGISTERED, ...lines)))).toEqual([undefined, 5000]);
  });
});

describe("a value that master data changes within a month", () => {
  const changed = (more = {}) => [...registered, ...received("2024-10-20", { ...master(5000, "2024-10-15"), ...more })];

  it("applies from the next first", () => {
    expect(kwhOf(october([], changed()))).toEqual([4000, 4000]);
    expect(kwhOf(october([], changed(), "2024-11"))).toEqual([5000]);
  });

  it("applied from its day in edition 1", () => {
    expect(kwhOf(october([], changed(), "2024-10", new Edition(1)))).toEqual([4000, 5000]);
  });

  it("applies at once in another grid, after a break, and where there was none", () => {
    const following = (first) => deliver(REGISTERED, first, master(5000, "2024-10-15"));
    expect(kwhOf(october([], changed({ gridOperator: "OTHER" })))).toEqual([4000, 5000]);
    expect(kwhOf(october([], following(master(4000, "2020-01-01", "2024-10-10"))))).toEqual([4000, 5000]);
    expect(kwhOf(october([], following(master(undefined))))).toEqual([undefined, 5000]);
  });
});
