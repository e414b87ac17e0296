import { csvCells, csvLine } from "../csv-output.ts";
import type { Flow } from "../market/master-data.ts";
import { divideRounded, formatDecimal } from "../numbers/decimal.ts";
import { formatKwh, totalOf } from "../numbers/energy.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import type { CommunityMonth, MemberShare } from "./community-month.ts";

export const SHARES_HEADER = csvLine(["community", "metering_point", "direction", "start", "gross_kwh", "shared_kwh"]);
export const MEMBERS_HEADER = csvLine([
  "community",
  "metering_point",
  "direction",
  "gross_kwh",
  "shared_kwh",
  "residual_kwh",
  "shared_percent",
]);
export const COMMUNITIES_HEADER = csvLine([
  "community",
  "method",
  "members",
  "consumption_kwh",
  "generation_kwh",
  "shared_kwh",
  "residual_consumption_kwh",
  "surplus_kwh",
  "self_sufficiency_percent",
  "self_consumption_percent",
]);

function byMember({ shares }: CommunityMonth): MemberShare[][] {
  const groups = Map.groupBy(shares, ({ row }) => `${row.meteringPoint}#${row.direction}`);
  return sortedBy(groups, ([member]) => member).map(([, parts]) =>
    parts.sort((left, right) => left.firstDay - right.firstDay),
  );
}

/** `starts` are the month's. */
export function* shareRows(month: CommunityMonth, starts: readonly string[]): Iterable<string> {
  for (const { row, firstOffset, gross, shared } of byMember(month).flat()) {
    const prefix = csvCells([month.community, row.meteringPoint, row.direction]);
    const line = (milliWh: number, index: number): string =>
      `${prefix},${starts[firstOffset + index]},${formatKwh(milliWh)},${formatKwh(shared[index] as number)}\n`;
    yield Array.from(gross, line).join("");
  }
}

/** A consumer's `shared_percent` is its self-sufficiency; a producer's is the part that the community used. */
export function memberRows(month: CommunityMonth): string {
  const line = (parts: readonly MemberShare[]): string => {
    const { meteringPoint, direction } = (parts[0] as MemberShare).row;
    const { gross, shared } = totals(parts);
    return csvLine([
      month.community,
      meteringPoint,
      direction,
      ...[gross, shared, gross - shared].map(formatKwh),
      percent(shared, gross),
    ]);
  };
  return byMember(month).map(line).join("");
}

export function communityRow({ community, shares }: CommunityMonth): string {
  const of = (direction: Flow): { gross: bigint; shared: bigint } =>
    totals(shares.filter(({ row }) => row.direction === direction));
  const taken = of("consumption");
  const given = of("generation");
  const methods = sortedUnique(shares.map(({ membership }) => membership.content.method)).join(" ");
  const members = new Set(shares.map(({ row }) => row.meteringPoint)).size;
  const energies = [taken.gross, given.gross, taken.shared, taken.gross - taken.shared, given.gross - given.shared].map(
    formatKwh,
  );
  return csvLine([
    community,
    methods,
    members,
    ...energies,
    percent(taken.shared, taken.gross),
    percent(given.shared, given.gross),
  ]);
}

function totals(shares: readonly MemberShare[]): { gross: bigint; shared: bigint } {
  const sum = (series: "gross" | "shared"): bigint =>
    shares.reduce((total, share) => total + totalOf(share[series]), 0n);
  return { gross: sum("gross"), shared: sum("shared") };
}

function percent(part: bigint, whole: bigint): string {
  return whole > 0n ? formatDecimal(divideRounded(part * 10_000n, whole), 2) : "";
}
