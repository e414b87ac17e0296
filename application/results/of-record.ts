import type { Month } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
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

export interface RecordRequest {
  readonly kind: string;
  readonly id: string;
  /** Who asks, unless it is the operator. */
  readonly party?: string;
  /** The latest with figures by default. */
  readonly month?: Month;
  /** Of a community's members. */
  readonly limit: number;
  readonly after?: string;
}

/** What published runs state of a record of the master data. Undefined for another's, and for a kind without results. */
export async function resultsOfRecord(platform: Platform, request: RecordRequest): Promise<RecordResults | undefined> {
  const { kind, id, party, month, limit, after } = request;
  if (kind === "point") {
    const viewer = party === undefined ? undefined : { account: party, isPayerOnly: false };
    return { point: await pointShares(platform, { point: id, viewer, month }) };
  }
  if ((party ?? id) !== id || !["party", "community", "customer"].includes(kind)) return undefined;
  const trend = await trendOf(platform, { party: id, through: month, isPayerOnly: kind === "customer" });
  if (kind === "party") return { volumes: await partyVolumes(platform, id, month), trend };
  if (kind === "customer") return { trend };
  return { community: await communityResult(platform, { community: id, month, limit, after }), trend };
}
