import { supplierOf } from "../../../domain/market/point-history.ts";
import { FINDINGS_HEADER, type Finding, findingLine } from "../../../domain/metering/findings.ts";
import { sortedBy, sortedUnique } from "../../../domain/ordering.ts";
import { QualityTally, type TallySums } from "../../../domain/plausibility/tally.ts";
import { aggregationCsv, type SharedSeries } from "../../../domain/reconciliation/aggregation-csv.ts";
import {
  COMMUNITIES_HEADER,
  communityRow,
  MEMBERS_HEADER,
  memberRows,
  SHARES_HEADER,
  shareRows,
} from "../../../domain/sharing/reports.ts";
import { SharedVolumes, unreconciledMembers } from "../../../domain/sharing/shared-volumes.ts";
import {
  type CommunityTotal,
  communityDays,
  communityTotal,
  summariseMembers,
} from "../../../domain/summaries/communities.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { formatStarts } from "../../../domain/time/quarter-hour.ts";
import type { LocalMonth } from "../../../domain/time/zone.ts";
import { partyFile, REPORTS } from "../../../storage/versions.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import {
  blocked,
  blockUnlessWaived,
  type Calculator,
  COMPLETE,
  concatenated,
  type Job,
  nameOf,
  nothingToSettle,
  type Outcome,
  summariesOf,
  writeResult,
} from "../../calculation/calculator.ts";
import {
  communityJobs,
  GridDeliveries,
  type SharedCommunity,
  sharedCommunities,
} from "../../calculation/communities.ts";
import { reviewCommunity } from "../../calculation/data-review.ts";
import { Metering, takeOverProfiles } from "../../calculation/metering.ts";

export const SHARES_FILE = "shares.csv";
export const MEMBERS_FILE = "members.csv";
export const COMMUNITIES_FILE = "communities.csv";
export const AGGREGATION_FILE = "aggregation.csv";
const COMPLETENESS_FILE = "completeness.csv";

interface StatedCommunity {
  readonly community: string;
  readonly row: string;
  readonly total: CommunityTotal;
}

interface SharingSummary {
  readonly communities: readonly StatedCommunity[];
  readonly participants: readonly string[];
  readonly delivered: ReadonlyMap<string, boolean>;
  readonly blocked: readonly string[];
  readonly tally: TallySums;
}

async function work(calculation: Calculation, job: Job): Promise<SharingSummary> {
  const metering = new Metering(calculation, calculation.pins.period as Month, await takeOverProfiles(calculation));
  const volumes = new SharedVolumes(metering.rules.month);
  const gridDeliveries = new GridDeliveries();
  const starts = formatStarts(metering.rules.month);
  const communities: StatedCommunity[] = [];
  const participants = new Set<string>();
  const faults: string[] = [];
  const tally = new QualityTally();
  for await (const shared of sharedCommunities(calculation.points, metering, job)) {
    faults.push(...shared.faults);
    for (const point of shared.points) gridDeliveries.addPoint(point);
    if (faults.length > 0) continue;
    const review = await reviewCommunity(calculation, metering.rules, shared);
    tally.merge(review.tally);
    const unreconciled = unreconciledMembers(shared);
    for (const finding of unreconciled) tally.addFinding(finding);
    await writeCommunity(calculation, shared, [...review.findings, ...unreconciled], starts);
    volumes.addCommunity(shared);
    const total = await summarise(calculation, shared, metering.rules.month);
    communities.push({ community: shared.community, row: communityRow(shared), total });
    for (const { row } of shared.shares)
      for (const id of [shared.community, row.gridOperator, row.balanceGroup ?? "", supplierOf(row)])
        participants.add(id);
  }
  await calculation.handOn(`${nameOf(job)}.volumes`, volumes.all());
  return {
    communities,
    participants: [...participants],
    delivered: gridDeliveries.delivered,
    blocked: faults,
    tally: tally.sums,
  };
}

async function writeCommunity(
  calculation: Calculation,
  shared: SharedCommunity,
  findings: readonly Finding[],
  starts: readonly string[],
): Promise<void> {
  function* shares(): Iterable<string> {
    yield SHARES_HEADER;
    yield* shareRows(shared, starts);
  }
  await Promise.all([
    calculation.writeReport(partyFile(shared.community, SHARES_FILE), shares()),
    calculation.writeReport(partyFile(shared.community, MEMBERS_FILE), [MEMBERS_HEADER, memberRows(shared)]),
    calculation.writeReport(partyFile(shared.community, COMPLETENESS_FILE), [
      FINDINGS_HEADER,
      ...findings.map(findingLine),
    ]),
  ]);
}

async function summarise(
  { summaries }: Calculation,
  shared: SharedCommunity,
  month: LocalMonth,
): Promise<CommunityTotal> {
  const members = summariseMembers(shared, month);
  const total = communityTotal(shared.community, members);
  await summaries.community({ total, days: communityDays(members, month) }, members);
  return total;
}

async function settle(calculation: Calculation): Promise<Outcome> {
  const { period } = calculation.pins;
  const jobs = communityJobs(calculation);
  const summaries = await summariesOf<SharingSummary>(calculation, jobs);
  const communities = sortedBy(
    summaries.flatMap((summary) => summary.communities),
    ({ community }) => community,
  );
  const undelivered = GridDeliveries.withoutValues(summaries.map(({ delivered }) => delivered));
  const { reasons, notices } = blockUnlessWaived(
    calculation,
    undelivered.map((grid) => `grid operator ${grid} has delivered no values of community members for ${period}`),
  );
  reasons.push(...summaries.flatMap((summary) => summary.blocked));
  if (reasons.length > 0) return blocked(reasons);
  // Once shares have been published, an empty version takes them back.
  if (communities.length === 0 && !calculation.pins.lastFolder)
    return nothingToSettle(`no community has members in ${period}`);

  const gather = (name: string, header: string): Promise<void> => {
    const keys = communities.map(({ community }) => calculation.keyOf(`${REPORTS}${partyFile(community, name)}`));
    return calculation.writeReport(name, concatenated(calculation, header, keys, "with-header"));
  };
  await Promise.all([
    gather(SHARES_FILE, SHARES_HEADER),
    gather(MEMBERS_FILE, MEMBERS_HEADER),
    gather(COMPLETENESS_FILE, FINDINGS_HEADER),
    calculation.writeReport(COMMUNITIES_FILE, [COMMUNITIES_HEADER, ...communities.map(({ row }) => row)]),
    calculation.summaries.communities(communities.map(({ total }) => total)),
    writeAggregationFiles(calculation, jobs),
  ]);
  const tally = new QualityTally();
  for (const summary of summaries) tally.merge(summary.tally);
  await writeResult(calculation, {
    parties: [],
    participants: summaries.flatMap((summary) => summary.participants),
    notices,
    quality: tally.stated(),
  });
  return COMPLETE;
}

async function writeAggregationFiles(calculation: Calculation, jobs: readonly Job[]): Promise<void> {
  const { zone, pins, config } = calculation;
  const volumes = new SharedVolumes(zone.month(pins.period as Month));
  for (const job of jobs)
    for (const series of await calculation.takeOver<SharedSeries[]>(`${nameOf(job)}.volumes`)) volumes.merge(series);
  const all = volumes.all();
  const partiesOf = ({ key }: SharedSeries): string[] => [key.gridOperator, key.balanceGroup, key.supplier];
  await calculation.writeReport(AGGREGATION_FILE, aggregationCsv(all, config.sharing.timestampMarks));
  for (const party of sortedUnique(all.flatMap(partiesOf))) {
    const own = all.filter((series) => partiesOf(series).includes(party));
    await calculation.writeReport(
      partyFile(party, AGGREGATION_FILE),
      aggregationCsv(own, config.sharing.timestampMarks),
    );
  }
}

export const sharingCalculator: Calculator = { jobs: communityJobs, work, settle, carriedOver: [] };
