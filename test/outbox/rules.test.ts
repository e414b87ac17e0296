import fc from "fast-check";
import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { Parcels } from "../../domain/message-files/parcels.ts";
import { Backlog } from "../../domain/messages/backlog.ts";
import { customerValues } from "../../domain/messages/customer-values.ts";
import { routeReadings } from "../../domain/messages/reading-records.ts";
import { routeValues } from "../../domain/messages/routing.ts";
import { addDays, datesBetween, dayNumber } from "../../domain/time/local-date.ts";
import { Zone } from "../../domain/time/zone.ts";

const zone = Zone.named("Europe/Vienna");
const FIRST = "2024-09-01";
const RULES = { today: "2024-09-30", masterDataMark: "m", controlAreaOperators: [], zone };
const ROW = {
  meteringPoint: "P",
  direction: "consumption",
  validFrom: "2024-01-01",
  gridOperator: "G",
  metering: "daily",
};
const OWED = { meteringPoint: "P", direction: "consumption", of: "energy" };

const delivered = (contents) =>
  contents.map((content, position) => {
    const delivery = { tag: `t${position}`, sender: "G", byOperator: false, receivedAt: `${position}`, sequence: "" };
    return { delivery, position, content };
  });
const pointWith = ({ rows = [{ ...ROW, supplier: "S" }], readings = [], blocks = [] }) => ({
  meteringPoint: "P",
  rows: delivered(rows),
  memberships: [],
  readings: delivered(readings.map((reading) => ({ ...OWED, status: "initial", quality: 0, ...reading }))),
  blocks: delivered(blocks),
});
const datesOf = (parts) => parts.flatMap(({ from, to }) => datesBetween(from, to));

describe("routing", () => {
  const days = fc
    .tuple(fc.nat(29), fc.nat(29))
    .map((ends) => ({ from: addDays(FIRST, Math.min(...ends)), to: addDays(FIRST, Math.max(...ends) + 1) }));
  const holder = fc.record({ days, supplier: fc.constantFrom("S1", "S2", "S3"), dailyDelivery: fc.boolean() });

  it("gives each new day to its holder or keeps it, exactly once", () => {
    const holders = fc.uniqueArray(holder, { maxLength: 5, selector: (one) => one.days.from });
    const property = fc.property(holders, fc.array(days, { minLength: 1, maxLength: 4 }), (all, arrived) => {
      const rows = all.map(({ days: { from, to }, ...rest }) => ({ ...ROW, ...rest, validFrom: from, validTo: to }));
      const backlog = new Backlog();
      for (const one of arrived) backlog.add({ ...OWED, ...one });
      const { consignments, kept } = routeValues(pointWith({ rows }), backlog.parts().flat(), RULES);
      expect(datesOf([...consignments, ...kept]).sort()).toEqual([...new Set(datesOf(arrived))].sort());
      for (const consignment of consignments) {
        for (const date of datesOf([consignment])) {
          const inForce = rows.findLast(({ validFrom, validTo }) => validFrom <= date && date < validTo);
          expect(inForce).toMatchObject({ supplier: consignment.receiver, dailyDelivery: true });
        }
      }
    });
    fc.assert(property, { seed: 6, numRuns: 200 });
  });

  it("keeps a plant's days until there is a control area operator", () => {
    const point = pointWith({ rows: [{ ...ROW, supplier: "S", dailyDelivery: true, scheduledPlant: true }] });
    const { kept } = routeValues(point, [{ ...OWED, from: FIRST, to: "2024-09-02" }], RULES);
    const later = routeValues(point, kept, { ...RULES, controlAreaOperators: ["AREA"] });
    expect([later.consignments.map(({ receiver }) => receiver), later.kept]).toEqual([["AREA"], []]);
  });
});

describe("a reading", () => {
  const read = { readingId: "R1", from: FIRST, to: "2024-09-11", milliWh: 5e6 };
  const routed = (readings, days) =>
    routeReadings(pointWith({ readings }), [{ ...OWED, of: "reading", tag: "t1", ...days }], RULES).records;

  it("that is cancelled is reported as such", () => {
    const records = routed([read, { ...read, status: "cancelled" }], { from: read.from, to: read.to });
    expect(records.at(-1)).toMatchObject({ receiver: "S", from: FIRST, note: expect.stringContaining("cancelled") });
    expect(records.flatMap(({ series }) => series.flatMap(({ values }) => values))).toEqual([]);
  });

  it("that is rectified without a start goes out with the days that it takes over", () => {
    const records = routed([read, { to: read.to, status: "rectified", milliWh: 7e6 }], { from: read.to, to: read.to });
    expect(records).toMatchObject([{ from: FIRST, to: read.to, series: [{ values: [{ milliWh: 7e6 }] }] }]);
  });

  it("is not exported on top of a later daily value", () => {
    const block = {
      key: { kind: "energy", direction: "consumption" },
      step: "day",
      first: dayNumber(FIRST),
      stamp: {},
    };
    const blocks = [{ ...block, values: Float64Array.of(2e6), quality: Uint8Array.of(0) }];
    const [{ values }] = customerValues(pointWith({ readings: [read], blocks }), read, zone, undefined);
    expect(values.map(({ milliWh }) => milliWh)).toEqual([2e6, ...Array(9).fill(5e5)]);
  });
});

describe("parcels", () => {
  it("are split before a zip has too many members, and give each member its own name", () => {
    const parcels = new Parcels({ batch: "b", date: FIRST, createdAt: 0, zone });
    const series = [
      { measure: "measured", direction: "consumption", values: [{ ...zone.day(FIRST), milliWh: 1, quality: 0 }] },
    ];
    const ids = ["A:1", "a_1", ...Array.from({ length: 4_999 }, (_, index) => `P-${index}`)];
    for (const meteringPoint of ids)
      parcels.add({
        sender: "G",
        receiver: "S",
        meteringPoint,
        direction: "consumption",
        from: FIRST,
        to: FIRST,
        series,
      });
    const members = parcels.close().map(({ content }) => Object.keys(unzipSync(content)));
    expect(members.map((names) => new Set(names.map((name) => name.toLowerCase())).size)).toEqual([5_001, 2]);
  });
});
