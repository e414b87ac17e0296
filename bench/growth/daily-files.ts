import type { OutgoingFile } from "../../cli/deliver.ts";
import { REPORTS } from "../../storage/versions.ts";
import { type Answer, addTo, assertSame } from "../contest.ts";
import { nameOfSum, sumsOfReport } from "../contests/supplier-sums.ts";
import { energyByMeter, MONTH, milliWhOf, type Point, pointsOf, STARTS, standingFiles } from "../market.ts";
import { scratch } from "../scratch.ts";
import { clear, fromOperator, openMarket, upload } from "../settling.ts";
import { repeatSteps } from "./apart.ts";
import type { Measured } from "./measured.ts";
import { Usage } from "./usage.ts";

/** A month in which each meter's grid operator sends a file for each day. */
export async function dailyFiles(fileCount: number): Promise<Measured> {
  await using folder = await scratch();
  const usage = new Usage();
  await using market = await openMarket(folder.pathOf("market"), usage);
  const meters = pointsOf(Math.ceil(fileCount / MONTH.days.length));
  await upload(market, fromOperator(standingFiles(meters)));
  const files = MONTH.days.flatMap((day) =>
    meters.map(
      (meter): OutgoingFile => ({
        sender: meter.gridOperator,
        name: `${meter.id}-${day.date}.csv`,
        open: () => energyByMeter([meter], day),
      }),
    ),
  );
  const phases = { upload: await usage.of(() => upload(market, files)), clearing: await usage.of(() => clear(market)) };
  const steps = await repeatSteps(folder.pathOf("market"), usage.tasks);
  const report = await market.platform.reports.get(`${await clear(market)}${REPORTS}aggregates.csv`);
  assertSame("The report and the files", sumsOfReport(report.toString()), sumsOf(meters));
  const title = `${files.length.toLocaleString("en")} daily files`;
  return { tables: { [title]: phases, [`${title}: the clearing's steps`]: steps } };
}

function sumsOf(meters: readonly Point[]): Answer {
  const sums = new Map<string, number>();
  for (const meter of meters) {
    for (const [offset, milliWh] of milliWhOf(meter).entries()) {
      addTo(sums, nameOfSum(meter.balanceGroup, meter.supplier, STARTS[offset] as string), milliWh);
    }
  }
  return sums;
}
