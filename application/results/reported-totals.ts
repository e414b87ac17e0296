import Papa from "papaparse";
import { aggregateId } from "../../domain/clearing/aggregate-sums.ts";
import type { Flow } from "../../domain/market/master-data.ts";
import { sortedBy, sortedUnique } from "../../domain/ordering.ts";
import {
  type CommunityTotal,
  communityTotal,
  type MemberSummary,
  memberKeyOf,
  memberTotal,
} from "../../domain/summaries/communities.ts";
import { type RoleVolumes, volumesByParty } from "../../domain/summaries/volumes.ts";
import { MissingObject } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { ListRange, PartySummary } from "../../storage/summaries.ts";
import { partyFile, REPORTS, readManifest, readResult } from "../../storage/versions.ts";
import { Published, type Row } from "../explanation/published.ts";
import { readAggregateKeys, readAggregates } from "../processes/clearing/explain/reports.ts";
import { GRID_AGGREGATES } from "../processes/clearing/grids.ts";
import { processNamed } from "../processes/lookup.ts";
import { COMMUNITIES_FILE, MEMBERS_FILE } from "../processes/sharing/calculator.ts";

/** Of one version. A request may read those of two years, and must still answer in time. */
const MOST_AGGREGATE_BYTES = 8 * 2 ** 20;

/** The month's totals of a version that has no summaries, as its reports state them. */
export class ReportedTotals {
  readonly #platform: Platform;
  readonly #version: { readonly folder: string };

  constructor(platform: Platform, version: { readonly folder: string }) {
    this.#platform = platform;
    this.#version = version;
  }

  async party(party: string): Promise<PartySummary | undefined> {
    const { process, parties, participants } = await readResult(this.#platform.reports, this.#version);
    if (!participants.includes(party)) return undefined;
    return {
      result: parties.find((one) => one.party === party),
      volumes: processNamed(process).summarises === "volumes" ? await this.#volumes(party) : undefined,
    };
  }

  async community(community: string): Promise<{ total: CommunityTotal } | undefined> {
    const members = await this.members(community, { limit: Infinity });
    return members.length > 0 ? { total: communityTotal(community, members) } : undefined;
  }

  async members(community: string, range: ListRange): Promise<MemberSummary[]> {
    const members = (await this.#rows(partyFile(community, MEMBERS_FILE))).map((row) =>
      memberTotal({ meteringPoint: row.metering_point as string, direction: row.direction as Flow }, [
        { grossKwh: row.gross_kwh as string, sharedKwh: row.shared_kwh as string },
      ]),
    );
    return within(members, range, memberKeyOf);
  }

  async communities(range: ListRange): Promise<CommunityTotal[]> {
    const totals = (await this.#rows(COMMUNITIES_FILE)).map((row) => ({
      community: row.community as string,
      points: Number(row.members),
      generationKwh: row.generation_kwh as string,
      consumptionKwh: row.consumption_kwh as string,
      sharedKwh: row.shared_kwh as string,
      surplusKwh: row.surplus_kwh as string,
      residualKwh: row.residual_consumption_kwh as string,
      selfSufficiencyPercent: row.self_sufficiency_percent || undefined,
      selfConsumptionPercent: row.self_consumption_percent || undefined,
    }));
    return within(totals, range, ({ community }) => community);
  }

  /** Undefined if the party's grids are too large to be read for a page. */
  async #volumes(party: string): Promise<RoleVolumes[] | undefined> {
    const [published, { files }] = await Promise.all([
      Published.open(this.#platform, this.#version.folder),
      readManifest(this.#platform.reports, this.#version),
    ]);
    const grids = sortedUnique((await readAggregateKeys(published, party)).map((key) => key.gridOperator));
    const sizes = grids.map((grid) => files[`${REPORTS}${partyFile(grid, GRID_AGGREGATES)}`]?.bytes ?? 0);
    if (sizes.reduce((sum, bytes) => sum + bytes, 0) > MOST_AGGREGATE_BYTES) return undefined;
    const totals = (await readAggregates(published, { party, limit: 1 }))
      .filter(({ key }) => !key.neighbourGrid)
      .map(({ key, quarterHours }) => ({ key, milliWh: quarterHours.total.milliWh }));
    return volumesByParty(sortedBy(totals, ({ key }) => aggregateId(key))).get(party);
  }

  async #rows(report: string): Promise<Row[]> {
    try {
      const text = await this.#platform.reports.get(`${this.#version.folder}${REPORTS}${report}`);
      return Papa.parse<Row>(text.toString(), { header: true, delimiter: ",", skipEmptyLines: true }).data;
    } catch (error) {
      if (error instanceof MissingObject) return [];
      throw error;
    }
  }
}

function within<Item>(all: readonly Item[], { after = "", limit }: ListRange, keyOf: (item: Item) => string): Item[] {
  return sortedBy(all, keyOf)
    .filter((item) => keyOf(item) > after)
    .slice(0, limit);
}
