import { expect, it } from "vitest";
import { rangeBars } from "../../domain/documents/statement/chart.ts";
import { statementHtml } from "../../domain/documents/statement-html.ts";
import { overviewOf } from "../../domain/invoicing/overview.ts";
import { invoiceFor, party, resultWith } from "../invoicing/market.ts";
import { clearingResult, clearingSeries, dates, drawn, reconciliation, secondClearing } from "./settled-runs.ts";

const textOf = (page) => page.replace(/<head>.*<\/head>/s, "").replace(/(\s|<[^>]*>)+/g, " ");
const firstClearing = (series) => ({ series, result: resultWith([], { parties: [clearingResult(series)] }) });
const pageOf = (run, more = {}) => statementHtml({ ...drawn(run), party, dates, ...more });

function idleSeries() {
  const { start, ...values } = clearingSeries();
  return { start, ...Object.fromEntries(Object.entries(values).map(([name, series]) => [name, series.map(() => 0)])) };
}

it("starts with the amount and the due date, and ends with the change", () => {
  const run = secondClearing();
  const page = pageOf(run, { invoice: overviewOf(invoiceFor({ result: run.result })) });
  expect(textOf(page)).toMatch(
    /You receive EUR 1,290.12 .* Due date 2 December 2024 .* Amounts .* Position .* Costliest/,
  );
  expect(textOf(page)).toContain("Gap, interpolated 31 &#60; 0.01 %");
  expect(textOf(page)).toContain("Net amount 15,499.31 14,424.21 -1,075.10");
  expect(page.match(/<svg/g)).toHaveLength(3);
  expect(page).not.toMatch(/<script|<link|<img|https?:|NaN|undefined/);
});

it("is written in the party's language, with kWh to three decimals", () => {
  const run = secondClearing();
  run.result.parties[0].lines[0].kwh = "48087.186499";
  const page = pageOf(run, { language: "de" });
  expect(page).toContain('<html lang="de">');
  expect(textOf(page)).toMatch(/Zweites Clearing, Oktober 2024 .* Sie erhalten 1.075,10 EUR .* 2. Dezember 2024/);
  expect(textOf(page)).toContain("Gelieferte Ausgleichsenergie 48.087,186 ");
  expect(textOf(page)).not.toMatch(/\b(the|per|and|Energy|Amount|Price|Oct)\b/);
});

it("ranks quarter-hours by cost, at negative prices too, and tells the two autumn hours apart", () => {
  const series = idleSeries();
  const twoInSummer = 26 * 96 + 8;
  for (const [offset, kwh, price] of [
    [0, 500, 100],
    [twoInSummer, -100, 200],
    [twoInSummer + 4, 300, -100],
  ]) {
    series.imbalance[offset] = kwh * 1e6;
    series.price[offset] = price * 1e6;
  }
  expect(textOf(pageOf(firstClearing(series)))).toContain(
    "Cost, EUR 27 October 2024, 02:00 (UTC+01:00) 300.000 -100.00 30.00 " +
      "27 October 2024, 02:00 (UTC+02:00) -100.000 200.00 20.00 Data quality",
  );
});

it("copes with a month in which nothing happened, and a quarter with absent prices", () => {
  const idle = pageOf(firstClearing(idleSeries()));
  expect(textOf(idle)).toContain("Nothing to pay EUR 0.00");
  const quarter = reconciliation();
  quarter.series.price.fill(Number.NaN, 0, 20);
  expect(textOf(pageOf(quarter))).toContain("You receive EUR 2,578.94 Before VAT");
  expect(idle + pageOf(quarter)).not.toMatch(/NaN|Infinity|undefined/);
});

it("holds no other party's data, and keeps names as text", () => {
  const { result, series } = firstClearing(clearingSeries());
  const rival = clearingResult(clearingSeries(7), undefined, "BG-RIVAL");
  const crowded = { ...result, parties: [rival, ...result.parties], participants: ["BG-RIVAL"], notices: ["BG-RIVAL"] };
  expect(pageOf({ result: crowded, series })).toBe(pageOf({ result, series }));
  const page = pageOf({ result, series }, { party: { ...party, name: "</title><b>\u0000x" }, notices: ["<i>"] });
  expect(page).toContain("&#60;/title&#62;&#60;b&#62; x");
  expect(page).not.toMatch(/<b>|<i>/);
});

it("refuses a series of another period and an invoice of another amount", () => {
  const run = secondClearing();
  expect(() => pageOf({ ...run, series: reconciliation().series })).toThrow(/does not cover/);
  expect(() => pageOf(run, { invoice: overviewOf(invoiceFor()) })).toThrow(/is not BG-MUEHL's/);
});

it("keeps a single peak when it draws several quarter-hours as one", () => {
  const bars = rangeBars(new Float64Array(8836).with(4321, -77));
  expect(bars.length).toBeLessThanOrEqual(800);
  expect(Math.min(...bars.map(({ low }) => low))).toBe(-77);
});
