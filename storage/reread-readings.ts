import type { Delivered } from "../domain/market/delivered.ts";
import type { MeterReading } from "../domain/market/records.ts";

/** An R15 reading that was first stored without its registers, and has been read again from its original file. */
export interface RereadReading {
  readonly type: "reread";
  /** The tag of the delivery that it completes. */
  readonly of: string;
  readonly reading: MeterReading;
}

const IDENTIFYING = ["direction", "readingId", "status", "milliWh"] as const;

/** Whatever was stored stays as it is, so no cleared figure can change. */
export function completed(
  stored: readonly Delivered<MeterReading>[],
  reread: readonly RereadReading[],
): Delivered<MeterReading>[] {
  return stored.map((item) => {
    const { delivery, content } = item;
    const same = reread.filter(
      ({ of, reading }) => of === delivery.tag && IDENTIFYING.every((field) => reading[field] === content[field]),
    );
    // The dates can differ, if the market's time zone has been changed since.
    const found = same.find(({ reading }) => reading.to === content.to) ?? same[0];
    return found ? { ...item, content: { ...found.reading, ...content } } : item;
  });
}
