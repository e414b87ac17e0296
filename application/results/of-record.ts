import type { Reference } from "../../domain/master-data/entries.ts";
import type { Month } from "../../domain/time/local-date.ts";
import type { Records } from "../master-data/records.ts";
import { type CommunityResult, communityResult } from "./communities.ts";
import { type PointShares, pointShares } from "./points.ts";
import { type Trend, trendOf } from "./trend.ts";
import { type PartyVolumes, partyVolumes } from "./volumes.ts";

/** Each part is what the API's route of that name gives. */
export interface RecordResults {
  readonly community?: CommunityResult;
  readonly point?: PointShares;
  readonly volumes?: PartyVolumes;
  readonly trend?: Trend;
}

export interface RecordRequest extends Reference {
  /** The latest with figures by default. */
  readonly month?: Month;
  /** Of a community's members. */
  readonly limit: number;
}

/** What published runs state of a record of the master data. Undefined for another's, and for a kind without results. */
export async function resultsOfRecord(records: Records, request: RecordRequest): Promise<RecordResults | undefined> {
  const { platform, viewer } = records;
  const { kind, id, month, limit } = request;
  if (kind === "point") return { point: await pointShares(records, id, month) };
  if ((viewer.party ?? id) !== id || !["party", "community", "customer"].includes(kind)) return undefined;
  const trend = await trendOf(platform, { party: id, through: month, isPayerOnly: kind === "customer" });
  if (kind === "party") return { volumes: await partyVolumes(platform, id, month), trend };
  if (kind === "customer") return { trend };
  return { community: await communityResult(platform, { community: id, month, limit }), trend };
}
