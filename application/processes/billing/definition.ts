import { billedMonths, billingDates } from "../../../domain/billing/dates.ts";
import { addDays } from "../../../domain/time/local-date.ts";
import type { ProcessDefinition } from "../definition.ts";

export const billing: ProcessDefinition = {
  id: "billing",
  title: "Billing",
  command: { name: "billing" },
  family: "billing",
  period: "month",
  predecessor: undefined,
  recurrence: "repeated",
  inputs: ["energy", "community", "reference", "billing"],
  // A yearly cycle and a mean of twelve peaks reach back this far.
  monthsBefore: 11,
  usesReadings: true,
  freezes: [],
  schedule: { dates: billingDates, months: billedMonths, reminderDays: undefined },
  billing: {
    party: "Issuer",
    byIssuers: true,
    lines: { charges: { title: "Charges of its contracts", name: "charges", productId: "CHARGES" } },
    workingDays: ({ calendar }) => ({ leastObjections: calendar.billing.review - 1, clearing: 1 }),
    paymentDue: ({ calendar }, issuedOn) => addDays(issuedOn, calendar.billing.paymentDays),
  },
  steps: {
    first: "ShareCommunities",
    work: "RateContracts",
    merge: "GatherBills",
    load: async () => (await import("./calculator.ts")).billingCalculator,
  },
  reports: {
    series: undefined,
    loadSender: async () => (await import("../../calculation/report-sender.ts")).copyingSender,
  },
  explanation: {
    balanceName: () => "energy",
    hasOutsiders: true,
    load: async () => (await import("./explain.ts")).explainBilling,
  },
};
