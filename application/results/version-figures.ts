import { type Run, type RunStatus, statusOf } from "../../domain/runs/run.ts";
import type { CommunityDay, CommunityTotal, MemberSummary } from "../../domain/summaries/communities.ts";
import type { Period } from "../../domain/time/period.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { type ListRange, type PartySummary, SummaryReader } from "../../storage/summaries.ts";
import { versionOf } from "../../storage/versions.ts";
import { ReportedTotals } from "./reported-totals.ts";

/** The published version that figures come from. */
export interface Source {
  readonly run: string;
  readonly process: string;
  readonly period: Period;
  readonly status: RunStatus;
  readonly version: number;
  readonly publishedAt: string;
}

/** One version's figures: from its summaries, or from its reports if it has none. Undefined means no part in it. */
export class VersionFigures {
  readonly source: Source;
  readonly #summaries: SummaryReader;
  readonly #reported: ReportedTotals;

  /** The latest version by default. */
  constructor(platform: Platform, run: Run, number?: number) {
    const version = versionOf(run, number);
    const { id, process, period } = run;
    const { publishedAt } = version;
    this.source = { run: id, process, period, status: statusOf(run), version: version.number, publishedAt };
    this.#summaries = new SummaryReader(platform.reports, version);
    this.#reported = new ReportedTotals(platform, version);
  }

  party(party: string): Promise<PartySummary | undefined> {
    return this.#either(this.#summaries.party(party), () => this.#reported.party(party));
  }

  community(community: string): Promise<{ total: CommunityTotal; days?: readonly CommunityDay[] } | undefined> {
    return this.#either(this.#summaries.community(community), () => this.#reported.community(community));
  }

  async members(community: string, range: ListRange): Promise<MemberSummary[]> {
    const summarised = this.#summaries.members(community, range);
    return (await this.#either(summarised, () => this.#reported.members(community, range))) ?? [];
  }

  async communities(range: ListRange): Promise<CommunityTotal[]> {
    return (await this.#either(this.#summaries.communities(range), () => this.#reported.communities(range))) ?? [];
  }

  async #either<Value>(
    summarised: Promise<Value | undefined>,
    reported: () => Promise<Value | undefined>,
  ): Promise<Value | undefined> {
    return (await summarised) ?? ((await this.#summaries.exist()) ? undefined : reported());
  }
}
