import type { MarketConfig } from "../../domain/market/config.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { ProfileBook } from "../../domain/profiles/profile-book.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { WorkingDays } from "../../domain/time/working-days.ts";
import { Zone } from "../../domain/time/zone.ts";
import { listChanges, monthsWith } from "../../storage/changes.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { readMarketSeries } from "../../storage/market-series.ts";
import { clearingAgentsOf } from "../../storage/outbox.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { PointStore } from "../../storage/points.ts";
import { readConfig, readParties, readTypicalDays } from "../../storage/registers.ts";

/** The market as all accepted deliveries have it, where a run would pin some. Open one for each step. */
export class LiveMarket {
  readonly platform: Platform;
  readonly config: MarketConfig;
  readonly zone: Zone;
  readonly parties: ReadonlyMap<string, Party>;
  readonly shards: number;
  readonly accepted: Accepted;
  readonly points: PointStore;

  static async open(platform: Platform): Promise<LiveMarket> {
    const { table } = platform;
    return new LiveMarket(
      platform,
      ...(await Promise.all([readConfig(table), readParties(table), shardCount(platform)])),
    );
  }

  private constructor(platform: Platform, config: MarketConfig, parties: ReadonlyMap<string, Party>, shards: number) {
    this.platform = platform;
    this.config = config;
    this.zone = Zone.named(config.timeZone);
    this.parties = parties;
    this.shards = shards;
    this.accepted = new Accepted(platform.table);
    this.points = new PointStore(platform.table, shards, this.accepted);
  }

  /** For work that seldom needs a profile, and reads them only if `ProfileMissing` says so. */
  noProfiles(): ProfileBook {
    return new ProfileBook([], this.zone, WorkingDays.of(this.config.holidays));
  }

  /** Every day's standard energy, and the quarter-hours of `shapedMonths`. */
  readProfiles(...shapedMonths: (Month | undefined)[]): Promise<ProfileBook> {
    return readProfileBook(this.platform.table, this.accepted, this.noProfiles(), this.zone, shapedMonths);
  }
}

/** Fills an empty book. */
export async function readProfileBook(
  table: Table,
  accepted: Accepted,
  book: ProfileBook,
  zone: Zone,
  shapedMonths: readonly (Month | undefined)[] = [],
): Promise<ProfileBook> {
  const [tables, changes] = await Promise.all([readTypicalDays(table, accepted), listChanges(table)]);
  for (const { content } of tables.values()) book.addTable(content);
  for (const month of monthsWith(changes, "profile")) {
    for await (const { key, blocks } of readMarketSeries(table, "profile", [month], accepted))
      book.addDated(key.profile, zone.month(month), blocks, tables.get(key.profile), shapedMonths.includes(month));
  }
  return book;
}

/** Where no control area operator is registered, the market's operator stands in for it. */
export function controlAreaOf({ parties }: LiveMarket): string[] {
  const registered = partiesWithRole(parties, "control_area_operator");
  return registered.length > 0 ? registered : clearingAgentsOf(parties);
}
