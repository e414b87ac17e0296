import { type Delivered, mayDeliverFor } from "../market/delivered.ts";
import type { MeteringPointRow } from "../market/master-data.ts";
import { supplierOf } from "../market/point-history.ts";
import type { MeterReading } from "../market/records.ts";

/* R15 is addressed to the supplier, which may pass it on. Its copy counts only where the grid operator has said nothing. */

/** Whether the reading came in an R15 flow whose header has been kept. */
export function isAddressed({ parties }: MeterReading): boolean {
  return parties !== undefined;
}

/** Marks the R15 readings that came from none of the point's grid operators. */
export function withCopiesMarked(
  readings: readonly Delivered<MeterReading>[],
  rows: readonly Delivered<MeteringPointRow>[],
): Delivered<MeterReading>[] {
  return readings.map((reading) => {
    const { delivery, content } = reading;
    const isOriginal = delivery.byOperator || rows.some((row) => mayDeliverFor(delivery, row.content.gridOperator));
    return isOriginal || !isAddressed(content) ? reading : { ...reading, content: { ...content, isCopy: true } };
  });
}

/** Whether a block or a reading is from someone whose word counts on the days of a master data row. */
export function isAuthorised({ delivery, content }: Delivered<object>, row: MeteringPointRow): boolean {
  if ("isCopy" in content && content.isCopy) return delivery.sender === supplierOf(row);
  return mayDeliverFor(delivery, row.gridOperator);
}
