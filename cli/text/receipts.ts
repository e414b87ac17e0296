import { describeProblem, type Problem } from "../../domain/intake/problems.ts";
import type { Receipt } from "../../domain/intake/receipt.ts";
import type { Counts } from "../../domain/intake/summary.ts";
import { describeDecision } from "../../domain/intake/withdrawal.ts";
import { counted } from "./layout.ts";

const NOUNS: Readonly<Record<keyof Counts, readonly [one: string, many?: string]>> = {
  series: ["series", "series"],
  values: ["value"],
  config: ["configuration"],
  party: ["party", "parties"],
  meteringPoint: ["metering point row"],
  membership: ["membership row"],
  reading: ["reading"],
  typicalDays: ["typical-day table"],
  flowSequence: ["numbered archive"],
  invoice: ["invoice"],
  bankStatement: ["bank statement"],
  payment: ["payment"],
  mandate: ["mandate"],
  tariff: ["tariff row"],
  contract: ["contract row"],
  instalment: ["instalment plan row"],
  customer: ["customer"],
  address: ["delivery address", "delivery addresses"],
  label: ["label row"],
  info: ["paragraph of customer information", "paragraphs of customer information"],
  logo: ["logo"],
};

export function describeCounts(counts: Counts): string {
  return Object.entries(counts)
    .map(([what, count]) => counted(count, ...NOUNS[what as keyof Counts]))
    .join(", ");
}

export function problemLines(level: "error" | "warning", problems: readonly Problem[]): string[] {
  return problems.map((problem) => `  ${level}: ${describeProblem(problem)}`);
}

export function describeReceipt(receipt: Receipt, mostWarnings = Infinity): string {
  const { file, status, format, counts, duplicateOf, warningCount, errors } = receipt;
  const details = {
    accepted: `${format}; ${describeCounts(counts)}`,
    duplicate: `the same as ${duplicateOf?.file}, received ${duplicateOf?.receivedAt}`,
    rejected: "nothing of it counts",
  };
  const warnings = problemLines("warning", receipt.warnings.slice(0, mostWarnings));
  const unlisted = warningCount - warnings.length;
  const where = receipt.warnings.length > warnings.length ? `: gridsettle receipt ${receipt.id}` : "";
  const more = unlisted > 0 ? [`  and ${counted(unlisted, "more warning")}${where}`] : [];
  return [
    `${(receipt.withdrawn ? "withdrawn" : status).padEnd(9)} ${file} (${details[status]})`,
    ...(receipt.decisions ?? []).map((decision) => `  ${describeDecision(decision)}`),
    ...problemLines("error", errors),
    ...warnings,
    ...more,
  ].join("\n");
}
