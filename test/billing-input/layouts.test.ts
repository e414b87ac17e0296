import { describe, expect, it } from "vitest";
import { workbookOf } from "../formats/csv/reading.ts";
import { contracts, customers, FEE, read, tableOf, tariffs } from "./files.ts";

const PEAK = { charge: "peak", kind: "peak", per: "year", price: "50" };
const LEVY = { charge: "levy", kind: "percent", price: "7", of: "use" };
const labels = tableOf({ issuer: "SUP", label: "Mix", source: "Water", value: "100", valid_from: "2024-01-01" });
const plans = tableOf({ issuer: "SUP", contract: "K1", net_eur: "40", vat_percent: "20", valid_from: "2024-01-31" });

describe("tariffs", () => {
  it("keeps figures as exact text, and windows as numbers", async () => {
    const night = { price: "0.043350", vat_percent: "5.50 %", months: "10-3", weekdays: "6", hours: "22:00-00:00" };
    const { rows, errors, warnings, format } = await read(tariffs({}, night, { ...FEE, vat_percent: "N" }, LEVY));
    expect([errors, warnings, format]).toEqual(["", "", "tariffs-csv"]);
    expect(rows).toMatchObject([
      { price: "0.08", vatRate: "20", line: 2 },
      { price: "0.04335", vatRate: "5.5", window: { months: { first: 10, last: 3 }, hours: { from: 1320, to: 1440 } } },
      { vatRate: "n", per: "year" },
      { of: ["use"] },
    ]);
  });

  it.each([
    [[{ hours: "06:00-22:00" }, { hours: "21:45-06:00" }], /line 3, hours: .*overlaps that on line 2/],
    [[{ months: "10-3" }, { months: "3-4" }], /line 3, months: .*overlaps/],
    [[{ months: "1-6" }, { weekdays: "6-7" }], /line 3, weekdays: .*overlaps/],
    [[{ hours: "06:00-22:00" }, { hours: "20:00-23:00", valid_from: "2024-07-01" }], /from 2024-07-01, .*overlaps/],
    [[{ band_to: "100" }, { band_from: "150" }], /line 3, band_from: .*a hole from 100 to 150/],
    [[{ band_from: "100" }], /line 2, band_from: .*a hole from 0 to 100/],
    [[{ band_to: "100" }], /line 2, band_to: .*a hole above 100/],
    [[{ band_to: "100" }, { band_from: "50" }], /line 3, band_from: .*overlap from 50/],
    [[{ band_from: "0" }, { band_from: "50" }], /overlap from 50/],
    [[{ band_to: "100", valid_to: "2024-07-01" }, { band_from: "100" }], /from 2024-07-01, .*a hole from 0 to 100/],
    [[{ band_from: "5", band_to: "5" }], /does not end above its start/],
    [[{}, { band_from: "0" }], /with and without a band/],
    [[{ index: "reference" }, { hours: "06:00-22:00" }], /an index and a window/],
    [[{ index: "reference", band_from: "0" }], /only one of them/],
    [[{}, { register: "HP" }], /with and without a register/],
    [[{}, { basis: "shared", months: "1" }], /two bases/],
    [[{ register: "HP", basis: "shared" }], /line 2, register: a register has no shared energy/],
    [
      [{}, { ...LEVY, of: "use usf" }],
      /line 3, of: .*percent of usf, which is not a charge of tariff HOME.*from: use$/,
    ],
    [[{}, LEVY, { ...LEVY, charge: "top", of: "levy" }], /line 4, of: .*itself a percent/],
    [[{}, { ...LEVY, of: "use use" }], /named twice/],
    [[{ ...LEVY, of: "" }], /line 2, of: a percent must name/],
    [[{ ...FEE, per: "" }], /line 2, per: a time charge must say/],
    [[{ ...PEAK, hours: "06:00-22:00" }], /line 2, hours: a charge of the kind peak has none/],
    [
      [
        { ...PEAK, band_to: "5", floor_kw: "2.5" },
        { ...PEAK, band_from: "5" },
      ],
      /bands of different peaks/,
    ],
    [[{ ...PEAK, average_months: "0" }], /from 1 to 36/],
    [[{}, { price: "0.09" }], /line 3: charge use .* is given twice, first on line 2/],
    [[{ price: "" }], /line 2, price: the cell is empty/],
    [[{ price: "0.1234567" }], /more decimals than an invoice can print/],
    [[{ vat_percent: "0.2" }], /a fraction/],
    [[{ vat_percent: "120" }], /not a VAT rate/],
    [[{ months: "04.Sep" }], /turned the range into a date/],
    [[{ weekdays: "0-4" }], /Monday is 1/],
    [[{ hours: "10:00-25:00" }], /not a range of hours/],
    [[{ hours: "10:00-10:00" }], /ends where it starts/],
    [[{ valid_to: "2023-12-31" }], /ends before it starts/],
    [[{ tariff: "A#B" }], /tariff: not a usable id/],
  ])("refuses %j", async (rows, expected) => {
    expect((await read(tariffs(...rows))).errors).toMatch(expected);
  });

  it.each([
    [[{ price: "8.13" }], /line 2, price: .*may be in cents/],
    [[{ ...PEAK, per: "month" }], /euros per kW and month/],
    [[{}, { ...LEVY, price: "0.07" }], /may be a fraction/],
    [[FEE, { ...FEE, price: "2400", valid_from: "2025-01-01" }], /line 3, price: .*far from the charge's last one, 24/],
    [[{ valid_to: "2024-12-31" }, { valid_from: "2025-01-01" }], /does not hold from 2024-12-31 until/],
    [[{}, { valid_from: "2025-01-01" }], /line 2, valid_to: .*line 3, which starts later and counts from 2025-01-01/],
  ])("accepts %j with a warning", async (rows, expected) => {
    expect(await read(tariffs(...rows))).toMatchObject({ errors: "", warnings: expect.stringMatching(expected) });
  });
});

describe("contracts", () => {
  it("fills in the defaults", async () => {
    const [row] = (await read(contracts({}))).rows;
    expect(row).toMatchObject({ direction: "consumption", quantity: "1", cycle: "month", selfBilled: false });
  });

  it.each([
    [[{}, { tariff: "METER", payer: "C-200" }], /line 3, payer: contract K1 has C-100 here on line 2/],
    [[{}, { tariff: "METER", cycle: "year" }], /line 3, cycle: contract K1 has month/],
    [[{}, { tariff: "METER", self_billed: "yes" }], /line 3, self_billed: contract K1 has no/],
    [[{}, { quantity: "2" }], /given twice/],
    [[{ metering_point: "", direction: "generation" }], /a direction but no point/],
    [[{ quantity: "-1" }], /negative/],
    [[{ cycle: "week" }], /cycle: not a known word/],
  ])("refuses %j", async (rows, expected) => {
    expect((await read(contracts(...rows))).errors).toMatch(expected);
  });

  it("checks the sheets of a workbook against each other", async () => {
    const sheet = (csv) => csv.trim().replaceAll(",", ";").split("\n");
    const book = (contract) =>
      workbookOf({ T: sheet(tariffs({})), K: sheet(contracts(contract)), C: sheet(customers({})) });
    expect(await read(await book({}), "all.xlsx")).toMatchObject({
      errors: "",
      counts: { tariff: 1, contract: 1, customer: 1 },
    });
    expect((await read(await book({ metering_point: "" }), "all.xlsx")).errors).toMatch(
      /all.xlsx\/K, line 2, metering_point: the contract has no point, but tariff HOME has the energy charge use/,
    );
  });
});

describe("parties and customers", () => {
  it("tidies what an invoice and a payment need", async () => {
    const details = {
      bic: "exam at ww",
      creditor_id: "DE98 ZZZ0 9999 9999 99",
      language: "NL",
      email: "i.b@example.org",
    };
    const { rows, errors, warnings } = await read(customers(details));
    expect([errors, warnings]).toEqual(["", ""]);
    expect(rows[0]).toMatchObject({ bic: "EXAMATWW", creditorId: "DE98ZZZ09999999999", language: "nl" });
    expect((await read(customers({ creditor_id: "DE97ZZZ09999999999" }))).warnings).toMatch(/check digits/);
  });

  it.each([
    { email: "a@example.org, b@example.org" },
    { email: "a@example.org\nBcc: b@example.org" },
    { language: "es" },
    { phone: "ask Ida" },
    { website: "javascript:alert(1)" },
    { peppol_id: "BE0123456749" },
    { bic: "EXAMAT" },
    { invoice_prefix: "a/b" },
    { issuer: "GRID-A", role: "supplier" },
  ])("refuses %j", async (cells) => {
    expect((await read(customers(cells))).errors).toContain(`, ${Object.keys(cells)[0]}: `);
  });
});

describe("the other layouts", () => {
  it("warns of a label whose shares are not the whole", async () => {
    const carbon = { source: "CO2", value: "12.5", unit: "g/kWh" };
    expect((await read(labels({ value: "66.67" }, { source: "Wind", value: "33.34" }, carbon))).warnings).toBe("");
    expect((await read(labels({ value: "90" }, carbon))).warnings).toMatch(/add up to 90 %/);
  });

  it("takes an instalment to the cent", async () => {
    expect((await read(plans({}))).rows).toMatchObject([{ net: "40.00", everyMonths: 1 }]);
    expect((await read(plans({ net_eur: "40.0051" }))).errors).toMatch(/at most 2/);
    expect((await read(plans({ net_eur: "0" }))).errors).toMatch(/ended by its valid_to/);
  });

  it("takes points without a balance group only if that is plainly meant", async () => {
    const usual = { direction: "consumption", valid_from: "2024-01-01", grid_operator: "G", metering: "quarter_hour" };
    const points = tableOf({ metering_point: "A", ...usual });
    for (const cells of [{ supplier: "S" }, { balance_group: "" }]) {
      expect(await read(points(cells))).toMatchObject({ errors: "", warnings: expect.stringMatching(/no clearing/) });
    }
    const grouped = { metering_point: "B", balance_group: "BG" };
    expect((await read(points({}, grouped))).errors).toMatch(/line 2, balance_group/);
    expect((await read(points(grouped, {}))).errors).toMatch(/line 3, balance_group/);
  });
});
