import { describe, expect, it } from "vitest";
import { processNamed } from "../../application/processes/lookup.ts";
import { PROCESSES } from "../../application/processes/registry.ts";
import { DEFAULT_CONFIG, marketConfigSchema } from "../../domain/market/config.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { plannedRuns } from "../../domain/runs/planned-runs.ts";

const austria = new Calendar(DEFAULT_CONFIG);
const belgium = new Calendar(marketConfigSchema.parse({ holidays: "BE" }));
const planned = (calendar, id, period) =>
  calendar.published(processNamed(id), period, calendar.planned(processNamed(id), period).calculation);
const inOrder = ({ calculation, objectionsEnd, clearing, paymentDue }) =>
  [calculation, objectionsEnd, clearing, paymentDue].join(" ");

describe("the calendar", () => {
  it.each([
    ["2015-04", "2015-05-18", "2015-05-26", "2015-05-29"],
    ["2016-04", "2016-05-17", "2016-05-24", "2016-05-30"],
    ["2022-02", "2022-03-14", "2022-03-21", "2022-03-24"],
  ])("has the published dates for the first clearing of %s", (month, calculation, objectionsEnd, clearing) => {
    expect(planned(austria, "first-clearing", month)).toMatchObject({ calculation, objectionsEnd, clearing });
  });

  it("has every date of October 2024", () => {
    const datesOf = (process) =>
      austria
        .events(PROCESSES, "2024-10")
        .filter((one) => one.process === process)
        .map(({ event, date }) => `${event} ${date}`);
    expect(datesOf("first-clearing")).toEqual([
      "interconnections_due 2024-11-08",
      "data_due 2024-11-13",
      "calculation 2024-11-15",
      "objections_end 2024-11-22",
      "clearing 2024-11-27",
      "payment_due 2024-12-02",
    ]);
    expect(datesOf("second-clearing")).toEqual([
      "data_due 2025-12-31",
      "calculation 2026-01-02",
      "objections_end 2026-01-27",
      "clearing 2026-01-29",
      "payment_due 2026-02-03",
    ]);
    expect(datesOf("sharing")).toEqual(["calculation 2024-11-25"]);
  });

  it("moves sharing from a day off to the next working day", () => {
    expect([belgium, austria].map((calendar) => planned(calendar, "sharing", "2024-11").calculation)).toEqual([
      "2024-12-26",
      "2024-12-27",
    ]);
  });

  it("reconciles the first quarter of 2023 in June, July and August, and again a year later", () => {
    expect(inOrder(planned(belgium, "reconciliation-1", "2023-Q1"))).toBe(
      "2023-06-26 2023-07-31 2023-08-01 2023-08-16",
    );
    expect(inOrder(planned(belgium, "reconciliation-2", "2023-Q1"))).toBe(
      "2024-06-25 2024-07-31 2024-08-01 2024-08-16",
    );
  });

  it("has the Flemish monthly files, and the two windows for rectified data", () => {
    const datesOf = (period) =>
      belgium
        .events(PROCESSES, period)
        .filter(({ event }) => /file_due|rectification/.test(event))
        .map((one) => `${one.process} ${one.period} ${one.event} ${one.date}`);
    expect(datesOf("2023-01")).toEqual(["reconciliation-1 2023-01 file_due 2023-03-02"]);
    expect(datesOf("2023-Q1")).toEqual([
      "reconciliation-1 2023-01 file_due 2023-03-02",
      "reconciliation-1 2023-02 file_due 2023-03-30",
      "reconciliation-1 2023-03 file_due 2023-04-30",
      "reconciliation-1 2023-Q1 rectification_start 2023-04-01",
      "reconciliation-1 2023-Q1 rectification_end 2023-05-31",
      "reconciliation-2 2023-Q1 rectification_start 2023-06-01",
      "reconciliation-2 2023-Q1 rectification_end 2024-05-31",
    ]);
  });

  it("takes its offsets from the configuration", () => {
    const calendar = new Calendar(marketConfigSchema.parse({ calendar: { reconciliation: { monthsAfter: 6 } } }));
    expect(planned(calendar, "reconciliation-1", "2023-Q1").calculation).toBe("2023-09-25");
  });

  it.each([
    ["early keeps its dates", "first-clearing", "2024-11-05 2024-11-22 2024-11-27 2024-12-02"],
    ["late leaves 5 working days, and the rest moves", "first-clearing", "2024-11-20 2024-11-27 2024-12-02 2024-12-05"],
    ["late keeps a window that is still long enough", "second-clearing", "2026-01-12 2026-01-27 2026-01-29 2026-02-03"],
    ["after its window gets a new one", "second-clearing", "2026-02-02 2026-02-09 2026-02-11 2026-02-16"],
    [
      "as a correction follows the first clearing's offsets",
      "correction",
      "2025-03-03 2025-03-10 2025-03-13 2025-03-18",
    ],
  ])("a run published %s", (_, process, dates) => {
    expect(inOrder(austria.published(processNamed(process), "2024-10", dates.slice(0, 10)))).toBe(dates);
  });
});

describe("the schedule", () => {
  const months = { imbalance: ["2024-01", "2024-10"], energy: ["2024-09", "2024-10"], members: ["2020-01"] };
  const plan = (config, today) =>
    plannedRuns(
      PROCESSES,
      { ...DEFAULT_CONFIG, ...config },
      {
        today,
        monthsWith: (...topics) => topics.flatMap((topic) => months[topic] ?? []),
        firstPublished: () => undefined,
      },
    );

  it("begins with firstMonth, or else the first month with both prices and positions", () => {
    const firstOf = (config) =>
      plan(config, "2024-12-20")
        .slice(0, 2)
        .map(({ process, period }) => `${process} ${period}`);
    expect(firstOf({})).toEqual(["first-clearing 2024-10", "sharing 2024-10"]);
    expect(firstOf({ firstMonth: "2024-12" })).toEqual(["first-clearing 2024-12", "sharing 2024-12"]);
  });

  it("plans nothing for earlier months, and nothing that is switched off", () => {
    expect(plan({ scheduled: ["clearing"] }, "2024-10-20")).toEqual([
      { process: "first-clearing", period: "2024-10", date: "2024-11-15" },
      { process: "second-clearing", period: "2024-10", date: "2026-01-02" },
    ]);
  });
});
