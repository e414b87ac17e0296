import { describe, expect, test } from "vitest";
import { doubtsOfLines, gapsOfContract, unbilledEnergy } from "../../domain/billing/contract-doubts.ts";
import { restsOnOwnWord } from "../../domain/billing/entitlement.ts";
import { priceGaps } from "../../domain/billing/price-gaps.ts";
import { slicesOf } from "../../domain/billing/rate-contract.ts";
import { PointUsage } from "../../domain/billing/usage-of-point.ts";
import { doubtsAboutContract } from "../../domain/intake/contract-warnings.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { Quality } from "../../domain/market/records.ts";
import { ProfileBook } from "../../domain/profiles/profile-book.ts";
import { readMarketFile } from "../../index.ts";
import { FEE, read, tariffs } from "../billing-input/files.ts";
import { contract, delivered, delivery, rate, tariff, usageOf, zone } from "./rating.ts";

const KWH = 1_000_000;
const NOVEMBER = { from: "2024-11-01", to: "2024-12-01" };
const NIGHT = { price: "1", window: { hours: { from: 1320, to: 360 } } };
const DAY = { price: "1", window: { hours: { from: 360, to: 1320 } } };
const BASE = { charge: "base", kind: "time", per: "year", price: "1" };
const steady = usageOf(() => KWH);
const POINT = { meteringPoint: "M", direction: "consumption", gridOperator: "GRID-A", validFrom: "2020-01-01" };

describe("energy without a price", () => {
  function unbilled(rows, usage = steady) {
    const prices = tariff(...rows);
    const gaps = gapsOfContract(contract({}), NOVEMBER, () => priceGaps(prices));
    return unbilledEnergy(gaps, slicesOf(contract({}), NOVEMBER, new Map([["T", prices]])), usage, zone);
  }

  test.each([
    ["outside a window", [NIGHT], ["1920.000"]],
    ["outside a window, though another charge has all hours", [NIGHT, { charge: "loss" }], ["1920.000"]],
    ["after the last energy charge", [{ validTo: "2024-11-21" }, BASE], ["960.000"]],
    ["long after it", [{ validTo: "2023-01-01" }, BASE], ["2880.000"]],
    ["before the first", [{ validFrom: "2024-11-11" }, BASE], ["960.000"]],
    ["after one of two charges", [{ validTo: "2024-11-21" }, { charge: "loss" }], ["960.000"]],
    ["but not months later", [{ validTo: "2024-06-01" }, { charge: "loss" }], []],
    ["nor with a row for the rest", [NIGHT, {}], []],
    ["nor if day and night are two charges", [NIGHT, { ...DAY, charge: "day" }], []],
    ["nor if a charge follows", [{ validTo: "2024-11-21" }, { charge: "new", validFrom: "2024-11-21" }], []],
    ["nor in a tariff of fees", [BASE], []],
  ])("is counted %s", (_, rows, kwh) => {
    expect(unbilled(rows).map((doubt) => doubt.kwh)).toEqual(kwh);
  });

  test("is counted in registers that the tariff does not name", () => {
    const part = usageOf(() => KWH / 4);
    const usage = { energy: (month, { register }) => (register ? part : steady).energy(month) };
    expect(unbilled([{ register: "HP" }], usage)).toMatchObject([{ kwh: "2160.000" }]);
  });

  test("is named even if it is missing", () => {
    const missing = usageOf(
      () => 0,
      () => Quality.missing,
    );
    expect(unbilled([{ validTo: "2024-11-21" }, BASE], missing)[0].message).toMatch(/^an unknown number of kWh/);
  });

  test.each([
    [[{ hours: "02:00-03:00" }], /line 2: from 2024-01-01 on, tariff HOME has no price outside .* not billed/],
    [[{ valid_to: "2024-07-01" }, FEE], /line 2: from 2024-07-01 on, tariff HOME holds, but has no price for energy/],
    [[{}, { hours: "22:10-06:00" }], /line 3, hours: .*works as 22:15-06:00/],
  ])("is warned of on the receipt, as are odd hours (%#)", async (rows, warning) => {
    expect((await read(tariffs(...rows))).warnings).toMatch(warning);
  });
});

describe("a point that is read once a year", () => {
  async function usageFor(period, [first, last] = [1000, 1366], metering = "annual") {
    const content = `metering_point,direction,meter,register,date,value
M,consumption,A,1.8.0,2024-01-01,${first}
M,consumption,A,1.8.0,2025-01-01,${last}
`;
    const { records } = await readMarketFile({ name: "readings.csv", content });
    const data = {
      rows: delivered([{ ...POINT, metering }]),
      readings: delivered(records.map(({ reading }) => reading)),
    };
    const profiles = new ProfileBook([], zone);
    const usage = new PointUsage({ data, direction: "consumption", issuer: "GRID-A", period, profiles });
    return Object.assign(usage, steady);
  }
  const YEAR = { from: "2024-01-01", to: "2025-01-01" };
  const linesOf = async (period, ...rows) =>
    rate(contract({}), tariff(...rows), period.from, period.to, { usage: await usageFor(period) });
  const marksOf = async (...given) => (await linesOf(...given)).map(({ isEstimated = false }) => isEstimated);

  test("has estimated energy wherever a profile divides the reading", async () => {
    expect(await marksOf(YEAR, { price: "1" })).toEqual([false]);
    expect(await marksOf(NOVEMBER, { price: "1" })).toEqual([true]);
    expect(await marksOf(YEAR, NIGHT, { price: "2" })).toEqual([true, true]);
  });

  test("has its peaks marked and warned of", async () => {
    const lines = await linesOf(NOVEMBER, { kind: "peak", per: "year", price: "50" });
    expect(lines).toMatchObject([{ isEstimated: true }]);
    expect(doubtsOfLines(lines, NOVEMBER, await usageFor(NOVEMBER))[0].message).toContain("never measured");
  });

  test("shows no reading from outside the billed days", async () => {
    const shown = async (...given) => (await usageFor(...given)).meterPositions([]);
    expect(await shown({ from: "2024-01-01", to: "2024-01-11" })).toMatchObject([
      { to: "2024-01-11", valueFrom: "1000", valueTo: "1010", methodTo: "03", kwh: "10.000" },
    ]);
    expect(await shown({ from: "2024-01-11", to: "2025-01-01" })).toMatchObject([
      { from: "2024-01-11", valueFrom: "1010", methodFrom: "03", valueTo: "1366", kwh: "356.000" },
    ]);
    expect(await shown(NOVEMBER, undefined, "quarter_hour")).toEqual([]);
  });
});

test("negative energy is credited at the first band's price, with a warning", () => {
  const bands = tariff({ price: "0.1", band: { from: "0", to: "100" } }, { price: "0.3", band: { from: "100" } });
  const usage = usageOf((_, offset) => (offset === 0 ? -200 * KWH : 0));
  const lines = rate(contract({}), bands, NOVEMBER.from, NOVEMBER.to, { usage });
  expect(lines).toMatchObject([{ net: "-20.00" }]);
  expect(doubtsOfLines(lines, NOVEMBER, usage)[0].message).toContain("credits -200 kWh at 0.1");
});

test("a tariff that is added beside another with energy is warned of", () => {
  const held = contract({}, { tariff: "NEW", validFrom: "2024-11-15" });
  const added = Object.assign(held.rows.find(({ row }) => row.content.tariff === "NEW").row, { place: {} });
  const said = (row) =>
    doubtsAboutContract([added], held, new Map(Object.entries({ T: tariff({}), NEW: tariff(row) })));
  expect(said({})).toMatchObject([
    ["beside", { message: expect.stringContaining("2024-11-15 the energy is billed twice") }],
  ]);
  expect(said({ basis: "residual" })).toHaveLength(1);
  expect(said(BASE)).toEqual([]);
});

test("a community bills on its own word until the point's grid operator confirms the member", () => {
  const sentBy = (sender, one) => ({ ...one, delivery: { ...delivery, tag: sender, sender, byOperator: false } });
  const held = contract({ issuer: "SUN" });
  const own = { ...held, rows: held.rows.map((period) => ({ ...period, row: sentBy("SUN", period.row) })) };
  const [member] = delivered([{ ...POINT, community: "SUN", method: "dynamic" }]);
  const restsOn = (...senders) => {
    const point = { rows: delivered([POINT]), memberships: senders.map((sender) => sentBy(sender, member)) };
    return restsOnOwnWord(own, point, NOVEMBER, DEFAULT_CONFIG);
  };
  expect([restsOn("SUN"), restsOn("SUN", "GRID-A")]).toEqual([true, false]);
});
