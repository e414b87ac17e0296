import { fileDueOf, reconciledMonths, reconciliationDates } from "../../../domain/reconciliation/dates.ts";
import { RECONCILIATION_LINES, RECONCILIATION_SERIES } from "../../../domain/reconciliation/presentation.ts";
import type { ProcessDefinition } from "../definition.ts";

const reconciliation = {
  family: "reconciliation",
  period: "quarter",
  inputs: ["shared", "reference"],
  usesReadings: false,
  freezes: [],
  billing: { party: "Supplier", lines: RECONCILIATION_LINES, workingDays: ({ calendar }) => calendar.reconciliation },
  steps: {
    work: "ShareCommunities",
    merge: undefined,
    load: async () => (await import("./calculator.ts")).reconciliationCalculator,
  },
  reports: {
    series: RECONCILIATION_SERIES,
    loadSender: async () => (await import("../../calculation/report-sender.ts")).copyingSender,
  },
  explanation: {
    balanceName: () => "injection less offtake",
    load: async () => (await import("./explain/explain.ts")).explainReconciliation,
  },
} satisfies Partial<ProcessDefinition>;

export const reconciliationPhase1: ProcessDefinition = {
  ...reconciliation,
  id: "reconciliation-1",
  title: "Reconciliation phase 1",
  command: { name: "reconciliation", phase: "1" },
  predecessor: undefined,
  recurrence: "once",
  schedule: {
    dates: (calendar, quarter) => reconciliationDates(calendar, quarter, 1),
    monthlyDeadlines: (calendar, month) => ({ file_due: fileDueOf(calendar, month) }),
    months: reconciledMonths,
    reminderDays: Infinity,
  },
};

/** A quarter reconciled again between its two phases. */
export const rectification: ProcessDefinition = {
  ...reconciliation,
  id: "rectification",
  title: "Rectification",
  command: { name: "rectification" },
  predecessor: reconciliationPhase1.id,
  recurrence: "repeated",
  needsChange: true,
  schedule: undefined,
};

export const reconciliationPhase2: ProcessDefinition = {
  ...reconciliation,
  id: "reconciliation-2",
  title: "Reconciliation phase 2",
  command: { name: "reconciliation", phase: "2" },
  predecessor: reconciliationPhase1.id,
  recurrence: "final",
  schedule: {
    dates: (calendar, quarter) => reconciliationDates(calendar, quarter, 2),
    months: reconciledMonths,
    reminderDays: 21,
  },
};
