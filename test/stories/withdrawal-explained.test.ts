import { expect, test } from "vitest";
import { causesOf, explained } from "../explain/adding-up.ts";
import { testMarket } from "../support/market.ts";
import { pricesCsv, rowsFor } from "../support/small-market.ts";

const NOON = "2024-12-10T11:00:00Z";

const volumes = (grid: string, kwh: number) =>
  `Grid Access Provider,Balance Responsible Party,Balance Supplier,Direction,Meter Type,DCP Type,Value,Unit,Timestamp
${grid},BRP,SUP-ONE,BR3,SMR3,WIND,${kwh},KWH,${NOON.slice(0, -1)}
${grid},BRP,SUP-TWO,BR4,SMR3,WIND,${kwh},KWH,${NOON.slice(0, -1)}
`;

test("phase 2 names withdrawn volumes and prices as its causes, even of a series that is gone", async () => {
  await using market = await testMarket("2025-01-10T10:00:00Z");
  await market.upload({
    "volumes.csv": volumes("GRID-A", 40),
    "prices.csv": pricesCsv(rowsFor("2024-12", "reference", 100)),
  });
  const wrong = await market.upload({
    "stray.csv": volumes("GRID-B", 10),
    "dear.csv": pricesCsv(`reference,${NOON},200\n`),
  });
  await market.at("2025-03-27T10:00:00Z").run("reconciliation-1", "2024-Q4", "desk");
  await market.at("2025-05-07T10:00:00Z").run("reconciliation-1", "2024-Q4");
  for (const { id } of wrong)
    expect((await market.cli("withdraw", id, "--reason", "Wrong.")).out).toContain("run rectification 2024-Q4");
  const { run } = await market.at("2026-03-27T10:00:00Z").run("reconciliation-2", "2024-Q4");
  // Phase 1 billed 50 kWh at 200 EUR/MWh; 40 kWh at 100 are left.
  expect(causesOf((await explained(market, run, "SUP-ONE")).difference.causes.largest)).toEqual([
    ["withdrawal", "dear.csv", "0.000", "-5.000000"],
    ["withdrawal", "stray.csv", "-10.000", "-1.000000"],
  ]);
});
