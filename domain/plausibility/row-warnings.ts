import type { PlacedRecord } from "../intake/collector.ts";
import type { Problems } from "../intake/problems.ts";
import type { Delivered, Delivery } from "../market/delivered.ts";
import type { MeteringPointRow } from "../market/master-data.ts";
import { pointHistory } from "../market/point-history.ts";
import { OPEN_END, periodOn } from "../market/timeline.ts";
import { MILLI_WH_PER_WH } from "../numbers/energy.ts";
import { figure } from "./doubt.ts";
import { type HolderDoubt, holderDoubts } from "./holders.ts";
import type { Thresholds } from "./thresholds.ts";

/** The file being read, which comes after all others. Its sender's authority has been checked. */
const THIS_FILE: Delivery = { tag: "", sender: "", byOperator: true, file: "this file", receivedAt: "~", sequence: "" };

/** Warns of what a file's rows for one point would do to its stored ones. */
export function warnOfRows(
  stored: readonly Delivered<MeteringPointRow>[],
  records: readonly PlacedRecord[],
  { timesHigher, timesLower }: Thresholds,
  problems: Problems,
): void {
  if (stored.length + records.length < 2) return;
  const added = records.flatMap(({ record, position, place }) =>
    record.type === "meteringPoint" ? [{ delivery: THIS_FILE, position, place, content: record.row }] : [],
  );
  const warn = (topic: string, row: Delivered<MeteringPointRow>, message: string): void => {
    const { place } = added.find((one) => one === row) ?? added[0] ?? {};
    problems.warnSparingly(topic, { ...place, field: "metering_point", value: row.content.meteringPoint, message });
  };
  const before = pointHistory(stored);
  const idOf = ({ kind, from, to, row }: HolderDoubt): string => [kind, from, to, row.content.direction].join("#");
  const known = new Set(holderDoubts(before).map(idOf));
  for (const doubt of holderDoubts(pointHistory([...stored, ...added]))) {
    const { kind, from, to, row, detail } = doubt;
    const days = to === OPEN_END ? `from ${from} on` : `from ${from} to ${to}`;
    if (!known.has(idOf(doubt))) warn(kind, row, `${row.content.direction} ${days}: ${detail}`);
  }
  for (const row of added) {
    const { direction, validFrom, annualWh } = row.content;
    const earlierWh = periodOn(before.periods.get(direction) ?? [], validFrom)?.row.content.annualWh;
    if (!annualWh || !earlierWh || (annualWh < earlierWh * timesHigher && earlierWh < annualWh * timesLower)) continue;
    const [from, to] = [earlierWh, annualWh].map((wh) => figure(wh * MILLI_WH_PER_WH));
    warn("annual value", row, `the annual value changes from ${from} to ${to} kWh; check the unit`);
  }
}
