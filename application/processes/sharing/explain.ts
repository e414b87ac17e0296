import { assertAddsUp, energyOnly } from "../../../domain/explain/energy-and-money.ts";
import type { ShareFigure } from "../../../domain/explain/explanation.ts";
import type { MemberFigure } from "../../../domain/explain/figures.ts";
import { Largest } from "../../../domain/explain/largest.ts";
import { memberFigure, memberInQuarterHour } from "../../../domain/explain/members.ts";
import { PointValues } from "../../../domain/explain/point-values.ts";
import { PricedSpan } from "../../../domain/explain/priced-span.ts";
import { QuarterHours } from "../../../domain/explain/quarter-hours.ts";
import type { Flow } from "../../../domain/market/master-data.ts";
import type { PointData } from "../../../domain/metering/point-data.ts";
import { addInto, formatKwh, totalOf } from "../../../domain/numbers/energy.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import type { MemberShare } from "../../../domain/sharing/community-month.ts";
import { MEMBERS_HEADER, memberRows } from "../../../domain/sharing/reports.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { formatStarts } from "../../../domain/time/quarter-hour.ts";
import { partyFile, REPORTS } from "../../../storage/versions.ts";
import type { SharedCommunity } from "../../calculation/communities.ts";
import { Metering, readProfiles } from "../../calculation/metering.ts";
import { Holdings, inAnyRole, shareAgain } from "../../explanation/holdings.ts";
import type { Published } from "../../explanation/published.ts";
import { type Question, type Sections, spanAsked } from "../../explanation/question.ts";
import { MEMBERS_FILE } from "./calculator.ts";

/** A community sees all its members; any other party sees only its own points. */
export async function explainSharing({ calculation, span }: Published, question: Question): Promise<Sections> {
  const { platform, pins } = calculation;
  const { party, progress } = question;
  const [profiles, holdings] = await Promise.all([
    readProfiles(calculation),
    Holdings.find(calculation, inAnyRole(party), progress),
  ]);
  const metering = new Metering(calculation, pins.period as Month, profiles);
  const values = new PointValues(metering.rules, new PricedSpan(spanAsked(question, span)));
  const shares: ShareFigure[] = [];
  for await (const shared of shareAgain(
    calculation,
    metering,
    sortedUnique([party, ...holdings.communities]),
    progress,
  )) {
    const { community } = shared;
    const report = await platform.reports.get(calculation.keyOf(`${REPORTS}${partyFile(community, MEMBERS_FILE)}`));
    assertAddsUp(
      report.toString() === `${MEMBERS_HEADER}${memberRows(shared)}`,
      `the shares of a community of ${party}`,
    );
    const own = shared.shares.filter(
      (share) => (community === party || holdings.holds(share.row)) && values.touches(share),
    );
    for (const direction of ["consumption", "generation"] as const) {
      const ofDirection = own.filter(({ row }) => row.direction === direction);
      if (ofDirection.length > 0) shares.push(shareFigure(shared, direction, ofDirection, values, question));
    }
  }
  return { shares };
}

function shareFigure(
  { community, points }: SharedCommunity,
  direction: Flow,
  shares: readonly MemberShare[],
  values: PointValues,
  { at, limit }: Question,
): ShareFigure {
  const sumOf = (parts: readonly MemberShare[], series: "gross" | "shared"): number =>
    parts.reduce(
      (sum, part) => sum + values.pricedSpan.value(part[series], values.rules.month.start + part.firstOffset).milliWh,
      0,
    );
  const dataOf = new Map(points.map(({ data }) => [data.meteringPoint, data]));
  const members = new Largest<MemberFigure>(limit);
  for (const [meteringPoint, parts] of Map.groupBy(shares, ({ row }) => row.meteringPoint)) {
    const first = parts[0] as MemberShare;
    const milliWh = sumOf(parts, "shared");
    members.add(meteringPoint, energyOnly(milliWh), () =>
      at === undefined
        ? memberFigure(first, milliWh, sumOf(parts, "gross"))
        : memberInQuarterHour(first, dataOf.get(meteringPoint) as PointData, values),
    );
  }
  return {
    community,
    methods: sortedUnique(shares.map(({ membership }) => membership.content.method)),
    direction,
    kwh: formatKwh(members.total.milliWh),
    grossKwh: formatKwh(totalOf(shares.map((share) => sumOf([share], "gross")))),
    members: members.listing(),
    quarterHours: at === undefined ? quarterHoursOf(shares, values, limit) : undefined,
  };
}

function quarterHoursOf(
  shares: readonly MemberShare[],
  { rules }: PointValues,
  limit: number,
): ShareFigure["quarterHours"] {
  const sums = new Float64Array(rules.month.length);
  for (const { shared, firstOffset, endOffset } of shares) addInto(sums.subarray(firstOffset, endOffset), shared);
  const quarterHours = new QuarterHours(limit);
  for (const [offset, start] of formatStarts(rules.month).entries()) {
    quarterHours.add({ start, ...energyOnly(sums[offset] as number) });
  }
  return quarterHours.listing(rules.zone);
}
