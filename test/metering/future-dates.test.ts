import { describe, expect, it } from "vitest";
import { Edition } from "../../domain/editions.ts";
import { readingPeriods } from "../../domain/metering/point-readings.ts";
import { readingsAsReceived } from "../../domain/series/creation-time.ts";
import { deliver, delivery, KWH } from "../series/deliveries.ts";
import { ANNUAL, meter, REGISTERED, reading, row } from "./points.ts";

describe("a reading that came before its end", () => {
  const data = {
    rows: deliver(REGISTERED, row({ ...ANNUAL, annualWh: 1_000_000 })),
    readings: [
      ...deliver(delivery("2024-01-05"), reading("2023-01-01", "2024-01-01", 3000)),
      ...deliver(delivery("2024-02-05"), reading("2024-01-01", "2025-01-01", 9000)),
    ],
  };
  const annualKwh = (month, options) => meter(month, data, options).stretches[0].annualValue.wh / 1000;

  it("counts for nothing until then, and is listed", () => {
    const { stretches, findings } = meter("2024-10", data, { today: "2024-12-31", variant: "a" });
    expect([stretches[0].energy, stretches[0].annualValue.wh]).toEqual([undefined, 3_000_000]);
    expect(findings).toMatchObject([
      { kind: "future_date", detail: expect.stringContaining("left out until it ends") },
    ]);
  });

  it("is spread from then on", () => {
    expect(meter("2024-10", data, { today: "2025-01-01", variant: "a" }).stretches[0].energy).toBeDefined();
  });

  it("gives notice of its annual value from its end, not from its receipt", () => {
    expect(["2024-10", "2025-01", "2025-02"].map((month) => annualKwh(month))).toEqual([3000, 3000, 9000]);
  });

  it("counted at once in edition 1", () => {
    expect(annualKwh("2024-10", { today: "2024-11-15", edition: new Edition(1) })).toBe(9000);
  });
});

describe("documents dated after their receipt", () => {
  const created = (date, kwh, more) =>
    reading("2024-01-01", "2024-02-01", kwh, { createdAt: Date.parse(date), ...more });
  const standing = (...delivered) =>
    readingPeriods(readingsAsReceived(delivered.flat())).pieces.map(({ reading }) => reading.milliWh / KWH);
  const AHEAD = delivery("2024-02-05", "GRID");

  it.each([
    ["lose to one created after the receipt", "2024-02-06", [2]],
    ["and win against one created before it", "2024-02-04", [1]],
  ])("%s", (_, date, expected) => {
    const later = deliver(delivery("2024-02-07", "GRID"), created(date, 2));
    expect(standing(deliver(AHEAD, created("2034-02-05", 1)), later)).toEqual(expected);
  });

  it("keep their order within one archive", () => {
    const cancellation = created("2034-02-06", 1, { status: "cancelled" });
    expect(standing(deliver(AHEAD, cancellation, created("2034-02-05", 1)))).toEqual([]);
  });
});
