import { describe, expect, test } from "vitest";
import { billOf } from "../../domain/billing/differences.ts";
import { daysNotMeasured } from "../../domain/billing/energy-of-month.ts";
import { PointUsage } from "../../domain/billing/usage-of-point.ts";
import { Quality } from "../../domain/market/records.ts";
import { dayRange } from "../../domain/market/timeline.ts";
import { ProfileBook } from "../../domain/profiles/profile-book.ts";
import { addMonths } from "../../domain/time/local-date.ts";
import { readMarketFile } from "../../index.ts";
import { contract, delivered, rate, tariff, usageOf, zone } from "./rating.ts";

const KWH = 1_000_000;
const OCTOBER = ["2024-10-01", "2024-11-01"] as const;
const KEY = { issuer: "GRID-A", payer: "P", selfBilled: false };

const allAtOnce = (milliWh) => ({ usage: usageOf((_, offset) => (offset === 0 ? milliWh : 0)) });
const billFor = (lines, billedBefore = []) => billOf("run", KEY, [{ lines, billedBefore }]);
const figures = (lines, ...fields) => lines.map((line) => fields.map((field) => line[field]).join(" "));

describe("outside figures", () => {
  test("the spec's meter change is 1,093.8 kWh", async () => {
    const row = { meteringPoint: "M", direction: "consumption", gridOperator: "GRID-A", metering: "annual" };
    const file = `metering_point,direction,meter,register,date,value,factor
M,consumption,OLD,1.8.0,2005-11-22,44246.3,
M,consumption,OLD,1.8.0,2006-08-02,46333.9,0.5
M,consumption,NEW,1.8.0,2006-08-02,0,
M,consumption,NEW,1.8.0,2006-08-04,50,
`;
    const { records } = await readMarketFile({ name: "readings.csv", content: file });
    const readings = records.map(({ reading }) => reading);
    const data = { rows: delivered([{ ...row, validFrom: "2005-01-01" }]), readings: delivered(readings) };
    const period = { from: "2005-11-22", to: "2006-08-04" };
    const month = (name) => ({ month: zone.month(name), metered: { stretches: [] } });
    const months = new Map(
      Array.from({ length: 10 }, (_, n) => addMonths("2005-11", n)).map((one) => [one, month(one)]),
    );
    const profiles = new ProfileBook([], zone);
    const usage = new PointUsage({ data, direction: "consumption", issuer: "GRID-A", period, months, profiles });
    const lines = rate(contract({}), tariff({ register: "1.8.0", price: "1" }), period.from, period.to, { usage });
    expect(figures(lines, "quantity")).toEqual(["1093.8"]);
    expect(figures(usage.meterPositions([]), "meter", "factor", "kwh")).toEqual(["OLD 0.5 1043.800", "NEW 1 50.000"]);
  });

  test("the spec's 1,200 at 20 %, 50 at 0 % and 100 more at 20 % make 1,610.00", () => {
    const once = (charge, price, vatRate) => ({ kind: "once", charge, price, vatRate });
    const charges = tariff(once("use", "1200", "20"), once("fee", "50", "0"), once("instalment", "100", "20"));
    expect(billFor(rate(contract({ validFrom: OCTOBER[0] }), charges, ...OCTOBER)).gross).toBe("1610.00");
  });

  test("EEGFaktura's member pays 125.21, and its producer gets 431.68", () => {
    const price = { price: "0.1283", vatRate: "0" };
    const fee = { charge: "fee", kind: "time", per: "month", proration: "months", price: "10", vatRate: "0" };
    const first = rate(contract({}), tariff(price, fee), ...OCTOBER, allAtOnce(120_348_900));
    const second = rate(contract({}), tariff(price), ...OCTOBER, allAtOnce(777_597_600));
    expect(billFor([...first, ...second]).gross).toBe("125.21");
    const credit = rate(contract({}), tariff({ price: "-0.1933" }), ...OCTOBER, allAtOnce(2_233_220_900));
    expect(figures(credit, "quantity", "net")).toEqual(["2233.221 -431.68"]);
  });

  test("TURPE's yearly charges for 60 kVA are 1,557.67", () => {
    const yearly = (charge, price) => ({ charge, kind: "time", per: "year", price });
    const tariffs = {
      T: tariff(yearly("management", "217.8"), yearly("metering", "283.27")),
      P: tariff(yearly("power", "17.61")),
    };
    const lines = rate(contract({}, { tariff: "P", quantity: "60" }), tariffs, "2025-08-01", "2026-08-01");
    expect(billFor(lines).net).toBe("1557.67");
  });

  test("CEN's 908.91 at 21 % bears 190.87, where rounding each line would give 190.88", () => {
    const nets = ["140.80", "16.16", "167.64", "88.74", "36.75", "56.50", "83.34", "190.31", "64.21", "64.46"];
    expect(nets.reduce((cents, net) => cents + Math.round(Number(net.replace(".", "")) * 0.21), 0)).toBe(19_088);
    expect(billFor(nets.map((net) => ({ net, vatRate: "21" })))).toMatchObject({ net: "908.91", vat: "190.87" });
  });

  test("the Flemish mean of twelve peaks is 4.456 kW", () => {
    const watts = [632, 4600, 0, 1028, 3444, 4164, 4564, 6000, 9200, 5000, 4120, 4880];
    const usage = usageOf((month, offset) => (offset === 7 ? watts[Number(month.slice(5)) - 1] * 250 : 0));
    const peak = tariff({
      kind: "peak",
      price: "48",
      per: "year",
      proration: "months",
      floorKw: "2.5",
      averageMonths: 12,
    });
    const lines = rate(contract({}), peak, "2024-12-01", "2025-01-01", { usage });
    expect(figures(lines, "quantity", "net")).toEqual(["4.456 17.82"]);
  });
});

test.each([
  ["days", "year", "14 4.60", "16 5.26"],
  ["days", "month", "14 55.23", "16 63.12"],
  ["months", "month", "0.466667 56.00", "0.533333 64.00"],
  ["begun", "year", "1 10.00", "1 10.00"],
  ["cutoff", "month", undefined, "1 120.00"],
])("a move on 15 November, prorated by %s for a %s", (proration, per, leaving, arriving) => {
  const fee = tariff({ kind: "time", price: "120", per, proration });
  const shareOf = (row) =>
    rate(contract(row), fee, "2024-11-01", "2024-12-01").map(({ time, net }) => `${time.share} ${net}`)[0];
  expect([shareOf({ validTo: "2024-11-15" }), shareOf({ validFrom: "2024-11-15" })]).toEqual([leaving, arriving]);
});

test("a window has the repeated autumn hour twice, and the row without one takes the rest", () => {
  const night = { price: "1", window: { hours: { from: 22 * 60, to: 6 * 60 } } };
  const lines = rate(contract({}), tariff({ price: "1" }, night), "2024-10-27", "2024-10-28", {
    usage: usageOf(() => KWH),
  });
  expect(figures(lines, "quantity")).toEqual(["64", "36"]);
});

test("bands count on through a change of price and of tariff, but not twice for tariffs side by side", () => {
  const bands = (price) => tariff({ price: "0", band: { from: "0", to: "150" } }, { price, band: { from: "150" } });
  const tariffs = { T: bands("1"), U: bands("2") };
  const usage = usageOf(() => KWH);
  const following = contract({ validTo: "2024-10-02" }, { tariff: "U", validFrom: "2024-10-02" });
  const billed = (held) => figures(rate(held, tariffs, "2024-10-01", "2024-10-03", { usage }), "quantity", "net");
  expect(billed(following)).toEqual(["96 0.00", "54 0.00", "42 84.00"]);
  expect(billed(contract({}, { tariff: "U" }))).toEqual(["150 0.00", "42 42.00", "150 0.00", "42 84.00"]);
});

test("a mean of peaks leaves out the months before the contract and those without a delivered value", () => {
  const kwh = { "2024-07": 9, "2024-08": 1, "2024-09": 5, "2024-10": 2 };
  const usage = usageOf(
    (month) => kwh[month] && kwh[month] * KWH,
    (date) => (date.startsWith("2024-09") ? Quality.fromProfile : 0),
  );
  const peak = tariff({ kind: "peak", price: "1", per: "month", proration: "months", averageMonths: 12 });
  expect(figures(rate(contract({ validFrom: "2024-08-20" }), peak, ...OCTOBER, { usage }), "quantity")).toEqual(["6"]);
});

test("an indexed line is exact beyond floating point, and its average price gives its amount", () => {
  const referencePrices = () => new Float64Array(2_980).fill(333_333_337).fill(-7, 0, 1);
  const usage = usageOf(() => 9_000_000_001);
  const [line] = rate(contract({}), tariff({ index: "reference", price: "0.01" }), ...OCTOBER, {
    usage,
    referencePrices,
  });
  // 9,000.000001 kWh x (2,979 x 0.333333337 - 0.000000007 + 2,980 x 0.01) EUR.
  expect(line).toMatchObject({ quantity: "26820000.003", net: "9205200.10", isAveragePrice: true });
  expect((Number(line.quantity) * Number(line.price)).toFixed(2)).toBe(line.net);
});

test("a one-off fee is charged on the first day with the tariff, and not when the contract returns to it", () => {
  const held = contract({ validFrom: "2024-10-05", validTo: "2024-10-10" }, { validFrom: "2024-10-20" });
  const joining = tariff({ kind: "once", price: "25" });
  expect(figures(rate(held, joining, ...OCTOBER), "from", "net")).toEqual(["2024-10-05 25.00"]);
  expect(rate(held, joining, "2024-11-01", "2024-12-01")).toEqual([]);
});

test.each([
  [{}, undefined, "20"],
  [{ vatRate: "13" }, "standard", "13"],
  [{ vatRate: "13" }, "reverse_charge", "0"],
  [{}, "not_taxable", "n"],
])("the contract row %j of a payer with the treatment %s has the rate %s", (row, vatTreatment, expected) => {
  const [line] = rate(contract(row), tariff({ price: "1" }), ...OCTOBER, { ...allAtOnce(KWH), vatTreatment });
  expect(line.vatRate).toBe(expected);
});

test("filled energy is marked on the slice that has it", () => {
  const usage = usageOf(
    () => KWH,
    (date) => (date === "2024-10-20" ? Quality.weekEarlier : 0),
  );
  const prices = tariff({ price: "1" }, { price: "2", validFrom: "2024-10-15" });
  expect(rate(contract({}), prices, ...OCTOBER, { usage }).map(({ isEstimated }) => isEstimated)).toEqual([
    undefined,
    true,
  ]);
});

test.each([
  ["tariff T has no row for 2024-10-20", {}, { validTo: "2024-10-20" }, 0],
  ["charge use of tariff T needs a metering point", { meteringPoint: undefined }, {}, 0],
  ["energy is missing on 2024-10-01", {}, {}, Quality.missing],
  ["no reading of register HP covers 2024-10-01", {}, { register: "HP" }, Quality.missing],
  ["there is no reference price for 2024-10-01T00:00:00+02:00", {}, { index: "reference" }, 0],
])("a contract is left out: %s", (reason, row, charge, quality) => {
  const more = {
    usage: usageOf(
      () => KWH,
      () => quality,
    ),
    referencePrices: () => new Float64Array(2_980).fill(Number.NaN),
  };
  expect(() => rate(contract(row), tariff({ price: "1", ...charge }), ...OCTOBER, more)).toThrow(reason);
});

test("a gap is named from its first day, though its first week is filled", () => {
  const qualityOn = (date) => (date < "2024-10-03" ? 0 : date < "2024-10-10" ? Quality.weekEarlier : Quality.missing);
  const usage = usageOf(() => KWH, qualityOn);
  expect(() => rate(contract({}), tariff({ price: "1" }), ...OCTOBER, { usage })).toThrow(
    "energy is missing on 2024-10-10, and only estimated from 2024-10-03 on",
  );
});

test("a share is estimated on the days on which another member's values are", () => {
  const month = zone.month("2024-10");
  const stretchOf = (quality) => ({
    ...dayRange(month, 0, 31),
    row: { content: { direction: "consumption", metering: "quarter_hour" } },
    energy: { values: new Float64Array(month.length).fill(KWH), quality },
  });
  const own = stretchOf(new Uint8Array(month.length));
  const others = stretchOf(new Uint8Array(month.length).fill(Quality.missing, 100, 101));
  const estimatedDays = daysNotMeasured(
    [own, others].map((stretch) => ({ ...stretch, stretch })),
    month,
  );
  const shared = new Float64Array(month.length).fill(KWH / 2);
  const shares = [
    { community: "SUN", direction: "consumption", firstOffset: 0, shared, calculated: shared, estimatedDays },
  ];
  const data = { rows: [], readings: [], blocks: [] };
  const months = new Map([["2024-10", { month, metered: { data, stretches: [own] }, shares }]]);
  const usage = new PointUsage({ data, direction: "consumption", issuer: "GRID-A", period: {}, months });
  const charges = tariff(...["metered", "shared", "residual"].map((basis) => ({ charge: basis, basis, price: "1" })));
  const marksOn = (from, to) => rate(contract({}), charges, from, to, { usage }).map((line) => line.isEstimated);
  expect(marksOn("2024-10-01", "2024-10-02")).toEqual([undefined, undefined, undefined]);
  expect(marksOn("2024-10-02", "2024-10-03")).toEqual([undefined, true, true]);
});

test.each([
  ["annual", 0, 31],
  ["daily", 0, 0],
  ["daily", 2, 1],
])("a chart of %s metering whose first day has the quality %i has %i estimated days", (metering, first, days) => {
  const rows = delivered([{ meteringPoint: "M", direction: "consumption", metering, validFrom: "2024-01-01" }]);
  const data = { rows, readings: [], blocks: [] };
  const energy = { values: new Float64Array(31).fill(1e6), quality: new Uint8Array(31).fill(first, 0, 1) };
  const metered = { data, stretches: [{ row: rows[0], energy, firstDay: 0, endDay: 31 }] };
  const months = new Map([["2024-10", { month: zone.month("2024-10"), metered, shares: [] }]]);
  const period = { from: "2024-10-01", to: "2024-11-01" };
  const usage = new PointUsage({ data, direction: "consumption", issuer: "GRID-A", period, months });
  expect(usage.chart([period]).filter(({ isEstimated }) => isEstimated)).toHaveLength(days);
});
