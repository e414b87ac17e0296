import { NotFound } from "../../domain/refusal.ts";
import type { Run } from "../../domain/runs/run.ts";
import {
  type CommunityDay,
  type CommunityTotal,
  type MemberSummary,
  memberKeyOf,
} from "../../domain/summaries/communities.ts";
import type { Month } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { ListRange } from "../../storage/summaries.ts";
import { processNamed } from "../processes/lookup.ts";
import { figuresOfMonth } from "./standing-runs.ts";
import { type Source, VersionFigures } from "./version-figures.ts";

export interface CommunityResult {
  /** With `total`, absent if the community has no result. */
  readonly source?: Source;
  readonly total?: CommunityTotal;
  readonly days?: readonly CommunityDay[];
  readonly members: { readonly items: readonly Omit<MemberSummary, "days">[]; readonly next?: string };
}

const NO_RESULT: CommunityResult = { members: { items: [] } };

export interface CommunityRequest extends ListRange {
  readonly community: string;
  /** Who asks, unless it is the operator. */
  readonly party?: string;
  /** The latest with figures by default. */
  readonly month?: Month;
  /** In place of the month, one version of a run or a preview. */
  readonly of?: { readonly run: Run; readonly version?: number };
}

/** Only the community itself sees the whole. Its members' parts are in `points.ts`. */
export async function communityResult(platform: Platform, request: CommunityRequest): Promise<CommunityResult> {
  const { community, party = community, month, of, after, limit } = request;
  if (party !== community) throw new NotFound(`${party} can see only its own points' part of a community.`);
  const read = async (figures: VersionFigures): Promise<CommunityResult | undefined> => {
    const summary = await figures.community(community);
    if (!summary) return undefined;
    const following = await figures.members(community, { after, limit: limit + 1 });
    const items = following.slice(0, limit).map(({ days: _, ...member }) => member);
    const next = following.length > limit ? memberKeyOf(items.at(-1) as MemberSummary) : undefined;
    return { source: figures.source, ...summary, members: { items, next } };
  };
  if (!of) return (await figuresOfMonth(platform, { summarising: "communities", month, read })) ?? NO_RESULT;
  return (sharesEnergy(of.run) && (await read(new VersionFigures(platform, of.run, of.version)))) || NO_RESULT;
}

/** The communities of a run, or a party's own. A run that shares no energy has none. */
export async function communitiesOfRun(
  platform: Platform,
  run: Run,
  { party, version, ...range }: ListRange & { party?: string; version?: number },
): Promise<{ source: Source; totals: CommunityTotal[] }> {
  const figures = new VersionFigures(platform, run, version);
  const { source } = figures;
  if (!sharesEnergy(run)) return { source, totals: [] };
  if (party === undefined) return { source, totals: await figures.communities(range) };
  const own = party > (range.after ?? "") ? await figures.community(party) : undefined;
  return { source, totals: own ? [own.total] : [] };
}

function sharesEnergy({ process }: Run): boolean {
  return processNamed(process).summarises === "communities";
}
