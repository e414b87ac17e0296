import { Edition } from "../../domain/editions.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { takesEffectOn } from "../../domain/metering/annual-value.ts";
import { meterPoint } from "../../domain/metering/meter-point.ts";
import { dayNumber } from "../../domain/time/local-date.ts";
import { AUSTRIA, PROFILES } from "../profiles/tables.ts";
import { cells, deliver, delivery, KWH, VIENNA } from "../series/deliveries.ts";

export const REGISTERED = delivery("2023-01-02");
export const ANNUAL = { metering: "annual", profile: "SHOP" };

export function row(more = {}) {
  const holders = { gridOperator: "GRID", supplier: "SUPPLIER", balanceGroup: "BG" };
  return {
    meteringPoint: "P1",
    direction: "consumption",
    metering: "quarter_hour",
    validFrom: "2020-01-01",
    ...holders,
    ...more,
  };
}

export function reading(from, to, kwh, more = {}) {
  const milliWh = kwh === undefined ? undefined : kwh * KWH;
  return { meteringPoint: "P1", direction: "consumption", status: "initial", from, to, milliWh, quality: 0, ...more };
}

export function quarterHours(first, kwh, direction = "consumption") {
  return cells(first, kwh, { key: { kind: "energy", meteringPoint: "P1", direction } });
}

export const days = (date, kwh) => ({ ...quarterHours(dayNumber(date), kwh), step: "day" });

export function rulesOf(month, { variant, annualValue = "synthesis", profiles = PROFILES, ...more } = {}) {
  return {
    edition: Edition.CURRENT,
    today: "2030-01-01",
    month: VIENNA.month(month),
    zone: VIENNA,
    clearing: { ...DEFAULT_CONFIG.clearing, annualValue, secondClearingVariant: variant ?? "a" },
    usesReadings: variant !== undefined,
    profiles,
    effectiveDateOf: ({ receivedAt }) => takesEffectOn(receivedAt.slice(0, 10), AUSTRIA),
    ...more,
  };
}

/** One point's month. Naming a `variant` makes it the second clearing. */
export function meter(month, data, options = {}) {
  const empty = { meteringPoint: "P1", memberships: [], readings: [], blocks: [], hasAdjacentMonths: false };
  return meterPoint({ ...empty, rows: deliver(REGISTERED, row()), ...data }, rulesOf(month, options));
}
