import { expect } from "vitest";
import { type Explanation, explain } from "../../application/runs/explain.ts";
import { parseBigDecimal } from "../../domain/numbers/decimal.ts";
import { getRun } from "../../storage/runs.ts";
import type { TestMarket } from "../support/market.ts";

const exact = (figure = "0") => parseBigDecimal(figure, 6) as bigint;
const sum = (figures) => figures.reduce((total, figure) => total + exact(figure), 0n);
const listed = (listing, field = "kwh") => sum([...listing.largest, listing.rest].map((part) => part[field]));

/** Explains, and checks that every figure is the sum of its parts. */
export async function explained(market: TestMarket, run: string, party: string, { at = "", ...request } = {}) {
  const { platform } = market;
  const instant = at ? Date.parse(at) : undefined;
  const explanation = await explain(platform, await getRun(platform.table, run), {
    party,
    at: instant,
    limit: 10,
    ...request,
  });
  expectToAddUp(explanation);
  return JSON.parse(JSON.stringify(explanation));
}

export const filesOf = (sources) => sources.map(({ file }) => file);

/** Each cause as its kind, its files, its kWh and its EUR. */
export const causesOf = (causes) =>
  causes.map(({ kind, sources, kwh, eur }) => [kind, filesOf(sources).join(), kwh, eur]);

function expectToAddUp({
  party,
  amount,
  position,
  aggregates = [],
  residuals = [],
  volumes,
  shares,
  difference,
}: Explanation) {
  for (const line of amount?.lines ?? []) {
    expect(listed(line.quarterHours)).toBe(exact(line.kwh));
    expect(listed(line.quarterHours, "eur") + exact(line.roundingEur)).toBe(exact(line.eur));
  }
  for (const { kwh, points, quarterHours, roundingKwh } of aggregates) {
    if (points ?? quarterHours) expect(listed(points ?? quarterHours) + exact(roundingKwh)).toBe(exact(kwh));
    for (const point of points?.largest ?? []) {
      expect(exact(point.grossKwh) - sum(point.netted.map((netted) => netted.kwh))).toBe(exact(point.kwh));
    }
  }
  if (position) {
    const signed = ({ kwh, direction }) => (["generation", "purchase"].includes(direction) ? exact(kwh) : -exact(kwh));
    const parts = [
      ...aggregates.filter(({ balanceGroup }) => balanceGroup === party).map(signed),
      ...residuals.filter(({ localPlayer }) => localPlayer === party).map(({ kwh }) => -exact(kwh)),
      ...position.trades.map(signed),
    ];
    expect(parts.reduce((total, part) => total + part, exact(position.rampKwh))).toBe(exact(position.imbalanceKwh));
  }
  for (const { kwh, rows, members } of volumes ?? []) expect(listed(rows) + listed(members)).toBe(exact(kwh));
  for (const { kwh, members, quarterHours = members } of shares ?? []) {
    expect([listed(members), listed(quarterHours)]).toEqual([exact(kwh), exact(kwh)]);
  }
  for (const field of difference ? ["kwh", "eur"] : []) {
    expect(listed(difference?.causes, field) + exact(difference?.rounding[field])).toBe(exact(difference?.[field]));
  }
  if (amount && difference) expect(exact(difference.eur)).toBe(exact(amount.billedEur));
}
