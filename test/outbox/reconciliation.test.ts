import { expect, it } from "vitest";
import { testMarket } from "../support/market.ts";
import { energyCsv, PARTIES, pricesCsv, rowsFor } from "../support/small-market.ts";
import { bytes, dayRows, names, pointsCsv } from "./outbox.ts";

it("sends each party its own files of a sharing run and of a reconciliation", async () => {
  await using market = await testMarket("2024-10-02T08:00:00Z");
  await market.upload({
    "market.json": JSON.stringify({ firstMonth: "2024-09" }),
    "parties.csv": PARTIES,
    "points.csv": pointsCsv(
      "ROOF,generation,2024-09-30,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
      "FLAT,consumption,2024-09-30,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour",
    ),
    "members.csv": `community,method,metering_point,direction,key_percent,valid_from
ZON,fixed,ROOF,generation,,2024-09-30
ZON,fixed,FLAT,consumption,100,2024-09-30
`,
    "energy.csv": energyCsv(dayRows("ROOF,generation", "2024-09-30", 2), dayRows("FLAT,consumption", "2024-09-30", 1)),
    "prices.csv": pricesCsv(rowsFor("2024-09", "reference", 100)),
  });
  const runs = [
    await market.at("2024-10-25T08:00:00Z").run("sharing", "2024-09"),
    await market.at("2024-12-27T08:00:00Z").run("reconciliation-1", "2024-Q3"),
  ];
  for (const { run } of runs) {
    const own = await market.files(run, { party: "SUP-TWO" });
    const sent = [...own.map(({ name }) => name), "notice.json"].sort();
    expect(await names(market, "SUP-TWO", `runs/${run}/`)).toEqual(sent.map((name) => `runs/${run}/v1/${name}`));
  }
  const balances = await bytes(market, "SUP-TWO", "runs/reconciliation-1-2024-Q3/v1/balances.csv");
  expect(balances.toString().split("\n").slice(1)).toEqual(["SUP-TWO,96.000,0.000,-9.60,0.00,-9.60", ""]);
  expect(await names(market, "GRID-A", "runs/sharing")).toEqual(
    ["aggregation.csv", "notice.json"].map((name) => `runs/sharing-2024-09/v1/${name}`),
  );
  const notice = async (run) => JSON.parse((await bytes(market, "SUP-TWO", `runs/${run}/v1/notice.json`)).toString());
  expect(await notice("sharing-2024-09")).toMatchObject({ amountEur: null, objectionsEnd: null });
  expect(await notice("reconciliation-1-2024-Q3")).toMatchObject({ amountEur: "-9.60", objectionsEnd: "2025-01-31" });
});
