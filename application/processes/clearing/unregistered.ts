import type { Delivered } from "../../../domain/market/delivered.ts";
import type { Party } from "../../../domain/market/master-data.ts";
import { groupMistypedAs, nearestClause } from "../../../domain/market/nearest-id.ts";
import type { ScheduleKey } from "../../../domain/market/records.ts";
import { daysWithin } from "../../../domain/market/timeline.ts";
import type { Finding } from "../../../domain/metering/findings.ts";
import type { MeteredPoint } from "../../../domain/metering/meter-point.ts";
import { sortedBy } from "../../../domain/ordering.ts";
import { membershipPeriods } from "../../../domain/sharing/memberships.ts";
import type { LocalMonth } from "../../../domain/time/zone.ts";
import { nearestPoint } from "../../../storage/nearest-point.ts";
import { OPERATOR } from "../../../storage/platform/resources.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { type Job, summariesOf } from "../../calculation/calculator.ts";

/** Each search reads every shard. The values of further points are still listed as unassigned. */
const MOST_POINTS_SEARCHED = 20;

export interface UnregisteredPoint {
  readonly meteringPoint: string;
  readonly file: string;
}

/** Adds a point without master data to a shard's list, if a file uses it in the month. */
export function noteUnregistered(list: UnregisteredPoint[], { data, findings }: MeteredPoint, month: LocalMonth): void {
  if (data.rows.length > 0 || list.length >= MOST_POINTS_SEARCHED) return;
  const memberships = membershipPeriods(data.memberships).filter((period) => daysWithin(month, period));
  const uses: Delivered<unknown>[] = [
    ...data.blocks.filter(({ content }) => content.month === month.month),
    ...(findings.length > 0 ? data.readings : []),
    ...memberships.map(({ row }) => row),
  ];
  if (uses[0]) list.push({ meteringPoint: data.meteringPoint, file: uses[0].delivery.file });
}

/** The points and counterparties that nobody has registered, with the nearest id. */
export async function unregisteredFindings(
  calculation: Calculation,
  {
    jobs,
    trades,
    register,
  }: { jobs: readonly Job[]; trades: readonly ScheduleKey[]; register: ReadonlyMap<string, Party> },
): Promise<Finding[]> {
  const { platform, pins, pinned, edition } = calculation;
  if (!edition.has("nearest-ids")) return [];
  const findings = trades.flatMap(({ balanceGroup: party, counterparty, direction }): Finding[] => {
    const group = groupMistypedAs(counterparty, register);
    const detail = `its counterparty ${counterparty} is not among the parties, so the trade counts as external`;
    return group ? [{ kind: "unknown_party", party, direction, detail: `${detail}${nearestClause(group)}` }] : [];
  });
  const summaries = await summariesOf<{ unregistered: UnregisteredPoint[] }>(calculation, jobs);
  const points = sortedBy(
    summaries.flatMap(({ unregistered }) => unregistered),
    ({ meteringPoint }) => meteringPoint,
  );
  for (const { meteringPoint, file } of points.slice(0, MOST_POINTS_SEARCHED)) {
    const nearest = await nearestPoint({ table: platform.table, shards: pins.shards, filter: pinned }, meteringPoint);
    const detail = `${file} names it, but it is not registered${nearestClause(nearest)}`;
    // The operator's matter, since the nearest point may be of a grid that the sender must not see.
    findings.push({ kind: "unknown_point", party: OPERATOR, meteringPoint, detail });
  }
  return findings;
}
