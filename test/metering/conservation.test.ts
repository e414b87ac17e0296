import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Edition } from "../../domain/editions.ts";
import { addDays, datesBetween, monthsThrough } from "../../domain/time/local-date.ts";
import { deliver, delivery, KWH, SEEDED, sum, VIENNA } from "../series/deliveries.ts";
import { ANNUAL, days, meter, REGISTERED, reading, row } from "./points.ts";

const FILE = delivery("2025-06-01");
const PINNED = "2025-07-01T00:00:00.000Z";
const FIRST_EDITION = { edition: new Edition(1) };

/** Per day of the month that the point is held: the milliWh that readings put there, or NaN if the day is filled in. */
function readByDay(month, data, options) {
  const { days } = VIENNA.month(month);
  return meter(month, data, options).stretches.flatMap(({ row, energy, firstDay, endDay }) =>
    days.slice(firstDay, endDay).map(({ date, offset, length }, index) => {
      const isFine = row.content.metering === "quarter_hour";
      const [from, to] = isFine ? [offset, offset + length] : [firstDay + index, firstDay + index + 1];
      const isRead = energy && (energy.quality[from] & 0x7f) === 0;
      return { date, milliWh: isRead ? sum(energy.values.subarray(from, to)) : Number.NaN };
    }),
  );
}

const kwhIn = (month, data, options) => sum(readByDay(month, data, options).map(({ milliWh }) => milliWh || 0)) / KWH;

describe("under variant c, the days from which a final reading's energy has moved", () => {
  const data = {
    rows: deliver(REGISTERED, row({ ...ANNUAL, annualWh: 9e6, validFrom: "2024-09-01", validTo: "2024-10-21" })),
    readings: deliver(FILE, reading("2024-09-01", "2024-10-21", 1200)),
  };
  const october = (more) => readByDay("2024-10", data, { variant: "c", ...more }).map(({ milliWh }) => milliWh);

  it("have none", () => {
    expect([kwhIn("2024-09", data, { variant: "c" }), october()]).toEqual([1200, new Array(20).fill(0)]);
  });

  it("took the annual value in edition 1", () => {
    expect(october(FIRST_EDITION)).toEqual(new Array(20).fill(Number.NaN));
  });
});

describe("when the variant changes", () => {
  const flat = row({ ...ANNUAL, profile: "FLAT", validFrom: "2024-01-01" });
  const data = {
    rows: deliver(REGISTERED, flat),
    readings: deliver(FILE, reading("2024-01-01", "2024-02-11", 410), reading("2024-02-11", "2024-03-11", 290)),
  };
  const following = (pinnedAt) => ({ variant: "c", earlierSpreadings: [{ month: "2024-01", variant: "a", pinnedAt }] });

  it("a reading that has been spread keeps its own, and the next takes the new one", () => {
    expect(["2024-02", "2024-03"].map((month) => kwhIn(month, data, following(PINNED)))).toEqual([100 + 290, 0]);
  });

  it("a reading that came after the earlier clearing is not bound by it", () => {
    expect(kwhIn("2024-02", data, following("2025-05-01T00:00:00.000Z"))).toBe(290);
  });

  it("edition 1 took the new one for all", () => {
    expect(kwhIn("2024-02", data, { ...following(PINNED), ...FIRST_EDITION })).toBe(290);
  });
});

const length = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 70 }));
const history = fc.record({
  entry: fc.nat(45),
  readings: fc.array(
    fc.record({ gap: fc.constantFrom(0, 0, 0, 3, 35), length, kwh: fc.integer({ min: -50, max: 5000 }) }),
    { minLength: 1, maxLength: 5 },
  ),
  changes: fc.array(
    fc.record({
      after: length,
      metering: fc.constantFrom("annual", "annual", "annual", "daily", "quarter_hour"),
      profile: fc.constantFrom("SHOP", "FLAT"),
      supplier: fc.constantFrom("ONE", "TWO"),
      gridOperator: fc.constantFrom("GRID", "GRID", "OTHER"),
    }),
    { maxLength: 3 },
  ),
  staysFor: fc.constantFrom(0, 0, 4, 40),
  clearings: fc.infiniteStream(fc.record({ variant: fc.constantFrom("a", "b", "c"), turn: fc.nat(3) })),
});

it("clears read energy exactly once, whatever the master data, the variants and the order of the months", () => {
  const isClearedOnce = ({ entry, readings, changes, staysFor, clearings }) => {
    const begin = addDays("2024-01-01", entry);
    let end = begin;
    const periods = readings.map(({ gap, length, kwh }) => {
      const from = addDays(end, gap);
      end = addDays(from, length);
      return reading(from, end, kwh);
    });
    const validTo = addDays(end, staysFor);
    let validFrom = begin;
    const rows = [{ ...ANNUAL, after: 0 }, ...changes].flatMap(({ after, ...terms }) => {
      validFrom = addDays(validFrom, after);
      return validFrom < validTo ? [row({ ...terms, annualWh: 7e6, validFrom, validTo })] : [];
    });
    // A single day's energy arrives as a daily value.
    const isDay = ({ from, to }) => addDays(from, 1) === to && rows.length === 1;
    const data = {
      rows: deliver(REGISTERED, ...rows),
      readings: deliver(FILE, ...periods.filter((period) => !isDay(period))),
      blocks: deliver(FILE, ...periods.filter(isDay).map(({ from, milliWh }) => days(from, [milliWh / KWH]))),
    };
    const months = monthsThrough("2024-01", validTo.slice(0, 7))
      .map((month) => ({ month, pinnedAt: PINNED, ...clearings.next().value }))
      .sort((left, right) => left.turn - right.turn);
    const cleared = months.flatMap(({ month, variant }, index) =>
      readByDay(month, data, { variant, earlierSpreadings: months.slice(0, index) }),
    );

    expect(sum(cleared.map(({ milliWh }) => milliWh || 0))).toBe(sum(periods.map(({ milliWh }) => milliWh)));
    const covered = new Set(periods.flatMap(({ from, to }) => datesBetween(from, to)));
    expect(cleared.filter(({ date, milliWh }) => covered.has(date) && Number.isNaN(milliWh))).toEqual([]);
  };
  fc.assert(fc.property(history, isClearedOnce), { ...SEEDED, numRuns: 150 });
});
