import { expect } from "vitest";
import { cancelInvoice, reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import { listInvoices } from "../../application/invoices/list-invoices.ts";
import { decideOnRun } from "../../application/runs/decide.ts";
import { objectToRun, resolveObjections } from "../../application/runs/objections.ts";
import { detailOf } from "../../application/runs/run-view.ts";
import { verify } from "../../application/verification/verify.ts";
import { decideOnDelivery } from "../../application/withdrawal/decide-on-delivery.ts";
import { awaitStarted } from "../../cli/advance.ts";
import { Refusal } from "../../domain/refusal.ts";
import { holdOf } from "../../domain/runs/run.ts";
import { listRuns } from "../../storage/runs.ts";
import { Dice } from "../faults/dice.ts";
import { testMarket } from "../support/market.ts";
import { marketOf } from "./market.ts";

/** Days on which something changes for one of the runs. All lie before a second clearing can clear. */
const DAYS = [
  "2024-11-15",
  "2024-11-28",
  "2024-12-16",
  "2025-01-13",
  "2025-02-03",
  "2025-12-29",
  "2026-01-02",
  "2026-01-20",
];
const STEPS = 12;
const cents = (eur) => Math.round(Number(eur) * 100);

/** Plays one random history, brings every run to its end, and checks the books. Returns the steps that were not refused. */
export async function playHistory(seed: number): Promise<string[]> {
  await using market = await testMarket("2024-11-05T09:00:00Z", { shards: 1 });
  const { platform, embedded } = market;
  // A second month, across which a reading is spread, doubles the work.
  const months = seed % 5 === 0 ? ["2024-10", "2024-11"] : ["2024-10"];
  const { files, prices, masterData } = marketOf(months);
  const dice = new Dice(seed);
  const pick = (choices, label) => choices[dice.below(choices.length, label)];
  const by = { by: "desk", reason: "By chance." };
  const runs = () => listRuns(platform.table);
  const openRuns = async () => (await runs()).filter(({ cleared, dropped }) => !cleared && !dropped);
  const decide = async ({ id }, action, reopens = []) =>
    awaitStarted(embedded, await decideOnRun(platform, id, { ...by, action, reopens }));
  const on = (day) => market.at(`${day}T09:00:00Z`);

  /** The model: of a series' files that are not withdrawn, the one that first came last stands. */
  const delivered = [];
  const standing = (series) => delivered.findLast((one) => one.series === series && !one.isWithdrawn).kwh;
  async function deliver(series, kwh) {
    const [receipt] = await market.upload({ [`${series}.csv`]: files[series](kwh) }, "GRID-A");
    if (receipt.status === "accepted") delivered.push({ series, kwh, receipt: receipt.id });
  }
  const chosen = (list, act) =>
    list.length > 0 ? act(pick(list, "subject")) : Promise.reject(new Refusal("nothing to choose"));

  let day = -1;
  const actions = {
    deliver: () => deliver(pick(Object.keys(files), "series"), (delivered.length + 1) * pick([70, 70, 70_000], "size")),
    resend: () => chosen(delivered, ({ series, kwh }) => deliver(series, kwh)),
    // The first file of each series stays, so that there is always something to settle.
    withdraw: () =>
      chosen(delivered.slice(Object.keys(files).length), async (one) => {
        await decideOnDelivery(platform, one.receipt, { ...by, action: one.isWithdrawn ? "reinstate" : "withdraw" });
        one.isWithdrawn = !one.isWithdrawn;
      }),
    prices: () => market.upload({ "prices.csv": prices(pick([-40, 90, 250], "price")) }),
    setting() {
      const clearing = {
        secondClearingVariant: pick(["a", "b", "c"], "variant"),
        feeConsumptionEurPerMwh: pick(["0", "2.5"], "fee"),
      };
      const validFrom = pick([undefined, "2024-10", "2024-11"], "from");
      return market.upload({ "market.json": JSON.stringify({ scheduled: [], validFrom, clearing }) });
    },
    async run() {
      const month = pick(months, "month");
      const isBegun = (await runs()).some(({ period, versions }) => period === month && versions.length > 0);
      return market.run(
        isBegun ? pick(["correction", "correction", "second-clearing"], "process") : "first-clearing",
        month,
      );
    },
    object: async () => chosen(await openRuns(), ({ id }) => objectToRun(platform, id, { ...by, party: "BG-NORTH" })),
    resolve: async () =>
      chosen(await openRuns(), ({ id }) =>
        resolveObjections(platform, id, "BG-NORTH", {
          ...by,
          decision: pick(["upheld", "rejected"], "decision"),
          reopens: [],
        }),
      ),
    recalculate: async () =>
      chosen(await openRuns(), (run) => decide(run, "recalculate", pick([[], ["prices"]], "reopens"))),
    hold: async () => chosen(await openRuns(), (run) => decide(run, holdOf(run) ? "release" : "hold")),
    cancel: async () =>
      chosen(await listInvoices(platform), ({ number }) => cancelInvoice(platform, number, by.reason)),
    reissue: async () =>
      chosen(
        (await listInvoices(platform)).filter(({ cancelledBy }) => cancelledBy),
        ({ number }) => reissueInvoice(platform, number),
      ),
    clear() {
      day = DAYS.indexOf("2024-11-28");
      return on(DAYS[day]).tick();
    },
    tick() {
      day = Math.min(day + 1 + dice.below(2, "days"), DAYS.length - 1);
      return on(DAYS[day]).tick();
    },
  };
  const weighted = [
    ...Object.keys(actions).filter((name) => name !== "clear"),
    "deliver",
    "run",
    "run",
    "run",
    "resolve",
    "cancel",
    "reissue",
    "tick",
    "tick",
  ];

  await market.upload(masterData);
  for (const series of Object.keys(files)) await deliver(series, 500 + delivered.length);
  const played = [];
  const play = async (name) => {
    try {
      await actions[name]();
      played.push(name);
    } catch (error) {
      if (!(error instanceof Refusal)) throw new Error(`${name} failed after ${played}`, { cause: error });
    }
  };
  // Most histories begin with invoices, since the costly mistakes come after them.
  for (const name of seed % 4 === 0 ? ["run"] : ["run", "clear"]) await play(name);
  for (let tries = 0; played.length < STEPS && tries < 3 * STEPS; tries++) await play(pick(weighted, "action"));

  // Whatever has happened, the operator's ordinary commands must bring both months to their end.
  for (const run of await openRuns()) {
    await resolveObjections(platform, run.id, "BG-NORTH", { ...by, decision: "rejected", reopens: [] }).catch(
      ignoreRefusal,
    );
    await decide(run, "release").catch(ignoreRefusal);
  }
  for (const date of ["2026-01-21", "2026-02-03", "2026-02-20"]) {
    on(date);
    for (const month of months)
      if (!(await runs()).some(({ period }) => period === month)) await market.run("first-clearing", month);
    for (const run of await openRuns())
      if (run.process !== "second-clearing") await market.run(run.process, run.period);
  }
  // A second clearing that is already published is told of all the data, which the model can then be held against.
  for (const month of months) {
    const second = (await openRuns()).find(({ id }) => id === `second-clearing-${month}`);
    await (second ? decide(second, "recalculate") : market.run("second-clearing", month));
  }
  on("2026-03-20");
  for (const month of months) await market.run("second-clearing", month);

  const story = `after ${played}`;
  const all = (await runs()).filter(({ dropped }) => !dropped);
  const details = await Promise.all(all.map((run) => detailOf(platform, run)));
  expect(
    details.filter(({ status, next }) => status !== "cleared" || next !== "done"),
    story,
  ).toEqual([]);
  const invoices = await listInvoices(platform);
  const finals = details.filter(({ process }) => process === "second-clearing");
  for (const { period, parties } of finals) {
    for (const { party, totalEur } of parties) {
      const documents = invoices.filter((one) => one.party === party && one.period === period);
      expect(
        documents.reduce((sum, { netEur }) => sum + cents(netEur), 0),
        `${party} in ${period} ${story}`,
      ).toBe(cents(totalEur));
    }
  }
  const clearedKwh = (id) =>
    finals
      .flatMap(({ parties }) => parties.find(({ party }) => party === id).lines)
      .reduce((sum, { kind, kwh }) => sum + ({ drawn: 1, delivered: -1 }[kind] ?? 0) * Number(kwh), 0);
  expect(clearedKwh("BG-NORTH"), story).toBeCloseTo(
    months.reduce((sum, month) => sum + standing(month), 0),
    2,
  );
  expect(clearedKwh("BG-SOUTH"), story).toBeCloseTo(standing("earlyReading") + standing("lateReading"), 2);
  for (const run of all)
    for (const { number } of run.versions)
      expect((await verify(platform, run, number)).problems, `${run.id} v${number} ${story}`).toEqual([]);
  return played;
}

function ignoreRefusal(error) {
  if (!(error instanceof Refusal)) throw error;
}
