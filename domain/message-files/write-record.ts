import { csvCells, csvLine } from "../csv-output.ts";
import {
  type ConsumptionRecord,
  consumptionRecordFault,
  writeConsumptionRecord,
} from "../formats/consumption-record/write-consumption-record.ts";
import type { PointRecord } from "../messages/point-record.ts";
import { QUALITY_NAMES } from "../metering/findings.ts";
import { formatKwh } from "../numbers/energy.ts";
import type { RecordSeries } from "../series/point-series.ts";
import { formatQuarterHour } from "../time/quarter-hour.ts";

export interface WrittenRecord {
  readonly extension: "xml" | "csv";
  readonly text: string;
  /** Why it is not a ConsumptionRecord. */
  readonly fault?: string;
}

const ENERGY_COLUMNS = ["metering_point", "direction", "start", "end", "kwh", "quality"];
export const ENERGY_HEADER = csvLine(ENERGY_COLUMNS);
const COMMUNITY_HEADER = csvLine(["community", "measure", ...ENERGY_COLUMNS]);

export function valueCountOf({ series }: PointRecord): number {
  return series.reduce((count, { values }) => count + values.length, 0);
}

/** A ConsumptionRecord, or the same values as CSV if its schema has no room for one of the ids. */
export function writeRecord(
  record: PointRecord,
  envelope: Pick<ConsumptionRecord, "messageId" | "createdAt" | "zone">,
): WrittenRecord {
  const fault = consumptionRecordFault(record);
  if (fault === undefined) return { extension: "xml", text: writeConsumptionRecord({ ...record, ...envelope }) };
  const { community, meteringPoint, direction, series } = record;
  const hasMeasures = community !== undefined || series.length > 1;
  const rows = series.map(({ measure, values }) =>
    energyRows([...(hasMeasures ? [community ?? "", measure] : []), meteringPoint, direction], values),
  );
  return {
    extension: "csv",
    text: (hasMeasures ? COMMUNITY_HEADER : ENERGY_HEADER) + rows.join(""),
    fault,
  };
}

export function energyRows(leading: readonly string[], values: RecordSeries["values"]): string {
  const prefix = csvCells(leading);
  const row = ({ start, end, milliWh, quality }: RecordSeries["values"][number]): string =>
    `${prefix},${formatQuarterHour(start)},${formatQuarterHour(end)},${formatKwh(milliWh)},${QUALITY_NAMES[quality]}\n`;
  return values.map(row).join("");
}
