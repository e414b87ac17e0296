import { sharedMonths, sharingDates } from "../../../domain/sharing/dates.ts";
import type { ProcessDefinition } from "../definition.ts";

export const sharing: ProcessDefinition = {
  id: "sharing",
  title: "Energy sharing",
  command: { name: "sharing" },
  family: "sharing",
  period: "month",
  predecessor: undefined,
  recurrence: "revised",
  inputs: ["energy", "community"],
  usesReadings: false,
  freezes: [],
  schedule: { dates: sharingDates, months: sharedMonths, reminderDays: undefined },
  billing: undefined,
  steps: {
    work: "ShareCommunities",
    merge: undefined,
    load: async () => (await import("./calculator.ts")).sharingCalculator,
  },
  reports: {
    series: undefined,
    loadSender: async () => (await import("../../calculation/report-sender.ts")).copyingSender,
  },
  summarises: "communities",
  explanation: {
    balanceName: () => "shared energy",
    load: async () => (await import("./explain.ts")).explainSharing,
  },
};
