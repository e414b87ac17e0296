import { expect, test } from "vitest";
import { explained } from "../explain/adding-up.ts";
import { testMarket } from "../support/market.ts";
import { OCTOBER, OCTOBER_FILES, PARTIES, POINTS_HEADER, schedulesCsv } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const AT = "2024-10-09T00:00:00Z";
const ENERGY = "metering_point,direction,start,end,kwh\n";
const ten = (line) => Array.from({ length: 10 }, (_, index) => `${line(index)}\n`).join("");

test("values that no sum can hold block a run by party, file and time", async () => {
  await using market = await testMarket("2025-03-25T10:00:00Z");
  await market.upload(OCTOBER_FILES);
  const expectBlocked = async (process, period, subject, file) => {
    const { status, reasons } = await market.run(process, period, "the test");
    expect([status, reasons]).toEqual([
      "blocked",
      [expect.stringMatching(`too large.*${subject}.* 1000000000.000 kWh at ${AT} \\(${file} from `)],
    ]);
  };

  await step("schedules", async () => {
    await market.upload({ "trades.csv": schedulesCsv(ten((area) => `BG-NORTH,AREA${area},sale,${AT},1000000000`)) });
    await expectBlocked("first-clearing", "2024-10", "schedule BG-NORTH", "trades.csv");
  });

  await step("meter values", async () => {
    await market.upload({
      "more.csv": `${POINTS_HEADER}\n${ten((id) => `P${id},consumption,2024-01-01,GRID-B,SUP-ONE,BG-SOUTH,quarter_hour,,`)}`,
      "huge.csv": ENERGY + ten((id) => `P${id},consumption,${AT},,1000000000`),
    });
    await expectBlocked("first-clearing", "2024-10", "consumption of GRID-B", "huge.csv");
  });

  await step("shared volumes", async () => {
    const header =
      "Grid Access Provider,Balance Responsible Party,Balance Supplier,Direction,Meter Type,DCP Type,Value,Unit,Timestamp\n";
    await market.upload({
      "volumes.csv": header + ten((id) => `GRID-A,BG-NORTH,S${id},BR3,SMR3,T010000,1000000000,KWH,${AT}`),
    });
    await expectBlocked("reconciliation-1", "2024-Q4", "shared GRID-A", "volumes.csv");
  });
});

test("a reading is cleared once though the variant changes, and one with a wrong year is named", async () => {
  await using market = await testMarket(OCTOBER.calculation);
  const months = "2024-09-01,2024-11-01";
  await market.upload({
    "parties.csv": PARTIES,
    "market.json": '{"clearing": {"secondClearingVariant": "c"}}',
    "profile.csv": `profile,start,end,kwh\nFLAT,${months},146.5\n`,
    "prices.csv": `kind,start,end,eur_per_mwh\nimbalance,${months},100\n`,
    "points.csv": `${POINTS_HEADER},valid_to\nHOME,consumption,2024-09-01,GRID-A,SUP-ONE,BG-NORTH,annual,FLAT,9000,2024-10-21\n`,
    "reading.csv": `${ENERGY}HOME,consumption,2024-09-01,2024-10-21,1200\n`,
  });
  const drawnIn = async (process, month) => {
    const { parties } = await market.run(process, month);
    return Number(parties[0].lines.find(({ kind }) => kind === "drawn").kwh);
  };
  for (const month of ["2024-09", "2024-10"]) await market.run("first-clearing", month);

  market.at(OCTOBER.secondCalculation);
  expect(await drawnIn("second-clearing", "2024-09")).toBe(1200);
  await market.upload({ "market.json": '{"clearing": {"secondClearingVariant": "a"}}' });
  expect(await drawnIn("second-clearing", "2024-10")).toBe(0);
  const { aggregates } = await explained(market, "second-clearing-2024-10", "BG-NORTH", { at: AT });
  expect(aggregates[0].kwh).toBe("0.000");

  await market.upload({
    "other.csv": `${POINTS_HEADER}\nSHOP,consumption,2024-09-01,GRID-B,SUP-ONE,BG-NORTH,daily,FLAT,\n`,
    "typo.csv": `${ENERGY}SHOP,consumption,2023-10-01,2024-11-01,300\n`,
  });
  await market.cli("object", "second-clearing-2024-10", "--party", "BG-NORTH", "--reason", "A shop is missing.");
  await market.cli("resolve", "second-clearing-2024-10", "--party", "BG-NORTH", "--uphold");
  expect((await market.run("second-clearing", "2024-10")).reasons).toEqual([
    "profile FLAT has no complete values for 2023-10",
    expect.stringContaining("the reading of SHOP from 2023-10-01 to 2024-11-01 (typo.csv from operator, received at"),
  ]);
});
