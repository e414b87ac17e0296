import type { OutputOf } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { counted, label, moment, words } from "../format.ts";
import { badge, twoLines } from "./blocks.ts";
import { column, table } from "./table.ts";

export type Receipt = OutputOf<"GET /api/deliveries/{id}">;
type Problem = Receipt["errors"][number];
type Arrival = Omit<Receipt, "errors" | "warnings">;

const TONES = { accepted: "good", duplicate: "plain", rejected: "bad" } as const;

export function receiptBadge({ status, withdrawn }: Arrival): HTMLElement {
  return withdrawn ? badge("Withdrawn", "warning") : badge(label(status), TONES[status]);
}

export function outcomeOf({ status, counts, duplicateOf }: Arrival, timeZone: string): string {
  if (status === "rejected") return "Nothing of it counts.";
  if (duplicateOf) return `The same as ${duplicateOf.file}, received ${moment(duplicateOf.receivedAt, timeZone)}.`;
  const nouns: Record<string, [one: string, many?: string]> = {
    series: ["series", "series"],
    values: ["value"],
    party: ["party", "parties"],
    config: ["configuration"],
    meteringPoint: ["metering point row"],
    typicalDays: ["typical-day table"],
  };
  const parts = Object.entries(counts).map(([what, count]) => counted(count, ...(nouns[what] ?? [words(what)])));
  return parts.length > 0 ? `${parts.join(", ")}.` : "It holds nothing that is stored.";
}

export function problemTable(problems: readonly Problem[], receipt: Arrival): HTMLElement {
  const place = ({ file, line, segment, field }: Problem): Child => {
    const parts = [file !== receipt.file && file, line && `Line ${line}`, segment && `Segment ${segment}`];
    return twoLines(parts.filter(Boolean).join(", ") || "Whole file", field);
  };
  const cause = ({ message, value, expected }: Problem): Child => [
    message,
    value !== undefined && h("small", {}, "Found ", value === "" ? "nothing" : h("code", {}, value)),
    expected && h("small", {}, `Expected ${expected}`),
  ];
  return table([column("Where", place), column("What", cause)], problems);
}
