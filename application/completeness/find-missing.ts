import { currentVersions } from "../../domain/clearing/schedules.ts";
import { daysOfMonth, joinDays, monthByMonth } from "../../domain/messages/holdings.ts";
import { daysWhere, hasGap, hasValue, type Missing } from "../../domain/messages/missing.ts";
import { addNeed, findMissingOfPoint, type ProfileNeed } from "../../domain/messages/missing-of-point.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { withEndedReadings } from "../../domain/metering/future-dates.ts";
import { type ProfileBook, ProfileMissing } from "../../domain/profiles/profile-book.ts";
import { overlay } from "../../domain/series/layers.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { listChanges, monthsWith } from "../../storage/changes.ts";
import { readMarketSeries, readReplacements } from "../../storage/market-series.ts";
import { clearingAgentsOf } from "../../storage/outbox.ts";
import { withNeighbours } from "../calculation/metering.ts";
import { controlAreaOf, type LiveMarket } from "../market/live-market.ts";
import { processNamed } from "../processes/lookup.ts";
import { addParties, missingOfParties, type NamedParties } from "./missing-parties.ts";
import { gridsWithVolumes, isFlemishMember, missingVolumes } from "./missing-volumes.ts";

export interface Subject {
  /** A process, or `RESERVE`. */
  readonly process: string;
  readonly month: Month;
}

/** What the scan of the points collects for the market-wide part of a check. */
export interface PointFacts {
  readonly profiles: Map<string, ProfileNeed>;
  readonly interconnections: string[];
  readonly parties: NamedParties;
}

export function noFacts(): PointFacts {
  return { profiles: new Map(), interconnections: [], parties: new Map() };
}

/** Whether the process settles what was shared, rather than every point's energy. */
function reconciles(process: string): boolean {
  return processNamed(process).inputs.includes("shared");
}

/** What a run lacks of a shard's points, one point at a time. It adds to `facts` as it goes. */
export async function* missingOfShard(
  market: LiveMarket,
  { process, month }: Subject,
  shard: number,
  facts: PointFacts,
): AsyncGenerator<Missing> {
  const { platform, points, zone, parties } = market;
  const operator = clearingAgentsOf(parties)[0] as string;
  const rules = { month: zone.month(month), zone, usesReadings: processNamed(process).usesReadings, operator };
  const today = zone.dateAt(platform.clock().getTime());
  const isOfMembers = reconciles(process);
  if (isOfMembers && monthsWith(await listChanges(platform.table), "flemish-members").length === 0) return;
  let delivering: ReadonlySet<string> | undefined;
  for await (const stored of points.scan(shard, [month])) {
    const data = withEndedReadings(points.dataOf(stored), today);
    if (isOfMembers && !isFlemishMember(data, rules.month)) continue;
    const { missing, profiles, isInterconnection, references } = findMissingOfPoint(data, rules);
    if (isOfMembers) {
      delivering ??= await gridsWithVolumes(market, month);
      const grids = references.filter(({ field }) => field === "grid_operator");
      if (grids.every(({ id }) => delivering?.has(id))) continue;
    }
    for (const need of profiles) addNeed(facts.profiles, need);
    addParties(facts.parties, references);
    if (isInterconnection) facts.interconnections.push(stored.meteringPoint);
    yield* missing;
  }
}

/** What a run lacks besides the points. A later clearing uses the schedules and prices of the first. */
export async function missingOfMarket(
  market: LiveMarket,
  { process, month }: Subject,
  facts: PointFacts,
  profiles: ProfileBook,
): Promise<Missing[]> {
  const ofProfiles = [...facts.profiles.keys()]
    .sort()
    .flatMap((profile) => missingProfile(market, facts.profiles.get(profile) as ProfileNeed, profiles));
  if (reconciles(process)) return [...(await missingVolumes(market, month, facts.parties)), ...ofProfiles];
  const ofOperator = [...ofProfiles, ...(await missingOfParties(market, month, facts.parties))];
  if (processNamed(process).predecessor) return ofOperator;
  return [...(await missingSchedules(market, month)), ...(await missingPrices(market, month)), ...ofOperator];
}

function missingProfile({ parties }: LiveMarket, need: ProfileNeed, profiles: ProfileBook): Missing[] {
  const lacking = monthByMonth(need).filter(({ from, to }) => {
    try {
      profiles.energy(need.profile, from, to);
      return false;
    } catch (error) {
      if (error instanceof ProfileMissing) return true;
      throw error;
    }
  });
  const row = { kind: "profile", subject: need.profile, series: "", detail: "the profile is incomplete" } as const;
  return clearingAgentsOf(parties).flatMap((party) => joinDays(lacking).map((days) => ({ party, ...row, ...days })));
}

async function missingPrices(market: LiveMarket, name: Month): Promise<Missing[]> {
  const month = market.zone.month(name);
  const all = await Array.fromAsync(readMarketSeries(market.platform.table, "price", [name], market.accepted));
  const { values } = overlay(all.find(({ key }) => key.price === "imbalance")?.blocks ?? [], month.start, month.length);
  const row = { kind: "price", subject: "imbalance", series: "", detail: "prices are absent on each day" } as const;
  return controlAreaOf(market).flatMap((party) =>
    daysWhere(month, values, hasGap).map((days) => ({ party, ...row, ...days })),
  );
}

/** An absent interval is zero, so only a day without any schedule is listed. */
async function missingSchedules({ platform, accepted, zone, parties }: LiveMarket, name: Month): Promise<Missing[]> {
  const month = zone.month(name);
  const isCurrent = currentVersions(
    await readReplacements(platform.table, "schedule", withNeighbours([name]), accepted),
  );
  const given = new Map<string, Float64Array>();
  for await (const { key, blocks } of readMarketSeries(platform.table, "schedule", [name], accepted)) {
    const { values } = overlay(blocks.filter(isCurrent), month.start, month.length);
    const others = given.get(key.balanceGroup);
    given.set(
      key.balanceGroup,
      others?.map((value, cell) => (Number.isNaN(value) ? (values[cell] as number) : value)) ?? values,
    );
  }
  const detail = "no schedule, which the clearing counts as no trade";
  return partiesWithRole(parties, "balance_group").flatMap((party) => {
    const values = given.get(party);
    const days = values ? daysWhere(month, values, (ofDay) => !hasValue(ofDay)) : [daysOfMonth(name)];
    return days.map((run): Missing => ({ party, kind: "schedule", subject: party, series: "", ...run, detail }));
  });
}
