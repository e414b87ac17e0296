import { DEFAULT_CONFIG, type MarketConfig } from "../../domain/market/config.ts";
import type { Delivery } from "../../domain/market/delivered.ts";
import { START_TOPICS } from "../../domain/market/topics.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import type { FrozenTags } from "../../domain/runs/freezing.ts";
import { addMonths, type Month } from "../../domain/time/local-date.ts";
import type { Period } from "../../domain/time/period.ts";
import { monthsOfPeriod } from "../../domain/time/period.ts";
import { type Change, changesOf, listChanges } from "../../storage/changes.ts";
import { Accepted, acceptedOf, type LogEntry, readLog } from "../../storage/deliveries.ts";
import { beginEpoch } from "../../storage/epochs.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readRegister } from "../../storage/registers.ts";

/** Which deliveries count for a calculation. */
export interface PinnedDeliveries {
  readonly pinnedAt: string;
  /** The deliveries listed by name: market-wide data, large files, and commits that were under way. */
  readonly deliveries: readonly Delivery[];
  /** An unlisted delivery counts if it arrived by `pinnedAt` and was committed before this epoch. Not in format 1. */
  readonly epoch?: number;
  /** The tags of unfinished commits. These deliveries do not count, whatever their epoch. */
  readonly excluded?: readonly string[];
  /** Deliveries withdrawn after their schedules or prices froze. Only the frozen data still counts. */
  readonly retained?: readonly Delivery[];
  /** The time zones in which the deliveries' values were cut into monthly blocks. */
  readonly timeZones: readonly string[];
}

interface Pinning {
  readonly pinned: PinnedDeliveries;
  /** The log's entries of the listed deliveries. */
  readonly entries: readonly LogEntry[];
  /** The months and topics that the pinned deliveries changed, and perhaps some more. */
  readonly changes: readonly Change[];
}

/** What had arrived by `pinnedAt` for the period and the months on either side of it. */
export async function pinDeliveries(
  table: Table,
  period: Period,
  pinnedAt: string,
  readsFrom?: Month,
): Promise<Pinning> {
  const months = monthsOfPeriod(period);
  const first = addMonths(readsFrom ?? (months[0] as Month), -1);
  const last = addMonths(months.at(-1) as Month, 1);
  const { epoch, pending } = await beginEpoch(table);
  const [logged, noted] = await Promise.all([readLog(table, first, last), listChanges(table)]);
  const tags = sortedUnique([...logged, ...pending].map(({ tag }) => tag));
  const accepted = await acceptedOf(table, tags, { epoch, pinnedAt });

  const changes = [...noted, ...changesOf(pending.flatMap(({ changes }) => changes))];
  const cut = changes.filter(({ scope, topic }) => scope >= first && scope <= last && !START_TOPICS.includes(topic));
  const pinned = {
    pinnedAt,
    deliveries: tags.flatMap((tag) => accepted.get(tag) ?? []),
    epoch,
    excluded: sortedUnique(pending.map(({ tag }) => tag)).filter((tag) => !accepted.has(tag)),
    timeZones: await timeZonesOf(table, cut),
  };
  return { pinned, entries: logged.filter(({ tag }) => accepted.has(tag)), changes };
}

/** The last version's deliveries that have since been withdrawn, but whose frozen data is still `admitted`. */
export function retainedOf(
  pinned: PinnedDeliveries,
  last: PinnedDeliveries | undefined,
  admitted: FrozenTags,
): Delivery[] {
  const lacking = new Set(Object.values(admitted).flat()).difference(new Set(pinned.deliveries.map(({ tag }) => tag)));
  return [...(last?.deliveries ?? []), ...(last?.retained ?? [])].filter(({ tag }) => lacking.has(tag));
}

async function timeZonesOf(table: Table, changes: readonly Change[]): Promise<string[]> {
  const stated = changes.map(({ timeZone }) => timeZone);
  if (stated.every((timeZone) => timeZone !== undefined)) return sortedUnique(stated);
  const configs = await readRegister<MarketConfig>(table, "config", new Accepted(table));
  return sortedUnique([DEFAULT_CONFIG, ...configs.map(({ content }) => content)].map(({ timeZone }) => timeZone));
}
