import { expect, test } from "vitest";
import { billing } from "../../application/processes/billing/definition.ts";
import { billedMonths, unscheduledMonthsWarnings } from "../../domain/billing/dates.ts";
import { DEFAULT_CONFIG, marketConfigSchema } from "../../domain/market/config.ts";
import { settingsOf } from "../../domain/market/settings.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { delivered } from "./rating.ts";

test("bills are issued five working days after their drafts, however late, and are due 14 days after that", () => {
  const datesOn = (today) => Object.values(new Calendar(DEFAULT_CONFIG).published(billing, "2024-10", today));
  expect(datesOn("2024-11-25")).toEqual(["2024-11-25", "2024-11-29", "2024-12-02", "2024-12-16"]);
  expect(datesOn("2025-02-04")).toEqual(["2025-02-04", "2025-02-10", "2025-02-11", "2025-02-25"]);
});

test.each([
  ["without contracts", {}, { energy: ["2024-09"] }, undefined],
  [
    "with the first meter values",
    {},
    { contracts: ["2020-01"], "contracts-received": ["2024-06"], energy: ["2024-09"] },
    "2024-09",
  ],
  [
    "not with history",
    {},
    { contracts: ["2020-01"], "contracts-received": ["2024-09"], energy: ["2023-01"] },
    "2024-08",
  ],
  ["not before the contracts", {}, { contracts: ["2024-10"], energy: ["2024-08"] }, "2024-10"],
  ["with last month, if there are only fees", {}, { contracts: ["2020-01"] }, "2024-10"],
  ["with the month that the market names", { firstMonth: "2024-06" }, { contracts: ["2020-01"] }, "2024-06"],
  ["unless it is switched off", { scheduled: ["sharing"] }, { contracts: ["2020-01"] }, undefined],
])("the schedule begins %s", (_, settings, months, first) => {
  const data = { today: "2024-11-10", monthsWith: (topic) => months[topic] ?? [], firstPublished: () => undefined };
  expect(billedMonths(marketConfigSchema.parse(settings), data)[0]).toBe(first);
});

test("months that the schedule passes over are named until they are billed or ruled out", () => {
  const months = {
    contracts: ["2024-07"],
    "contracts-received": ["2024-11"],
    energy: ["2024-06", "2024-08", "2024-09", "2024-10"],
  };
  const data = { today: "2024-11-10", monthsWith: (topic) => months[topic] };
  expect(unscheduledMonthsWarnings(DEFAULT_CONFIG, data, ["2024-09"])[0]).toContain(
    "from 2024-10 on, and not 2024-08,",
  );
  expect(unscheduledMonthsWarnings({ ...DEFAULT_CONFIG, firstMonth: "2024-10" }, data, [])).toEqual([]);
});

test("a market.json that was stored before there was billing schedules it, unless it schedules nothing", () => {
  const { billing: _, ...calendar } = DEFAULT_CONFIG.calendar;
  const scheduledBy = (file) => settingsOf(delivered([{ ...DEFAULT_CONFIG, ...file }])).config.scheduled;
  expect(scheduledBy({ calendar, scheduled: ["sharing"] })).toEqual(["sharing", "billing"]);
  expect(scheduledBy({ calendar, scheduled: [] })).toEqual([]);
  expect(scheduledBy({ scheduled: ["sharing"] })).toEqual(["sharing"]);
});
