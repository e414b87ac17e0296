import { expect, test } from "vitest";
import { listInvoices } from "../../application/invoices/list-invoices.ts";
import { processNamed } from "../../application/processes/lookup.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { addMonths, datesBetween, firstDayOf, monthsThrough } from "../../domain/time/local-date.ts";
import { Zone } from "../../domain/time/zone.ts";
import { listRuns } from "../../storage/runs.ts";
import { testMarket } from "../support/market.ts";
import { PARTIES } from "../support/small-market.ts";

const zone = Zone.named("Europe/Vienna");
const wholeOf = (month) => [month, addMonths(month, 1)].map((one) => zone.format(zone.startOf(firstDayOf(one)))).join();
const schedulesFor = (months) =>
  `balance_group,counterparty,direction,start,end,kwh\n${months.map((month) => `BG-NORTH,ABROAD,purchase,${wholeOf(month)},1000\n`).join("")}`;
const pricesFor = (months) =>
  `kind,start,end,eur_per_mwh\n${months.map((month) => `imbalance,${wholeOf(month)},50\n`).join("")}`;

test("sixteen months of ticks make each run once, on its date", { timeout: 240_000 }, async () => {
  const pinned = [];
  const around = (invoke) => (name, event) => {
    if (event.step === "pin") pinned.push(event.run);
    return invoke(name, event);
  };
  await using market = await testMarket("2024-11-01T00:00:00Z", { shards: 1, around });
  const months = monthsThrough("2024-10", "2026-01");
  // September has prices but no positions, so the market has not begun then.
  await market.upload({
    "parties.csv": PARTIES,
    "schedules.csv": schedulesFor(months),
    "prices.csv": pricesFor(["2024-09", ...months]),
  });
  for (const date of datesBetween("2024-11-01", "2026-03-01")) await market.at(`${date}T05:00:00Z`).tick();

  const calendar = new Calendar(DEFAULT_CONFIG);
  const due = [
    ...months.map((month) => ["first-clearing", month]),
    ...months.slice(0, 2).map((month) => ["second-clearing", month]),
  ];
  const planned = due.map(([process, month]) => {
    const { calculation } = calendar.planned(processNamed(process), month);
    const { clearing } = calendar.published(processNamed(process), month, calculation);
    return `${process}-${month} published ${calculation} cleared ${clearing}`;
  });
  const runs = await listRuns(market.platform.table);
  const made = runs.map(
    ({ id, versions, cleared }) =>
      `${id} published ${versions.map(({ publishedAt }) => publishedAt.slice(0, 10))} cleared ${cleared?.on}`,
  );
  expect(made.toSorted()).toEqual(planned);
  expect(made).toContain("first-clearing-2024-10 published 2024-11-15 cleared 2024-11-27");
  expect(pinned.toSorted()).toEqual(runs.map(({ id }) => id).sort());
  expect(await listInvoices(market.platform)).toHaveLength(18);
});

test("a tick catches up after missed days, retries a blocked run, and starts nothing twice", async () => {
  await using market = await testMarket("2024-11-05T10:00:00Z", { shards: 1 });
  await market.upload({
    "parties.csv": PARTIES,
    "schedules.csv": schedulesFor(["2024-10", "2024-11"]),
    "prices.csv": pricesFor(["2024-10"]),
  });
  const tickOn = async (date) => (await market.at(`${date}T05:00:00Z`).cli("tick", "--json")).json;
  const statuses = ({ runs }) => runs.map(({ run, status }) => `${run} ${status}`);

  const late = await tickOn("2025-01-02");
  expect(statuses(late)).toEqual(["first-clearing-2024-10 communicated", "first-clearing-2024-11 blocked"]);
  expect(late.runs[0].dates).toMatchObject({ objectionsEnd: "2025-01-10", clearing: "2025-01-15" });
  const next = await tickOn("2025-01-03");
  expect([statuses(next), next.overdue]).toEqual([["first-clearing-2024-11 blocked"], ["first-clearing-2024-11"]]);
  await market.upload({ "november.csv": pricesFor(["2024-11"]) });
  expect(statuses(await tickOn("2025-01-04"))).toEqual(["first-clearing-2024-11 communicated"]);
  expect(statuses(await tickOn("2025-01-04"))).toEqual([]);
});
