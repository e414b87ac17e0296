import { compareDeliveries, type Delivered } from "../market/delivered.ts";
import type { MeteringPointRow } from "../market/master-data.ts";
import { allPeriods, type PointHistory, type PointPeriod, supplierOf } from "../market/point-history.ts";
import { inOrderOfEffect, OPEN_END } from "../market/timeline.ts";
import type { Finding } from "../metering/findings.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";

/** Days on which a point's master data is probably not what was meant. `row` is the one in force on or before them. */
export interface HolderDoubt extends PointPeriod, Pick<Finding, "kind" | "detail"> {}

export function holderDoubts(history: PointHistory): HolderDoubt[] {
  if (history.rows.length < 2) return [];
  const latest = new Map(
    inOrderOfEffect(history.rows).map((row) => [`${row.content.direction}#${row.content.validFrom}`, row]),
  );
  const rows = [...latest.values()];
  return [
    ...allPeriods(history).flatMap((period) => undoneIn(period, rows)),
    ...[...history.periods.values()].flatMap((periods) => daysWithoutHolder(periods, rows)),
  ];
}

function holderOf(row: MeteringPointRow): string {
  const group = row.balanceGroup ? `${supplierOf(row)} in ${row.balanceGroup}` : "no balance group";
  const holder = row.neighbourGrid ? `the link to ${row.neighbourGrid}` : group;
  return `${holder} (${row.gridOperator}, ${row.metering})`;
}

/** A row that starts earlier but came later sweeps away a switch, as an old export does that is sent again. */
function undoneIn(period: PointPeriod, rows: readonly Delivered<MeteringPointRow>[]): HolderDoubt[] {
  const { content: standing, delivery } = period.row;
  return rows.flatMap(({ content, delivery: earlier }): HolderDoubt[] => {
    const from = laterOf(period.from, content.validFrom);
    const to = earlierOf(period.to, content.validTo ?? OPEN_END);
    const isSweptAway =
      content.direction === standing.direction &&
      content.validFrom > standing.validFrom &&
      from < to &&
      compareDeliveries(earlier, delivery) < 0;
    if (!isSweptAway || holderOf(content) === holderOf(standing)) return [];
    const detail =
      `the row from ${standing.validFrom} in ${delivery.file} undoes the change to ${holderOf(content)} ` +
      `on ${content.validFrom} in ${earlier.file}, and gives these days to ${holderOf(standing)}`;
    return [{ kind: "undone_change", from, to, row: period.row, detail }];
  });
}

/** A point may end. But a row that is removed does not give its days back to the row that it had cut short. */
function daysWithoutHolder(
  periods: readonly PointPeriod[],
  rows: readonly Delivered<MeteringPointRow>[],
): HolderDoubt[] {
  return periods.flatMap(({ to: from, row }, index): HolderDoubt[] => {
    const next = periods[index + 1];
    const to = next?.from ?? OPEN_END;
    const isRemovedSuccessor = ({ content }: Delivered<MeteringPointRow>): boolean =>
      content.direction === row.content.direction && content.validFrom === from && content.validTo === from;
    const isAbandoned = row.content.validTo !== from && rows.some(isRemovedSuccessor);
    if (from === to || !(next || isAbandoned)) return [];
    const detail = `nobody holds the point, so its energy is not cleared; if ${holderOf(row.content)} still does, send a row for these days`;
    return [{ kind: "no_holder", from, to, row, detail }];
  });
}
