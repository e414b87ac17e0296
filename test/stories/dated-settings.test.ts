import { expect, test } from "vitest";
import { pinSettings } from "../../application/calculation/pin-settings.ts";
import { readPins } from "../../application/calculation/pins.ts";
import { cancelInvoice, reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import { verify } from "../../application/verification/verify.ts";
import { decideOnDelivery } from "../../application/withdrawal/decide-on-delivery.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { readConfig } from "../../storage/registers.ts";
import { getRun } from "../../storage/runs.ts";
import { causesOf, explained } from "../explain/adding-up.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, OCTOBER, OCTOBER_FILES, rowsFor } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const settings = (fee, vatPercent, rest = {}) =>
  JSON.stringify({ clearing: { feeConsumptionEurPerMwh: fee }, invoicing: { vatPercent }, ...rest });
const localPlayer = (group, from = "") =>
  `party_id,name,role,residual_balance_group,residual_valid_from\nGRID-A,Netz Almtal,grid_operator,${group},${from}\n`;
const said = ({ warnings }) => warnings.map(({ field, message }) => `${field}: ${message}`);
const billed = ({ parties }) => Object.fromEntries(parties.map(({ party, billedEur }) => [party, billedEur]));

test("a month keeps its settings and its local player until a file dates a change back to it", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const { platform } = market;
  const reissued = async (number) => {
    await cancelInvoice(platform, number, "New address", { isToReplace: true });
    return reissueInvoice(platform, number);
  };
  // The grid imports 0.5 kWh a quarter-hour and has 0.5 left over, so its residual is 1 kWh: 298.00 in the month.
  const received = await market.upload({
    "provisional.json": settings("1", "5", { timeZone: "Europe/Berlin" }),
    ...OCTOBER_FILES,
    "local-player.csv": localPlayer("BG-NORTH"),
    "link.csv":
      "metering_point,direction,valid_from,grid_operator,metering,neighbour_grid\nLINK,import,2024-01-01,GRID-A,quarter_hour,GRID-B\n",
    "imports.csv": energyCsv(rowsFor("2024-10", "LINK,import", 0.5)),
    "rename.csv": "party_id,name,role\nBG-NORTH,Nordstrom Neu GmbH,balance_group\n",
  });
  // A provisional version fixes nothing, not even the VAT rate, which is in none of its reports.
  await market.run("first-clearing", "2024-10");
  received.push(
    ...(await market.at("2024-11-06T10:00:00Z").upload({
      "market.json": settings("1", "10"),
      "next-year.json": settings("9", "19", { validFrom: "2025-01" }),
    })),
  );
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");

  await step("a change after publication says whom it reaches", async () => {
    const [ofSettings, ofParties] = await market.at("2024-11-18T10:00:00Z").upload({
      "later.json": JSON.stringify({ clearing: { feeConsumptionEurPerMwh: "2" } }),
      "other-player.csv": localPlayer("BG-SOUTH"),
    });
    expect(said(ofSettings)).toEqual([
      'clearing.feeConsumptionEurPerMwh: changes from "1" to "2" before 2024-10 and for 2024-11 to 2024-12; ' +
        "a published month keeps its own unless the change is dated",
      expect.stringContaining('from "9" to "2" from 2025-01 on'),
      expect.stringContaining('invoicing.vatPercent: changes from "10" to "20", its default, since the file omits it,'),
      expect.stringContaining('from "19" to "20"'),
    ]);
    expect(said(ofParties)).toEqual([
      expect.stringContaining("BG-NORTH to BG-SOUTH before 2024-10 and from 2024-11 on"),
    ]);
  });

  await step("the time zone is fixed", async () => {
    expect((await readConfig(platform.table)).timeZone).toBe("Europe/Berlin");
    const [receipt] = await market.drop({ "zone.json": '{ "timeZone": "Europe/Lisbon" }' });
    expect(receipt.errors).toMatchObject([
      { field: "timeZone", message: expect.stringContaining("has been published") },
    ]);
  });

  await step("invoices have the month's VAT rate and the address that the renaming left alone", async () => {
    const cleared = await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
    expect(cleared.waitingInvoices).toEqual([]);
    expect(await reissued("GS-2024-000001")).toMatchObject({
      name: "Nordstrom Neu GmbH",
      netEur: "455.94",
      vatEur: "45.59",
    });
  });

  await step("a correction bills only the new data", async () => {
    await market.upload({
      "more.csv": energyCsv(
        `${FACTORY},consumption,2024-10-10T10:00:00Z,1002\n`,
        "LINK,import,2024-10-10T10:00:00Z,2000.5\n",
      ),
    });
    const correction = await market.at("2024-12-02T10:00:00Z").run("correction", "2024-10");
    expect(billed(correction)).toEqual({ "BG-NORTH": "202.00", "BG-SOUTH": "0.00" });
    await market.at("2024-12-20T10:00:00Z").run("correction", "2024-10");
    expect(await market.rows("correction-2024-10-1", "invoices.csv")).toContainEqual(
      expect.objectContaining({ net_eur: "202.00", vat_eur: "20.20" }),
    );
  });

  await step("dated files reach back, and explain names them", async () => {
    const [receipt] = await market.at("2025-07-01T10:00:00Z").upload({
      "back.json": settings("2", "20", { validFrom: "2024-10" }),
      "player-back.csv": localPlayer("BG-SOUTH", "2024-10-01"),
    });
    received.push(receipt);
    expect(said(receipt)).toEqual([
      'clearing.feeConsumptionEurPerMwh: changes from "1" to "2" for 2024-10',
      'invoicing.vatPercent: changes from "10" to "20" for 2024-10',
    ]);
    expect(await reissued("GS-2024-000004")).toMatchObject({ netEur: "455.94", vatEur: "91.19" });
    const second = await market.at(OCTOBER.secondCalculation).run("second-clearing", "2024-10");
    expect(billed(second)).toEqual({ "BG-NORTH": "-395.02", "BG-SOUTH": "405.96" });
    const { difference } = await explained(market, second.run, "BG-SOUTH");
    expect(causesOf(difference.causes.largest).map(([kind, files]) => [kind, files])).toEqual([
      ["residual", "player-back.csv"],
      ["fees", "back.json"],
    ]);
    for (const run of ["correction-2024-10-1", second.run])
      expect((await verify(platform, await getRun(platform.table, run))).problems).toEqual([]);
  });

  await step("a withdrawn file gives way to the month's own, then to the latest, and the time zone stays", async () => {
    const { folder } = (await getRun(platform.table, "second-clearing-2024-10")).versions[0];
    const lastPins = await readPins(platform.reports, folder);
    const feeWithout = async (name) => {
      const { id } = received.find(({ file }) => file === name);
      await decideOnDelivery(platform, id, { action: "withdraw", by: "operator", reason: "Sent in error" });
      const { config } = await pinSettings(platform.table, "2024-10", new Accepted(platform.table), lastPins);
      return config.clearing.feeConsumptionEurPerMwh;
    };
    expect(await feeWithout("back.json")).toBe("1");
    expect(await feeWithout("market.json")).toBe("1");
    expect(await feeWithout("provisional.json")).toBe("2");
    expect((await readConfig(platform.table)).timeZone).toBe("Europe/Berlin");
  });
});
