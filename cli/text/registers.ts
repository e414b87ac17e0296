import type { RegisterLine } from "../../domain/metering/register-lines.ts";
import { paragraphs, table } from "./layout.ts";

const MOST_SHOWN = 40;
const HEADINGS = [
  "point",
  "grid",
  "meter",
  "register",
  "from",
  "to",
  "old index",
  "new index",
  "factor",
  "kWh",
  "self-produced",
  "status",
];

export function describeRegisters(lines: readonly RegisterLine[]): string {
  const rows = lines
    .slice(0, MOST_SHOWN)
    .map((line) =>
      [
        line.meteringPoint,
        line.grid,
        line.meter,
        line.register,
        line.previousDate,
        line.date,
        line.previousIndex,
        line.index,
        line.factor,
        line.kwh,
        line.selfProducedKwh,
        line.status ?? (line.isSpare ? "spare" : ""),
      ].map((cell) => cell ?? ""),
    );
  return paragraphs(
    table(HEADINGS, rows),
    rows.length < lines.length && `--json lists ${lines.length} register readings.`,
  );
}
