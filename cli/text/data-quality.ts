import { describeCoverage } from "../../domain/runs/data-quality.ts";
import type { DataQuality } from "../../domain/runs/results.ts";
import { paragraphs, titledTable } from "./layout.ts";

/** Empty for a version that states none. */
export function describeDataQuality(quality: DataQuality | undefined): string {
  if (!quality) return "";
  const rows = quality.findings.map(({ kind, count, kwh, eur }) => [kind, count, kwh, eur]);
  const title = "Findings, heaviest first; completeness.csv lists each:";
  return paragraphs(describeCoverage(quality), titledTable(title, ["finding", "count", "kWh", "about EUR"], rows));
}
