import { contractOf } from "../../domain/billing/contracts.ts";
import { withQuarterHours } from "../../domain/billing/energy-of-month.ts";
import { rateContract, slicesOf } from "../../domain/billing/rate-contract.ts";
import { tariffOf } from "../../domain/billing/tariffs.ts";
import { Zone } from "../../domain/time/zone.ts";

export const zone = Zone.named("Europe/Vienna");
export const delivery = {
  tag: "t",
  sender: "GRID-A",
  byOperator: true,
  file: "file.csv",
  receivedAt: "2025-06-01T00:00:00.000Z",
  sequence: "0",
};

export const delivered = (rows) => rows.map((content, position) => ({ delivery, position, content }));

const CHARGE = { issuer: "GRID-A", tariff: "T", charge: "use", description: "", kind: "energy", vatRate: "20" };
const TERMS = { issuer: "GRID-A", contract: "K", payer: "P", meteringPoint: "M", direction: "consumption" };

export const tariff = (...rows) =>
  tariffOf(delivered(rows.map((row) => ({ ...CHARGE, validFrom: "2000-01-01", ...row }))));

export const contract = (...rows) =>
  contractOf(
    delivered(
      rows.map((row) => ({
        ...TERMS,
        cycle: "month",
        selfBilled: false,
        tariff: "T",
        quantity: "1",
        validFrom: "2000-01-01",
        ...row,
      })),
    ),
  );

/** `milliWhAt` is given the month and the offset in it. A month for which it gives undefined is unknown. */
export function usageOf(milliWhAt, qualityOn = (_date) => 0) {
  const months = new Map();
  const workOut = (name) => {
    const month = zone.month(name);
    if (milliWhAt(name, 0) === undefined) return undefined;
    const worst = Uint8Array.from(month.days, ({ date }) => qualityOn(date));
    const values = Float64Array.from({ length: month.length }, (_, offset) => milliWhAt(name, offset));
    return withQuarterHours({ month, worst, best: worst }, values);
  };
  return { energy: (name) => months.get(name) ?? months.set(name, workOut(name)).get(name) };
}

/** `tariffs` is the tariff T, or several by name. */
export function rate(held, tariffs, from, to, more = {}) {
  const period = { from, to };
  const slices = slicesOf(held, period, new Map(Array.isArray(tariffs) ? [["T", tariffs]] : Object.entries(tariffs)));
  return rateContract({ contract: held, period, slices, zone, ...more }).map(({ line }) => line);
}
