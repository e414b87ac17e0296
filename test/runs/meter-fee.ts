import { writeResult } from "../../application/calculation/calculator.ts";
import { copyingSender } from "../../application/calculation/report-sender.ts";
import type { ProcessDefinition } from "../../application/processes/definition.ts";
import { writeCsv } from "../../domain/csv-output.ts";
import { monthsSince } from "../../domain/runs/first-months.ts";
import { shardNumbers } from "../../storage/partitions.ts";
import { partyFile } from "../../storage/versions.ts";

/** What a test changes to stand for a later release. */
export const release = { columns: ["points"], hasList: false, eurPerPoint: (_edition) => 2 };

const calculator = {
  jobs: ({ pins }) => shardNumbers(pins.shards).map((shard) => ({ kind: "points", shard })),
  work: async ({ points }, { shard }) =>
    (await Array.fromAsync(points.scan(shard, []))).filter((point) => points.dataOf(point).rows.length > 0).length,
  async settle(calculation) {
    const steps = await Promise.all(
      this.jobs(calculation).map(({ shard }) => calculation.stepRecord(`points-${shard}`)),
    );
    const points = steps.reduce((sum, { summary }) => sum + summary, 0);
    const eur = (points * release.eurPerPoint(calculation.edition)).toFixed(2);
    const cells = { note: 'a "new",\ncolumn', points, eur };
    const row = release.columns.map((column) => cells[column]);
    await calculation.writeReport(partyFile("GRID-A", "meters.csv"), writeCsv(release.columns, [row]));
    if (release.hasList) await calculation.writeReport("list.csv", "party\nGRID-A\n");
    const lines = [{ kind: "meters", kwh: "0.000", eur, previousKwh: "0.000", previousEur: "0.00" }];
    await writeResult(calculation, { parties: [{ party: "GRID-A", lines }], participants: ["GRID-A"], notices: [] });
    return { status: "complete", items: [] };
  },
  carriedOver: [],
};

/** A whole process: each month, GRID-A pays a fee for every metering point of the market. */
export const meterFee: ProcessDefinition = {
  id: "meter-fee",
  title: "Meter fee",
  command: { name: "meter-fee" },
  family: "meter-fee",
  period: "month",
  predecessor: undefined,
  recurrence: "once",
  inputs: [],
  usesReadings: false,
  freezes: [],
  schedule: {
    dates: (calendar, month) => ({
      calculation: calendar.workingDayAfter(month, 1),
      objectionsEnd: calendar.workingDayAfter(month, 2),
    }),
    months: (config, data) => monthsSince("2024-10", config, data),
    reminderDays: undefined,
  },
  billing: {
    party: "Grid operator",
    lines: { meters: { title: "Fee for metering points", name: "meter fee", productId: "METERS" } },
    workingDays: () => ({ clearing: 1, payment: 10 }),
  },
  steps: { work: "CountMeters", merge: undefined, load: async () => calculator },
  reports: { series: undefined, loadSender: async () => copyingSender },
  explanation: { balanceName: () => "energy", load: async () => async () => ({ aggregates: [] }) },
};
