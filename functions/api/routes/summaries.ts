import { z } from "zod";
import { Records } from "../../../application/master-data/records.ts";
import { communitiesOfRun, communityResult } from "../../../application/results/communities.ts";
import { withNames } from "../../../application/results/member-names.ts";
import { pointShares } from "../../../application/results/points.ts";
import { TREND_MONTHS, trendOf } from "../../../application/results/trend.ts";
import { partyVolumes } from "../../../application/results/volumes.ts";
import { DIRECTIONS } from "../../../domain/market/master-data.ts";
import { HOLDER_ROLES } from "../../../domain/summaries/volumes.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { getRun } from "../../../storage/runs.ts";
import { viewerOf } from "../access.ts";
import * as field from "../fields.ts";
import { HttpError } from "../http-error.ts";
import { firstPage, PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal, moment, processSchema, runSchema } from "../schemas.ts";

const NOT_IN_FIRST_RELEASE = "Versions of the first release have none.";
const month = field.month.optional().describe("By default the latest that has figures.");

const source = z
  .object({
    run: z.string(),
    process: processSchema,
    period: z.string(),
    status: runSchema.shape.status,
    version: z.int(),
    publishedAt: moment,
  })
  .meta({ id: "Source", description: "The published version that the figures come from." });

const sourceIfAny = source.optional().describe("Absent if no published version has such figures.");

const COMMUNITY_ENERGY = {
  generationKwh: decimal,
  consumptionKwh: decimal,
  sharedKwh: decimal.describe("What the consumers took from the community."),
  surplusKwh: decimal.describe("The generation that was left over."),
  residualKwh: decimal.describe("The consumption that the suppliers covered."),
  selfSufficiencyPercent: decimal.optional().describe("Shared energy as a part of consumption."),
  selfConsumptionPercent: decimal.optional().describe("Shared energy as a part of generation."),
};
const communityTotal = z
  .object({ community: z.string(), points: z.int(), ...COMMUNITY_ENERGY })
  .meta({ id: "CommunityTotal" });

const MEMBER_ENERGY = { grossKwh: decimal, sharedKwh: decimal };
const member = z.object({
  meteringPoint: z.string(),
  direction: z.enum(["consumption", "generation"]),
  ...MEMBER_ENERGY,
  residualKwh: decimal,
  sharedPercent: decimal.optional(),
});

const VOLUMES = {
  consumptionKwh: decimal.describe("With pumping, and less what Austrian communities shared."),
  generationKwh: decimal,
  consumptionPoints: z.int().optional().describe(`For a month, on its last day. ${NOT_IN_FIRST_RELEASE}`),
  generationPoints: z.int().optional(),
};
const roleTotals = z.object({ role: z.enum(HOLDER_ROLES), ...VOLUMES });
const aggregate = z.object({
  gridOperator: z.string(),
  balanceGroup: z.string(),
  supplier: z.string(),
  direction: z.enum(DIRECTIONS),
  kwh: decimal,
  points: z.int().optional(),
});

function daysOf<Shape extends z.ZodRawShape>(shape: Shape) {
  return z
    .array(z.object({ date: day, ...shape }))
    .optional()
    .describe(NOT_IN_FIRST_RELEASE);
}

export const SUMMARY_ROUTES = {
  "GET /api/runs/{run}/communities": route({
    summary: "What each community of a sharing run produced, shared and left",
    input: z.strictObject({ run: field.run, party: field.anyParty, version: field.version, ...PAGING }),
    output: pageSchema(communityTotal).extend({ source }),
    async answer({ platform }, { run, limit, ...request }) {
      const stored = await getRun(platform.table, run);
      const { source, totals } = await communitiesOfRun(platform, stored, { ...request, limit: limit + 1 });
      return { source, ...firstPage(totals, limit, ({ community }) => community) };
    },
  }),

  "GET /api/results/community": route({
    summary: "A community's month by day and member. Of partners, only the community itself sees it",
    input: z.strictObject({
      community: field.party,
      party: field.anyParty,
      month,
      run: field.run.optional().describe("In place of `month`: a sharing run or its preview."),
      version: field.version,
      ...PAGING,
    }),
    output: z.object({
      source: sourceIfAny,
      total: communityTotal.optional(),
      days: daysOf(COMMUNITY_ENERGY),
      members: pageSchema(member.extend({ name: z.string().optional().describe("Of its contract's payer.") })),
    }),
    async answer({ platform }, { run, version, ...request }) {
      if (run !== undefined && request.month) throw new HttpError(400, "Give either month or run.");
      if (run === undefined && version !== undefined) throw new HttpError(400, "version: It needs a run.");
      const of = run === undefined ? undefined : { run: await getRun(platform.table, run), version };
      const result = await communityResult(platform, { ...request, of });
      if (!result.source) return result;
      const records = await Records.open(platform, { party: request.party });
      const items = await withNames(records, request.community, result.source.period as Month, result.members.items);
      return { ...result, members: { ...result.members, items } };
    },
  }),

  "GET /api/results/point": route({
    summary: "What a metering point shared in its communities, on the days on which it was the party's",
    input: z.strictObject({ point: z.string().min(1).max(200), party: field.anyAccount, month }),
    output: z.object({
      source: sourceIfAny,
      shares: z.array(member.extend({ community: z.string(), days: daysOf(MEMBER_ENERGY) })),
    }),
    async answer({ platform, user }, { point, party, month }) {
      const records = await Records.open(platform, { party, isCustomer: viewerOf(user, party)?.isPayerOnly });
      return pointShares(records, point, month);
    },
  }),

  "GET /api/results/volumes": route({
    summary: "A party's metering points and their energy, as the month's last clearing counted them",
    input: z.strictObject({ party: field.party, month }),
    output: z.object({
      source: sourceIfAny,
      roles: z.array(roleTotals.extend({ aggregates: z.array(aggregate), days: daysOf(VOLUMES) })),
    }),
    answer: ({ platform }, { party, month }) => partyVolumes(platform, party, month),
  }),

  "GET /api/results/trend": route({
    summary: "A party's volumes and amounts month by month",
    input: z.strictObject({
      party: field.account,
      through: field.month.optional().describe("By default the last month of which anything was published."),
      months: z.coerce.number<number>().int().min(1).max(TREND_MONTHS.most).default(TREND_MONTHS.usual),
    }),
    output: z.object({
      from: z.string().optional(),
      through: z.string().optional(),
      entries: z
        .array(
          z.object({
            source,
            volumes: z.array(roleTotals).optional(),
            community: communityTotal.optional(),
            amount: z
              .object({
                totalEur: decimal.describe("The period's total before VAT. The party pays a positive amount."),
                isIssuer: z.boolean().describe("Then its payers pay it."),
                lines: z.array(z.object({ kind: z.string(), kwh: decimal, eur: decimal })),
              })
              .optional(),
          }),
        )
        .describe("Oldest first. Of runs that follow each other, only the last that has published."),
      invoiced: z
        .array(z.object({ period: z.string(), netEur: decimal, numbers: z.array(z.string()) }))
        .describe("What issuers have invoiced the party under contracts, less cancellations."),
    }),
    answer: ({ platform, user }, request) => trendOf(platform, { ...request, ...viewerOf(user, request.party) }),
  }),
};
