import type { Owed } from "../../domain/messages/backlog.ts";
import { daysReshared } from "../../domain/messages/late-memberships.ts";
import { daysTakenBack } from "../../domain/messages/late-switches.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { groupedBy, leadingId, type Tagged } from "../../storage/delivered-items.ts";
import { Accepted, type Commit } from "../../storage/deliveries.ts";
import { PARTITION, shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { type PointRecord, PointStore } from "../../storage/points.ts";
import { readConfig } from "../../storage/registers.ts";
import { onlyDeliveries } from "../calculation/pinned.ts";

/** The days of a shard's points whose supplier or community changes when a delivery is withdrawn or reinstated. */
export async function* recalledMasterData(
  platform: Platform,
  shard: number,
  commit: Commit,
  { isWithdrawn, today }: { readonly isWithdrawn: boolean; readonly today: LocalDate },
): AsyncGenerator<Owed> {
  const { table } = platform;
  const { requireConfirmation } = (await readConfig(table)).sharing;
  const accepted = new Accepted(table);
  const store = new PointStore(table, await shardCount(platform), accepted);
  const pages = table.pages<Tagged<PointRecord>>(PARTITION.points(shard));
  for await (const { subject, items } of groupedBy(pages, leadingId, onlyDeliveries([commit]))) {
    if (!items.some(({ data }) => data.tag === commit.tag)) continue;
    await accepted.prepare(items);
    const dataIf = (counts: boolean): PointData => {
      accepted.known.set(commit.tag, counts ? commit : undefined);
      return store.dataOf({ meteringPoint: subject, records: items, blocks: [], hasAdjacentMonths: false });
    };
    const before = dataIf(isWithdrawn);
    const after = dataIf(!isWithdrawn);
    yield* daysTakenBack(before, after, today);
    yield* daysReshared(before, after, { today, requireConfirmation });
  }
}
