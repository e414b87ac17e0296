import { type Delivered, type Delivery, inReceiptOrder } from "./delivered.ts";
import type { Direction, MeteringPointRow } from "./master-data.ts";
import { inOrderOfEffect, OPEN_END, type Period, withRow } from "./timeline.ts";

export type PointPeriod = Period<MeteringPointRow>;

/** One metering point's master data through time. */
export interface PointHistory {
  readonly periods: ReadonlyMap<Direction, readonly PointPeriod[]>;
  /** Every row that counted when it came, in the order of receipt, also if it has since been replaced. */
  readonly rows: readonly Delivered<MeteringPointRow>[];
  /** Rows by which a grid operator would have taken over another's point. */
  readonly refused: readonly Delivered<MeteringPointRow>[];
}

export function pointHistory(delivered: readonly Delivered<MeteringPointRow>[]): PointHistory {
  const periods = new Map<Direction, PointPeriod[]>();
  const refused: Delivered<MeteringPointRow>[] = [];
  for (const row of inOrderOfEffect(delivered)) {
    if (row.delivery.byOperator || mayRegister(row.delivery, row.content, { periods })) {
      periods.set(row.content.direction, withRow(periods.get(row.content.direction) ?? [], row));
    } else refused.push(row);
  }
  return { periods, rows: inReceiptOrder(delivered.filter((row) => !refused.includes(row))), refused };
}

/** A grid operator may register a new point in its own grid, and change the periods in which a point is its own. */
export function mayRegister(
  { sender }: Pick<Delivery, "sender">,
  row: MeteringPointRow,
  history: Pick<PointHistory, "periods">,
): boolean {
  const known = allPeriods(history);
  const isOwn = (period: PointPeriod): boolean => period.row.content.gridOperator === sender;
  const isTouched = ({ from, to, row: { content } }: PointPeriod): boolean =>
    content.validFrom === row.validFrom || (from < (row.validTo ?? OPEN_END) && row.validFrom < to);
  return (
    row.gridOperator === sender && (known.length === 0 || known.some(isOwn)) && known.filter(isTouched).every(isOwn)
  );
}

export function allPeriods(history: Pick<PointHistory, "periods">): PointPeriod[] {
  return [...history.periods.values()].flat();
}

/** A direct member of a balance group has the group as its supplier. */
export function supplierOf(row: MeteringPointRow): string {
  return row.supplier ?? row.balanceGroup ?? "";
}
