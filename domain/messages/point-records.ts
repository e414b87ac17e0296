import { flowOf } from "../market/master-data.ts";
import type { PointData } from "../metering/point-data.ts";
import { sortedBy } from "../ordering.ts";
import type { RecordSeries } from "../series/point-series.ts";
import { monthOf } from "../time/local-date.ts";
import type { Zone } from "../time/zone.ts";
import { measuredValues, quarterHoursOf, recordValues, resultBlocks } from "./held-values.ts";
import type { PointRecord } from "./point-record.ts";
import { residualDraw } from "./residual-draw.ts";
import type { Consignment } from "./routing.ts";

/**
 * One record for each receiver, direction and month. `communities` are the parties that may be sent the results which
 * a grid operator delivered in their name.
 */
export function recordsOf(
  data: PointData,
  consignments: readonly Consignment[],
  communities: ReadonlySet<string>,
  zone: Zone,
): PointRecord[] {
  const groups = Map.groupBy(consignments, ({ receiver, row: { content }, from, withResults }) =>
    [receiver, content.gridOperator, content.direction, monthOf(from), withResults].join("#"),
  );
  return [...groups.values()].flatMap((parts): PointRecord[] => {
    const { receiver, row, from, withResults } = parts[0] as Consignment;
    const { gridOperator: sender, meteringPoint, direction } = row.content;
    const values = parts.flatMap((part) => recordValues(measuredValues(data, part, zone), zone));
    const measured: RecordSeries = { measure: "measured", direction: flowOf(direction), values };
    const series = [measured];
    const record = { sender, receiver, meteringPoint, direction, from, to: (parts.at(-1) as Consignment).to, series };
    const results = withResults ? resultsOf(data, parts, zone) : undefined;
    if (!results?.size) return [record];
    const residual = residualDraw(measured, results);
    return [...results].flatMap(([community, ofCommunity]) => {
      const receivers = new Set(communities.has(community) ? [receiver, community] : [receiver]);
      return [...receivers].map((one) => ({
        ...record,
        receiver: one,
        community,
        series: [measured, ...ofCommunity, ...(one === receiver ? residual : [])],
      }));
    });
  });
}

/** Per community that has results on the days. */
function resultsOf(data: PointData, parts: readonly Consignment[], zone: Zone): Map<string, RecordSeries[]> {
  const results = new Map<string, RecordSeries[]>();
  const blocks = resultBlocks(data, parts[0] as Consignment);
  const bySeries = Map.groupBy(blocks, ({ content: { key } }) => `${key.community}#${key.measure}`);
  for (const [, ofSeries] of sortedBy(bySeries, ([id]) => id)) {
    const { community, measure, direction } = (ofSeries[0] as (typeof blocks)[number]).content.key;
    const values = parts.flatMap((part) => recordValues(quarterHoursOf(ofSeries, part, zone), zone));
    if (values.length > 0) results.set(community, [...(results.get(community) ?? []), { measure, direction, values }]);
  }
  return results;
}
