import { expect, test } from "vitest";
import { listInvoices } from "../../application/invoices/list-invoices.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { testMarket } from "../support/market.ts";
import {
  energyCsv,
  FACTORY,
  OCTOBER,
  OCTOBER_FILES,
  POINTS_HEADER,
  pricesCsv,
  rowsFor,
  schedulesCsv,
} from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "first-clearing-2024-10";
const billed = (run) => Object.fromEntries(run.parties.map(({ party, billedEur }) => [party, billedEur]));
const factoryAt = (kwh) => ({ [`factory-${kwh}.csv`]: energyCsv(rowsFor("2024-10", `${FACTORY},consumption`, kwh)) });
const warningsOf = ([receipt]) => receipt.warnings.map(({ message }) => message).join();

test("October 2024, from its first publication until it is closed", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  await market.upload(OCTOBER_FILES);
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");

  const object = (party, run = RUN) =>
    market.cli("object", run, "--party", party, "--reason", "Too high", "--by", "front office");
  const resolve = (party, ...how) => market.cli("resolve", RUN, "--party", party, ...how, "--by", "back office");

  await step("takes objections from those with a part in it, up to the end of the last day", async () => {
    market.at("2024-11-22T22:59:00Z");
    expect(await object("GRID-B")).toMatchObject({ code: 1, err: expect.stringContaining("GRID-B has no part in") });
    expect([(await object("BG-NORTH")).code, (await object("SUP-TWO")).code]).toEqual([0, 0]);
    market.at("2024-11-22T23:00:00Z");
    expect(await object("BG-SOUTH")).toMatchObject({ code: 1, err: expect.stringContaining("ended on 2024-11-22") });
  });

  await step("is held while one is open, and later runs cannot start", async () => {
    await market.at(OCTOBER.clearing).cli("resolve", RUN, "--party", "SUP-TWO", "--reject");
    expect(await market.run("first-clearing", "2024-10")).toMatchObject({ status: "communicated", next: "hold" });
    await expect(market.run("correction", "2024-10")).rejects.toThrow(/has not cleared yet/);
    await expect(market.run("second-clearing", "2024-10")).rejects.toThrow(/has not cleared yet/);
  });

  await step("gets a new version and window if one is upheld; what froze stays out unless it is reopened", async () => {
    await market.upload(factoryAt(1.75));
    expect(warningsOf(await market.upload({ "dearer.csv": pricesCsv(rowsFor("2024-10", "imbalance", 200)) }))).toMatch(
      /froze/,
    );
    await market.upload({ "late.csv": schedulesCsv(rowsFor("2024-10", "BG-NORTH,BG-SOUTH,purchase", 9)) });
    expect((await resolve("BG-NORTH", "--uphold", "--reopen", "prices", "--reason", "Meter confirmed")).code).toBe(0);
    const run = await market.run("first-clearing", "2024-10");
    expect(run).toMatchObject({
      status: "communicated",
      version: 2,
      dates: { objectionsEnd: "2024-12-04", clearing: "2024-12-09" },
    });
    // 745 kWh drawn and 2,980 delivered, at 200 EUR/MWh.
    expect(billed(run)).toEqual({ "BG-NORTH": "149.00", "BG-SOUTH": "-596.00" });
    expect(run.notices).toEqual([expect.stringMatching(/schedules in late.csv .* are left out/)]);
    expect(await market.report(RUN, "statement.html", { party: "BG-SOUTH" })).not.toContain("late.csv");
    expect(run.objections[0]).toMatchObject({
      party: "BG-NORTH",
      by: "front office",
      at: "2024-11-22T22:59:00.000Z",
      reason: "Too high",
      resolution: { decision: "upheld", by: "back office", at: "2024-11-27T10:00:00.000Z", reason: "Meter confirmed" },
    });
    expect(await market.rows(RUN, "summary.csv", { version: 1 })).toMatchObject([
      { drawn_kwh: "1490.000" },
      { energy_eur: "-298.00" },
    ]);
    expect(await market.at("2024-12-09T06:00:00Z").run("first-clearing", "2024-10")).toMatchObject({
      status: "cleared",
    });
  });

  await step("is corrected by the difference, once for each piece of news", async () => {
    await market.at("2025-02-03T10:00:00Z").upload(factoryAt(2.5));
    const run = await market.run("correction", "2024-10");
    expect([run.run, billed(run)]).toEqual(["correction-2024-10-1", { "BG-NORTH": "447.00", "BG-SOUTH": "0.00" }]);
    expect(await market.at("2025-02-13T10:00:00Z").run("correction", "2024-10")).toMatchObject({
      run: run.run,
      status: "cleared",
    });
    expect(await market.run("correction", "2024-10")).toMatchObject({ run: run.run, status: "cleared" });
  });

  await step(
    "follows a retroactive switch in its second clearing, and sends the emptied aggregate as zeros",
    async () => {
      await market.at("2025-10-01T10:00:00Z").upload({
        "switch.csv": `${POINTS_HEADER}\n${FACTORY},consumption,2024-10-01,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour,,\n`,
      });
      const run = await market.at(OCTOBER.secondCalculation).run("second-clearing", "2024-10");
      // NORTH is left with its purchases and SOUTH with its sales: 4,470 kWh each.
      expect(await market.rows(run.run, "summary.csv")).toMatchObject([
        {
          energy_eur: "-894.00",
          previous_energy_eur: "596.00",
          difference_energy_eur: "-1490.00",
          difference_drawn_kwh: "-2980.000",
        },
        { energy_eur: "894.00", previous_energy_eur: "-596.00", difference_energy_eur: "1490.00" },
      ]);
      const emptied = (await market.rows(run.run, "aggregates.csv")).filter(({ supplier }) => supplier === "SUP-ONE");
      expect([emptied.length, ...new Set(emptied.map(({ kwh }) => kwh))]).toEqual([2980, "0.000"]);
    },
  );

  await step("is then closed for good, and its invoices add up to the last total", async () => {
    await market.at(OCTOBER.secondClearing).run("second-clearing", "2024-10");
    const receipts = await market.upload(factoryAt(3));
    expect([receipts[0].status, warningsOf(receipts)]).toEqual([
      "accepted",
      expect.stringMatching(/kept, but will not be settled/),
    ]);
    expect(await market.cli("run", "correction", "2024-10")).toMatchObject({
      code: 1,
      err: expect.stringContaining("closed for good"),
    });
    const invoices = await listInvoices(market.platform, { party: "BG-NORTH" });
    expect(invoices.map(({ netEur }) => netEur)).toEqual(["149.00", "447.00", "-1490.00"]);
    expect(invoices.reduce((sum, { netEur }) => sum + parseEur(netEur), 0n)).toBe(-89_400n);
  });
});
