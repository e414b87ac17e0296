import type { MissingSummary } from "../../application/completeness/missing-data.ts";
import { titledTable } from "./layout.ts";

/** Empty if nothing is missing. */
export function missingTable(summaries: readonly MissingSummary[]): string {
  const rows = summaries.map(({ party, process, month, due, counts }) => {
    const kinds = Object.entries(counts).map(([kind, count]) => `${kind.replace("_", " ")}: ${count}`);
    return [party, `${process} ${month}`, due, kinds.join(", ")];
  });
  return titledTable("Still missing:", ["party", "for", "due", "gaps"], rows);
}
