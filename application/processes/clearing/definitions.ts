import { clearedMonths, firstClearingDates, secondClearingDates } from "../../../domain/clearing/dates.ts";
import { CLEARING_LINES, CLEARING_SERIES } from "../../../domain/clearing/presentation.ts";
import type { BillingTerms } from "../../../domain/runs/process.ts";
import type { ProcessDefinition } from "../definition.ts";

const clearing = {
  family: "clearing",
  period: "month",
  inputs: ["energy", "community", "schedule", "imbalance"],
  freezes: ["schedules", "prices"],
  steps: {
    work: "AggregateShards",
    merge: "MergeGrids",
    load: async () => (await import("./calculator.ts")).clearingCalculator,
  },
  reports: {
    series: CLEARING_SERIES,
    loadSender: async () => (await import("./send-aggregates.ts")).aggregateSender,
  },
  summarises: "volumes",
  explanation: {
    balanceName: (isBilled) => (isBilled ? "imbalance" : "generation less consumption"),
    load: async () => (await import("./explain/explain.ts")).explainClearing,
  },
} satisfies Partial<ProcessDefinition>;

function billing(offsets: "firstClearing" | "secondClearing"): BillingTerms {
  return { party: "Balance group", lines: CLEARING_LINES, workingDays: ({ calendar }) => calendar[offsets] };
}

export const firstClearing: ProcessDefinition = {
  ...clearing,
  id: "first-clearing",
  title: "First clearing",
  command: { name: "first-clearing" },
  predecessor: undefined,
  recurrence: "once",
  usesReadings: false,
  schedule: { dates: firstClearingDates, months: clearedMonths, reminderDays: Infinity },
  sendsAggregates: true,
  billing: billing("firstClearing"),
};

/** A month cleared again by the first clearing's method. */
export const correction: ProcessDefinition = {
  ...clearing,
  id: "correction",
  title: "Correction",
  command: { name: "correction" },
  predecessor: firstClearing.id,
  recurrence: "repeated",
  usesReadings: false,
  schedule: undefined,
  billing: billing("firstClearing"),
};

export const secondClearing: ProcessDefinition = {
  ...clearing,
  id: "second-clearing",
  title: "Second clearing",
  command: { name: "second-clearing" },
  predecessor: firstClearing.id,
  recurrence: "final",
  usesReadings: true,
  schedule: { dates: secondClearingDates, months: clearedMonths, reminderDays: 21 },
  sendsAggregates: true,
  billing: billing("secondClearing"),
};
