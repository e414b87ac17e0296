import pMap from "p-map";
import { Parcels } from "../../domain/message-files/parcels.ts";
import { type CommunityDay, CommunityDays, communityRecords, digestOf } from "../../domain/messages/community-days.ts";
import { dayOf, daysOfMonth, joinDays } from "../../domain/messages/holdings.ts";
import type { Unshared } from "../../domain/messages/routing.ts";
import type { Days } from "../../domain/metering/series-layers.ts";
import { sortedBy, sortedUnique } from "../../domain/ordering.ts";
import { admitMembers } from "../../domain/sharing/admission.ts";
import { pointsNamedFor } from "../../domain/sharing/memberships.ts";
import { datesBetween, type LocalDate, type Month, monthOf } from "../../domain/time/local-date.ts";
import { PARTITION, shardOf } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Item, Key, StoredItem } from "../../storage/platform/table.ts";
import { LiveMarket } from "../market/live-market.ts";
import { type Progress, proceed, type Round, VALUES_PER_STEP } from "./round.ts";
import { StepSequence, stepLabel } from "./step-sequence.ts";
import { keyOf } from "./stored-backlog.ts";

/** Days of a community's month on which a member has new values. */
interface Notice {
  readonly community: string;
  readonly month: Month;
  readonly days: readonly Days[];
}

/** By day, a digest of the values that were last sent. */
type Sent = Readonly<Record<LocalDate, string>>;

const NOTICES_PER_STEP = 1_000;
/** One member's day gives about a thousand values: several series for several receivers. */
const MEMBER_DAYS_PER_STEP = VALUES_PER_STEP / 1_000;
const CONCURRENT_READS = 16;

/** The table items that tell each community's worker on which days its members have new values. */
export function unsharedItems(shared: readonly Unshared[], label: string, shards: number): Item<Notice>[] {
  const groups = Map.groupBy(shared, ({ community, from }) => `${community}#${monthOf(from)}`);
  return [...groups].map(([subject, parts]) => {
    const { community, from } = parts[0] as Unshared;
    const days = joinDays(sortedBy(parts, (part) => part.from).map((part) => ({ from: part.from, to: part.to })));
    const data = { community, month: monthOf(from), days };
    return { pk: PARTITION.unshared(shardOf(community, shards)), sk: `${subject}#${label}`, data };
  });
}

/** Sends the days of a shard's communities that have changed. The cursor is the last notice that has been passed. */
export function sendCommunities(platform: Platform, round: Round, shard: number, from: string): Promise<Progress> {
  const partition = PARTITION.sending("communities", shard);
  const sequence = new StepSequence<null>(platform, partition, null);
  return proceed(from, async (cursor) => {
    const position = await sequence.position();
    const range = { after: cursor || undefined, limit: NOTICES_PER_STEP };
    const notices = await platform.table.all<Notice>(PARTITION.unshared(shard), range);
    if (notices.length === 0) return { isDone: true, cursor };
    const market = await LiveMarket.open(platform);
    const batch = `communities-${shard}-${stepLabel(position)}`;
    const createdAt = platform.clock().getTime();
    const parcels = new Parcels({ batch, date: round.today, createdAt, zone: market.zone });
    const work: Work = { market, parcels, partition, label: stepLabel(position), items: [], obsolete: [] };
    let passed = cursor;
    for (const group of Map.groupBy(notices, ({ data }) => `${data.community}#${data.month}`).values()) {
      if (parcels.valueCount >= VALUES_PER_STEP || !(await sendMonth(work, group))) break;
      passed = (group.at(-1) as Key).sk;
    }
    const { items, obsolete } = work;
    const isIdle = items.length + obsolete.length === 0;
    if (!isIdle && !(await sequence.take(position, { state: null, parcels: parcels.close(), items, obsolete })))
      return { isDone: false, cursor };
    return { isDone: notices.length < NOTICES_PER_STEP && passed === notices.at(-1)?.sk, cursor: passed };
  });
}

interface Work {
  readonly market: LiveMarket;
  readonly parcels: Parcels;
  readonly partition: string;
  readonly label: string;
  readonly items: Item<Sent>[];
  readonly obsolete: Key[];
}

/** False if the step had no room for all the days. While a day has a fault its notices stay, and it is tried daily. */
async function sendMonth(work: Work, notices: readonly StoredItem<Notice>[]): Promise<boolean> {
  const { market, parcels, partition } = work;
  const { community, month } = (notices[0] as StoredItem<Notice>).data;
  const prefix = `${community}#${month}#`;
  const earlier = await market.platform.table.all<Sent>(partition, { prefix });
  const sent = { ...earlier.at(-1)?.data };
  const sharing = await readCommunity(market, community, month);
  const others = await pMap(sharing.otherCommunities, (id) => readCommunity(market, id, month), { concurrency: 1 });
  const dates = sortedUnique(
    notices.flatMap(({ data }) => data.days.flatMap(({ from, to }) => datesBetween(from, to))),
  );
  const changed: CommunityDay[] = [];
  let memberDays = 0;
  let hasFault = false;
  let isWhole = true;
  for (const date of dates) {
    isWhole = memberDays < MEMBER_DAYS_PER_STEP;
    if (!isWhole) break;
    const day = sharing.on(date, others);
    const digest = digestOf(day);
    hasFault ||= day.faults.length > 0;
    if (sent[date] === digest) continue;
    sent[date] = digest;
    changed.push(day);
    memberDays += day.members.length;
  }
  for (const record of communityRecords(community, changed, market.zone)) parcels.add(record);
  for (const { date, faults } of changed)
    for (const fault of faults) parcels.note(community, { community, ...dayOf(date) }, `not shared: ${fault}`);
  if (changed.length > 0) {
    work.items.push({ pk: partition, sk: `${prefix}${work.label}`, data: sent });
    work.obsolete.push(...earlier.map(keyOf));
  }
  if (isWhole && !hasFault) work.obsolete.push(...notices.map(keyOf));
  return isWhole;
}

async function readCommunity(
  { points, shards, zone, config }: LiveMarket,
  id: string,
  month: Month,
): Promise<CommunityDays> {
  const [found] = await Array.fromAsync(points.communities(shardOf(id, shards), id));
  const days = daysOfMonth(month);
  const ids = pointsNamedFor(found?.rows ?? [], days);
  const members = await pMap(ids, async (member) => points.dataOf(await points.get(member, [month])), {
    concurrency: CONCURRENT_READS,
  });
  const admission = admitMembers(id, members, days, config.sharing.requireConfirmation);
  return new CommunityDays(id, admission, members, zone.month(month), zone);
}
