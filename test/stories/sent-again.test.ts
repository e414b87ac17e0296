import { expect, it } from "vitest";
import { dayRows, NO_RUNS, pointsCsv, received, records, seriesOf, tickOn } from "../outbox/outbox.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, PARTIES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const DAY = "2024-09-01";
const members = (community, producer) => ({
  [`${community}.csv`]: `community,method,metering_point,direction,participation_percent,valid_from
${community},dynamic,${producer},generation,100,2024-01-01
${community},dynamic,FLAT,consumption,50,2024-01-01\n`,
});

it("values follow master data that changes after they were sent", async () => {
  await using market = await testMarket("2024-09-02T01:00:00Z");
  const flatOf = (supplier) => `FLAT,consumption,2024-01-01,GRID-A,${supplier},BG-NORTH,quarter_hour,,,,yes`;
  const [registered] = await market.upload({ "flat.csv": pointsCsv(flatOf("SUP-ONE")) });
  await market.upload({
    ...NO_RUNS,
    "parties.csv": `${PARTIES}SUNNY,Sonnenhof,community,,,,,,\nWINDY,Windhof,community,,,,,,\n`,
    "points.csv": pointsCsv(
      "ROOF,generation,2024-01-01,GRID-A,,BG-SOUTH,quarter_hour",
      "MILL,generation,2024-01-01,GRID-A,,BG-SOUTH,quarter_hour",
    ),
    "day.csv": energyCsv(
      dayRows("FLAT,consumption", DAY, 10),
      dayRows("ROOF,generation", DAY, 1),
      dayRows("MILL,generation", DAY, 2),
    ),
  });
  const drawnAfterTick = async (date, party = "SUP-ONE") => {
    await tickOn(market, date);
    const sent = await records(market, party, date);
    return sent.map(({ community, from, text }) => `${community} ${from} ${seriesOf(text)["1.9.0 P.01"]}`.trim());
  };
  const decide = (action, { id }) => market.cli(action, id, "--reason", "A mistake.");
  expect(await drawnAfterTick("2024-09-02")).toEqual([`${DAY} 96 = 960 L1`]);

  await step("a backdated membership has its days shared, and only those with values", async () => {
    await market.upload(members("SUNNY", "ROOF"));
    expect(await drawnAfterTick("2024-09-03")).toEqual([`SUNNY ${DAY} 96 = 864 L1`]);
    expect(await received(market, "SUNNY", "2024-09-03")).toHaveLength(2);
  });

  await step("a member of two communities has one residual draw, until one membership is withdrawn", async () => {
    const [windy] = await market.upload(members("WINDY", "MILL"));
    expect((await drawnAfterTick("2024-09-04")).sort()).toEqual([
      `SUNNY ${DAY} 96 = 672 L1`,
      `WINDY ${DAY} 96 = 672 L1`,
    ]);
    await decide("withdraw", windy);
    expect(await drawnAfterTick("2024-09-05")).toEqual([`SUNNY ${DAY} 96 = 864 L1`]);
  });

  await step("a withdrawn switch gives the days back", async () => {
    const [switched] = await market.upload({ "switch.csv": pointsCsv(flatOf("SUP-TWO")) });
    expect(await drawnAfterTick("2024-09-06", "SUP-TWO")).toEqual([`SUNNY ${DAY} 96 = 864 L1`]);
    await decide("withdraw", switched);
    expect(await drawnAfterTick("2024-09-07")).toEqual([`SUNNY ${DAY} 96 = 864 L1`]);
    expect(await received(market, "SUP-TWO", "2024-09-07")).toEqual([
      expect.stringMatching(/^FLAT 2024-09-01 2024-09-02: these days have passed to another supplier/),
    ]);
  });

  await step("the supplier of a point that is no longer registered is told, and served once it is again", async () => {
    await decide("withdraw", registered);
    await tickOn(market, "2024-09-08");
    expect(await received(market, "SUP-ONE", "2024-09-08")).toEqual([
      expect.stringContaining("the master data for these days was withdrawn"),
    ]);
    await decide("reinstate", registered);
    expect(await drawnAfterTick("2024-09-09")).toEqual([`SUNNY ${DAY} 96 = 864 L1`]);
  });
});
