import { expect, test } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { compareWithTariffs } from "../../domain/invoicing/compare-tariff.ts";
import { invoicedPoints } from "../../domain/invoicing/invoiced-points.ts";
import { changed } from "./household-invoice.ts";

const line = (charge, kind, quantity, price, net, more = {}) => {
  const days = { from: "2007-01-01", to: "2007-11-06" };
  return { tariff: "T", charge, description: charge, kind, quantity, price, net, vatRate: "20", ...days, ...more };
};

/** The lines of the household invoice, some under the invoice's names and some not. */
const LINES = {
  use: line("Grid use", "energy", "586", "0.049", "28.71"),
  losses: line("loss", "energy", "586", "0.003", "1.76", { description: "losses" }),
  base: line("standing", "time", "1", "8.28", "7.01"),
  large: line("meter", "time", "1", "28.56", "15.51", { productId: "Meter", to: "2007-07-17" }),
  small: line("meter", "time", "1", "12", "3.48", { productId: "Meter", from: "2007-07-17" }),
  levy: line("tax", "energy", "586", "0.015", "8.79"),
  flat: line("Flat rate", "time", "1", "1.25", "13.75"),
};

function compared(lines, ...otherContracts) {
  const [point] = invoicedPoints(parseInvoice(changed()));
  const rated = [Object.values({ ...LINES, ...lines }).filter(Boolean), ...otherContracts];
  const { check, findings } = compareWithTariffs([{ ...point, rated }], 8_901n);
  return { check, findings: findings.map(describeProblem) };
}

test("an invoice that follows the tariff gets the recomputed amount and no finding", () => {
  const check = { points: 1, billedNetEur: "79.01", recomputedNetEur: "79.01", recomputedGrossEur: "94.81" };
  expect(compared({})).toEqual({
    check: { ...check, billedGrossEur: "94.81", uncomparedNetEur: "10.00", differingLines: 0 },
    findings: [],
  });
});

test("of a product's two lines, the one with another price is named", () => {
  const { findings } = compared({ small: { ...LINES.small, price: "10", net: "2.90" } });
  expect(findings).toEqual([
    expect.stringMatching(
      /come to 78.43 net and 94.12 with VAT; the invoice has 79.01 net, a difference of 0.58 net and 0.69 with VAT/,
    ),
    expect.stringMatching(/Positions\[5\]\/NetAmount: Meter \(1 x 12 .*"3.48"; expected 2.90 \(1 x 10, VAT 20.00\)/),
  ]);
});

test.each([
  [{ use: { ...LINES.use, vatRate: "10" } }, /Grid use .*VAT 20.00\) differs .*VAT 10.00/],
  [{ use: { ...LINES.use, quantity: "585", net: "28.67" } }, /"28.71"; expected 28.67 \(585 x 0.049/],
  [{ levy: { ...LINES.levy, quantity: "500", net: "7.50" } }, /Levy .*expected 7.50 .*charge tax/],
  [{ levy: undefined }, /Levy .* is not in the tariff: "8.79"/],
  [{ small: undefined }, /Positions\[5\].* is more than the tariff has/],
  [{ rebate: line("rebate", "once", "1", "-5", "-5.00") }, /rebate is in the tariff, but not on the invoice.*-5.00/],
])("difference %# is named", (lines, expected) => {
  expect(compared(lines).findings.slice(1)).toEqual([expect.stringMatching(expected)]);
});

test("whole kWh, lines that are cut otherwise and the point's other contract are no difference", () => {
  expect(compared({ use: { ...LINES.use, quantity: "586.4", net: "28.73" } }).findings).toEqual([]);
  const half = { ...LINES.use, quantity: "293", net: "14.36" };
  expect(compared({ use: half, more: half }).findings).toEqual([]);
  const feedIn = [line("feed-in", "energy", "900", "0.002", "1.80")];
  expect(compared({}, feedIn)).toMatchObject({ check: { recomputedNetEur: "79.01" }, findings: [] });
});

test("nothing is due for a point whose contract has ended", () => {
  const [point] = invoicedPoints(parseInvoice(changed()));
  const { check } = compareWithTariffs([{ ...point, rated: [] }], 7_901n);
  expect(check).toMatchObject({ billedNetEur: "79.01", recomputedNetEur: "0.00", differingLines: 7 });
});
