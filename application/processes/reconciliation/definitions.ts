import { reconciledMonths, reconciliationDates } from "../../../domain/reconciliation/dates.ts";
import { RECONCILIATION_LINES, RECONCILIATION_SERIES } from "../../../domain/reconciliation/presentation.ts";
import type { ProcessDefinition } from "../definition.ts";

function phase(number: 1 | 2): ProcessDefinition {
  return {
    id: `reconciliation-${number}`,
    title: `Reconciliation phase ${number}`,
    command: { name: "reconciliation", phase: String(number) },
    family: "reconciliation",
    period: "quarter",
    predecessor: number === 1 ? undefined : "reconciliation-1",
    recurrence: number === 1 ? "once" : "final",
    inputs: ["shared", "reference"],
    usesReadings: false,
    freezes: [],
    schedule: {
      dates: (calendar, quarter) => reconciliationDates(calendar, quarter, number),
      months: reconciledMonths,
      reminderDays: undefined,
    },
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
  };
}

export const reconciliationPhase1: ProcessDefinition = phase(1);
export const reconciliationPhase2: ProcessDefinition = phase(2);
