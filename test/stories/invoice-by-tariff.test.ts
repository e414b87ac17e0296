import { expect, test } from "vitest";
import { contracts, said, tariffs } from "../billing-input/files.ts";
import { changed, POINT } from "../invoicing/household-invoice.ts";
import { testMarket } from "../support/market.ts";
import { step } from "../support/step.ts";

const GRID = "AT999000";
const RETAILER = "AT998000";
const own = { issuer: GRID, valid_from: "2007-01-01" };
const energy = (charge, price) => ({ ...own, charge, description: charge, price });
const time = (charge, price, per, proration, more = {}) => ({
  ...energy(charge, price),
  kind: "time",
  per,
  proration,
  ...more,
});
const TARIFF = [
  energy("Grid use", "0.049"),
  energy("Losses", "0.003"),
  energy("Levy", "0.015"),
  time("Base", "8.28", "year", "days"),
  time("Flat rate", "1.25", "month", "begun"),
  time("Meter", "28.56", "year", "cutoff", { tariff: "LARGE" }),
  time("Meter", "12", "year", "cutoff", { tariff: "SMALL" }),
];
const link = (tariff, valid_from, valid_to) => ({
  ...own,
  payer: RETAILER,
  metering_point: POINT,
  cycle: "year",
  tariff,
  valid_from,
  valid_to,
});

test("an incoming grid invoice is recomputed from its tariff, for its two sides alone", async () => {
  await using market = await testMarket("2007-11-21T10:00:00Z");
  await market.upload({
    "parties.csv": `party_id,name,role\n${GRID},Grid,grid_operator\n${RETAILER},Retailer,supplier\nRIVAL,Rival,supplier\n`,
    "points.csv":
      "metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering\n" +
      `${POINT},consumption,2007-01-01,${GRID},${RETAILER},BG,quarter_hour\n`,
    "readings.csv":
      "metering_point,direction,meter,register,date,value\n" +
      `${POINT},consumption,A1,1.8.0,2007-01-01,100\n${POINT},consumption,A1,1.8.0,2007-11-06,686\n`,
  });
  const receive = async (number, sender = GRID, ...changes) => {
    const meters = [
      [">46333.9<", ">45318.3<"],
      [">2087.6<", ">1072<"],
      [">1043.8<", ">536<"],
    ];
    const [{ id, warnings }] = await market.upload(
      { "invoice.xml": changed(["N-0042", number], ...meters, ...changes) },
      sender,
    );
    const listed = (await market.cli("incoming-invoices", "--party", RETAILER, "--json")).json;
    // Only C stands, so that the others bill its days again.
    if (number !== "C") await market.cli("withdraw", id, "--reason", "A trial.");
    return { ...listed.find((one) => one.number === number), receipt: said(warnings) };
  };

  await step("is not compared without a contract, and says so without a tariff", async () => {
    expect((await receive("A")).tariffCheck).toBeUndefined();
    const rows = [
      link("HOME", "2007-01-01", "2007-11-06"),
      link("LARGE", "2007-01-01", "2007-07-17"),
      link("SMALL", "2007-07-17", "2007-11-06"),
    ];
    await market.upload({ "contracts.csv": contracts(...rows) }, GRID);
    expect((await receive("B")).receipt).toMatch(/not compared with contract K1: tariff HOME/);
  });

  await step("has the recomputed amount if it agrees", async () => {
    await market.upload({ "tariffs.csv": tariffs(...TARIFF) }, GRID);
    expect(await receive("C")).toMatchObject({
      receipt: "",
      tariffCheck: { recomputedGrossEur: "94.81", differingLines: 0 },
    });
  });

  await step("tells the recipient each line that differs", async () => {
    await market.upload({ "lower.csv": tariffs(energy("Grid use", "0.039")) }, GRID);
    const { outboxFile, receipt } = await receive("D");
    const key = `outbox/${RETAILER}/${outboxFile.replace(/xml$/, "findings.json")}`;
    const { tariffCheck, findings } = await market.platform.reports.getJson(key);
    expect(tariffCheck).toMatchObject({
      billedNetEur: "79.01",
      recomputedNetEur: "73.15",
      recomputedGrossEur: "87.78",
    });
    expect(findings).toMatchObject([
      {},
      { value: "28.71", expected: expect.stringMatching(/^22.85 \(586 x 0.039/) },
      { message: expect.stringMatching(/billed twice: 79.01 net .* in C,/) },
    ]);
    expect(receipt).toBe(said(findings));
  });

  await step("counts a charge that poses as a deduction", async () => {
    const { tariffCheck, receipt } = await receive("F", GRID, [/<ProductID>[^<]*/, "<ProductID>BILLED-BEFORE"]);
    expect(receipt).toMatch(/taking back an earlier invoice, but .*"28.71"; expected -79.01/);
    expect(tariffCheck).toMatchObject({ billedNetEur: "79.01", uncomparedNetEur: "0.00" });
  });

  await step("shows a third party neither prices nor use", async () => {
    const { tariffCheck, receipt } = await receive("E", "RIVAL");
    expect(tariffCheck).toBeUndefined();
    expect(receipt).not.toMatch(/tariff|0\.039|twice/);
  });
});
