import fc from "fast-check";
import { expect, test } from "vitest";
import { contractOf } from "../../domain/billing/contracts.ts";
import { instalmentsDue } from "../../domain/billing/instalments.ts";
import { noticesOn } from "../../domain/billing/invoice-details.ts";
import { ibanChangesOf } from "../../domain/billing/payers.ts";
import { tariffOf } from "../../domain/billing/tariffs.ts";
import { isInWindow, windowsOverlap } from "../../domain/billing/window.ts";

/** The rows of some files, in the order of their arrival. */
function delivered(...files) {
  return files.flatMap((rows, index) => {
    const delivery = { tag: `t${index}`, file: `${index + 1}.csv`, receivedAt: `2025-01-0${index + 1}`, sequence: "" };
    return rows.map((row, position) => ({ delivery, position, content: { line: position + 2, ...row } }));
  });
}

const row = (price, validFrom, more = {}) => ({ charge: "use", price, validFrom, ...more });
const prices = (...files) =>
  tariffOf(delivered(...files).reverse()).map(({ from, to, row }) => `${row.content.price} ${from} ${to}`);
const NIGHT = { window: { hours: { from: 1320, to: 360 } } };

test("a later file replaces the days that it gives, with all windows of the charge and no other charge", () => {
  const first = [
    row("day", "2024-01-01"),
    row("night", "2024-01-01", NIGHT),
    row("fee", "2024-01-01", { charge: "fee" }),
  ];
  expect(prices(first, [row("flat", "2024-06-01", { validTo: "2024-07-01" })])).toEqual([
    "day 2024-01-01 2024-06-01",
    "night 2024-01-01 2024-06-01",
    "flat 2024-06-01 2024-07-01",
    "day 2024-07-01 9999-12-31",
    "night 2024-07-01 9999-12-31",
    "fee 2024-01-01 9999-12-31",
  ]);
});

test("a row with the same start ends the earlier ones, or takes them back", () => {
  const first = [row("day", "2024-01-01"), row("night", "2024-01-01", NIGHT)];
  expect(prices(first, [row("day", "2024-01-01", { validTo: "2024-03-01" })])).toEqual(["day 2024-01-01 2024-03-01"]);
  expect(prices(first, [row("day", "2024-01-01", { validTo: "2024-01-01" })])).toEqual([]);
});

test("two windows overlap exactly if a quarter-hour lies in both", () => {
  const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const cycle = (max) => optional(fc.record({ first: fc.integer({ min: 1, max }), last: fc.integer({ min: 1, max }) }));
  const hours = fc
    .record({ from: fc.nat(5), to: fc.integer({ min: 1, max: 6 }) })
    .filter(({ from, to }) => from !== to);
  const window = fc.record({
    months: cycle(12),
    weekdays: cycle(7),
    hours: optional(hours.map(({ from, to }) => ({ from: from * 240, to: to * 240 }))),
  });
  const times = Array.from({ length: 12 * 7 * 6 }, (_, n) => [(n % 12) + 1, (n % 7) + 1, Math.floor(n / 84) * 240]);
  fc.assert(
    fc.property(window, window, (one, other) => {
      const isShared = times.some((time) => isInWindow(one, ...time) && isInWindow(other, ...time));
      expect(windowsOverlap(one, other)).toBe(isShared);
    }),
  );
});

test("a contract has the terms of its latest row, and says so if an earlier one still disagrees", () => {
  const link = (tariff, meteringPoint) => ({ tariff, meteringPoint, payer: "C", validFrom: "2024-01-01" });
  const first = [link("A", "WRONG"), link("B", "WRONG")];
  const corrected = contractOf(delivered(first, [link("A", "RIGHT"), link("B", "RIGHT")]));
  expect(corrected).toMatchObject({ meteringPoint: "RIGHT", fault: undefined });
  expect(contractOf(delivered(first, [link("A", "RIGHT")])).fault).toBe(
    "line 3 of 1.csv and line 2 of 2.csv disagree on its metering_point",
  );
});

test("instalments keep their day of the month, and stop with the contract", () => {
  const contract = contractOf(
    delivered([{ tariff: "A", validFrom: "2024-01-01", validTo: "2024-09-15" }]),
    delivered(
      [{ net: "40", validFrom: "2024-01-31", everyMonths: 1 }],
      [{ net: "90", validFrom: "2024-04-15", everyMonths: 3 }],
    ),
  );
  const due = instalmentsDue(contract, { from: "2024-02-01", to: "2025-01-01" });
  expect(due.map(({ due, row }) => `${due} ${row.content.net}`)).toEqual([
    "2024-02-29 40",
    "2024-03-31 40",
    "2024-04-15 90",
    "2024-07-15 90",
  ]);
});

test("an invoice shows the labels of its tariffs and its last day, each from one file", () => {
  const share = (source, validFrom, tariff?) => ({ label: "Mix", source, validFrom, tariff });
  const labels = delivered(
    [share("Water", "2024-01-01"), share("Gas", "2024-01-01"), share("Sun", "2024-01-01", "GREEN")],
    [share("Wind", "2025-01-01")],
  );
  const sources = (date, tariffs) =>
    noticesOn(date, tariffs, { labels, infos: [] }).labels.map((rows) => rows.map(({ source }) => source));
  expect(sources("2024-12-31", ["GREY"])).toEqual([["Water", "Gas"]]);
  expect(sources("2025-01-01", ["GREEN"])).toEqual([["Wind"], ["Sun"]]);
  expect(sources("2023-12-31", ["GREEN"])).toEqual([]);
});

test("clearing an IBAN does not hide that the next one is another", () => {
  const changes = ibanChangesOf(delivered([{ iban: "A" }], [{ iban: "A" }], [{}], [{ iban: "B" }]));
  expect(changes).toMatchObject([{ previous: "A", iban: "B", delivery: { file: "4.csv" } }]);
});
