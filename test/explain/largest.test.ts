import fc from "fast-check";
import { expect, test } from "vitest";
import { energyOnly, sumOfAll } from "../../domain/explain/energy-and-money.ts";
import { Largest } from "../../domain/explain/largest.ts";
import { changesByDelivery } from "../../domain/explain/replay.ts";
import { formatKwh } from "../../domain/numbers/energy.ts";

const SEEDED = { seed: 7 };

test("the largest parts are those that a full sort gives, and the rest is all others", () => {
  const property = fc.property(
    fc.array(fc.integer({ min: -9, max: 9 }), { size: "medium" }),
    fc.integer({ min: 1, max: 6 }),
    (values, limit) => {
      const parts = values.map((value, index) => ({ id: String(1000 + index), value }));
      const largest = new Largest(limit);
      for (const part of parts.toReversed()) largest.add(part.id, energyOnly(part.value), () => part);
      const sorted = parts.toSorted((left, right) => Math.abs(right.value) - Math.abs(left.value));
      const rest = sorted.splice(limit);
      const kwh = formatKwh(rest.reduce((sum, { value }) => sum + value, 0));
      expect(largest.listing()).toEqual({ largest: sorted, rest: { count: rest.length, kwh } });
    },
  );
  fc.assert(property, SEEDED);
});

test("the changes of deliveries add up, also where a state between them cannot be worked out", () => {
  const states = fc.array(fc.option(fc.integer({ min: -3, max: 3 }), { nil: undefined }));
  const property = fc.property(states, fc.integer(), (between, last) => {
    const deliveries = [...between, last].map((_, index) => ({ tag: String(index) }));
    const withFirst = (count) => (between[count - 1] === undefined ? undefined : energyOnly(between[count - 1]));
    const changes = changesByDelivery({ deliveries, withoutAny: energyOnly(0), withAll: energyOnly(last), withFirst });
    expect(sumOfAll(changes.map(({ value }) => value))).toEqual(energyOnly(last));
    const named = changes.flatMap(({ reason }) => reason.deliveries);
    expect(new Set(named).size).toBe(named.length);
  });
  fc.assert(property, SEEDED);
});
