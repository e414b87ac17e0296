import { expect, test } from "vitest";
import { seeded } from "../../cli/demo/random.ts";
import { readMarketFile } from "../../library/read-market-file.ts";
import { energyCsv, pricesCsv, rowsFor, schedulesCsv } from "../support/small-market.ts";

async function warningsOf(content: string) {
  const { warnings, errors } = await readMarketFile({ name: "file.csv", content });
  expect(errors).toEqual([]);
  return warnings.map(({ message }) => message);
}

const MONTH = "2024-06";
const meter = (value, direction = "consumption", id = "P1", month = MONTH) =>
  rowsFor(month, `${id},${direction}`, (offset) => value(offset).toFixed(6));
const noise = (seed: string) => {
  const random = seeded(seed);
  return Array.from({ length: 3_000 }, random);
};
const NOISE = noise("household");
const household = (offset: number) => 0.02 + 0.6 * NOISE[offset] ** 6;
const dayOf = (offset: number) => Math.floor(offset / 96);
const sun = (offset: number) => Math.max(0, Math.sin((Math.PI * ((offset % 96) - 20)) / 64)) ** 3;
const prices = (value) => pricesCsv(rowsFor(MONTH, "imbalance", value));

test.each([
  ["a solar park at dawn", energyCsv(meter((at) => 5_000 * sun(at), "generation"))],
  ["a solar park under snow", energyCsv(meter((at) => (dayOf(at) < 3 ? 2 : 5_000) * sun(at), "generation"))],
  ["a heat pump", energyCsv(meter((at) => (at % 40 < 6 ? 1.5 : 0.001)))],
  ["a wallbox that is used once", energyCsv(meter((at) => (at > 500 && at < 510 ? 5.5 : 0.001)))],
  ["a fast charger", energyCsv(meter((at) => [70, 40, 12, 2, 0.4][at % 200] ?? 0.05))],
  ["a standby generator", energyCsv(meter((at) => (at === 700 ? 400 : 0), "generation"))],
  ["a mill that rests on Sundays", energyCsv(meter((at) => (dayOf(at) % 7 === 1 ? 8 : 900) + NOISE[at]))],
  [
    "two steady loads",
    energyCsv(
      meter(() => 2),
      meter(() => 2, "consumption", "P2"),
    ),
  ],
  ["both ends of an interconnection", energyCsv(meter(household, "import"), meter(household, "export", "P2"))],
  ["imbalance prices at their limits", prices((at) => ({ 100: 14_999, 101: -9_999 })[at] ?? 80)],
])("%s is no cause for a warning", async (_, content) => {
  expect(await warningsOf(content)).toEqual([]);
});

test.each([
  [
    "a spike",
    energyCsv(meter((at) => (at === 4 ? 23_000 : 0.05))),
    "energy P1 consumption, 2024-06-01T01:00:00+02:00 to 2024-06-01T01:15:00+02:00: a spike: 1 value is 23,000 kWh, among values of about 0.05",
  ],
  [
    "two days in Wh",
    energyCsv(meter((at) => household(at) * (dayOf(at) === 4 || dayOf(at) === 5 ? 1_000 : 1))),
    /06-05T00:00.* to 2024-06-07T00:00.*: 2 days are at least \d+ times higher/,
  ],
  ["a week in MWh", energyCsv(meter((at) => (dayOf(at) < 7 ? 0.5 : 500))), /7 days are at least 1,000 times lower/],
  [
    "a month in Wh after one in kWh",
    energyCsv(
      meter(() => 0.1, "consumption", "P1", "2024-05"),
      meter(() => 100),
    ),
    /288,000 kWh is 1,000 times more than the period before it/,
  ],
  [
    "a reading in Wh after one in kWh",
    "metering_point,direction,start,end,kwh\nP1,consumption,2023-01-01,2023-03-01,590\nP1,consumption,2023-03-01,2023-03-21,200000\n",
    /200,000 kWh is 1,000 times more than the period before it/,
  ],
  ["negative consumption", energyCsv(meter((at) => (at < 2 ? -1.5 : 1))), /the energy is negative/],
  [
    "one series in both directions",
    energyCsv(meter(household), meter(household, "generation")),
    /P1 generation.*those of energy P1 consumption, and both count/,
  ],
  [
    "a schedule in Wh",
    schedulesCsv(rowsFor(MONTH, "BG,AREA,sale", 40_000_000)),
    /2,880 values are beyond 10,000 MW, up to 160,000 MW/,
  ],
  [
    "a profile in Wh",
    `profile,start,kwh\n${rowsFor(MONTH, "H0", 28.5)}`,
    /999 times more than the annual value of 1,000/,
  ],
  ["prices times 1,000", prices(95_000), /2,880 prices are beyond 20,000 EUR\/MWh, up to 95,000/],
  ["low prices times 1,000", prices(12_000), /average 12,000 EUR\/MWh/],
  ["prices per kWh", prices(0.095), /average 0.095 EUR\/MWh/],
])("%s is warned of", async (_, content, warning) => {
  expect(await warningsOf(content)).toEqual([typeof warning === "string" ? warning : expect.stringMatching(warning)]);
});

test("a fault of every series leaves room on the receipt", async () => {
  const rows = Array.from({ length: 150 }, (_, index) => `P${index},consumption,2024-06-01T00:00:00Z,9000000\n`);
  expect(await warningsOf(energyCsv(...rows))).toHaveLength(20);
});
