import { z } from "zod";
import { hasIssued, openFinance } from "../../../application/finance/issuers.ts";
import { processNamed } from "../../../application/processes/lookup.ts";
import { PROCESSES } from "../../../application/processes/registry.ts";
import { hasOutdatedDrafts } from "../../../application/runs/approve.ts";
import { detailOf, type RunView } from "../../../application/runs/run-view.ts";
import { readOverview } from "../../../application/schedule/overview.ts";
import { ROLES } from "../../../domain/market/master-data.ts";
import { sortedBy } from "../../../domain/ordering.ts";
import { Calendar } from "../../../domain/runs/calendar.ts";
import { todayOf } from "../../../domain/runs/lifecycle.ts";
import { monthOf } from "../../../domain/time/local-date.ts";
import { listChanges, monthsWith } from "../../../storage/changes.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import { readConfig, readParties } from "../../../storage/registers.ts";
import { getRun } from "../../../storage/runs.ts";
import { marketWide, onlyOf, operationsOf, runFor, USER_ROLES } from "../access.ts";
import * as field from "../fields.ts";
import { PAGING, pageOf, pageSchema } from "../paging.ts";
import { describeProcess, processDescriptionSchema } from "../process-description.ts";
import { route } from "../route.ts";
import { day, outdatedSchema, processSchema, runSchema, totalsSchema } from "../schemas.ts";
import { billedTotals } from "./runs.ts";

const LATEST_RESULTS = 6;

const overviewSchema = z.object({
  today: day,
  due: z
    .array(z.object({ process: processSchema, period: z.string(), date: day, dataDue: day.optional() }))
    .describe("The runs that the schedule starts in the next 45 days, and those that it should have started."),
  warnings: z.array(z.string()).describe("Held, provisional and outdated runs. Empty for a partner."),
  open: z.array(runSchema).describe("The runs that have a step left."),
  latest: z.array(
    runSchema.extend({
      ...totalsSchema.shape,
      ...outdatedSchema.shape,
      partyCount: z.int().describe("How many are billed."),
    }),
  ),
  flowGaps: z
    .array(
      z.object({
        sender: z.string(),
        receiver: z.string(),
        contract: z.string(),
        region: z.string().optional(),
        firstMissing: z.int(),
        lastMissing: z.int(),
      }),
    )
    .describe("R15 archives that have not come. Empty for a partner."),
});

async function latestResults(platform: Platform, runs: readonly RunView[], party: string | undefined) {
  const published = runs.filter(({ version }) => version > 0);
  const latest = sortedBy(published, ({ versions }) => versions.at(-1)?.publishedAt ?? "").slice(-LATEST_RESULTS);
  return Promise.all(
    latest.reverse().map(async (view) => {
      const run = await getRun(platform.table, view.run);
      const parties = onlyOf(party, (await detailOf(platform, run)).parties);
      return {
        ...runFor(party, view),
        ...billedTotals(parties, party),
        hasOutdatedDrafts: await hasOutdatedDrafts(platform, run, party),
        partyCount: parties.length,
      };
    }),
  );
}

export const MARKET_ROUTES = {
  "GET /api/me": route({
    summary: "The signed-in user, what it may do, and the market's day",
    input: z.strictObject({ party: field.anyAccount }),
    output: z.object({
      name: z.string(),
      role: z.enum(USER_ROLES),
      party: z.string().optional().describe("A partner's id, or a customer's account."),
      marketRoles: z.array(z.enum(ROLES)).optional().describe("Its party's."),
      partyName: z.string().optional(),
      isIssuer: z.boolean().optional().describe("Its party has issued documents, and so has books."),
      isTrial: z.boolean().optional().describe("`gridsettle serve` shows the portal in this role."),
      operations: z.array(z.string()).describe("Such as `POST /api/runs`."),
      today: day,
      timeZone: z.string(),
      language: z.string().optional().describe("That of the user's party, if it has one."),
    }),
    async answer({ platform, user }) {
      const config = await readConfig(platform.table);
      const operations: string[] = operationsOf(user);
      const own =
        user.party === undefined ? undefined : await (await openFinance(platform)).payers.ofAccount(user.party);
      return {
        ...user,
        operations,
        partyName: own?.name,
        marketRoles: own?.roles,
        isIssuer: own && (await hasIssued(platform.table, own.account)),
        language: own?.language,
        today: todayOf(config, platform.clock()),
        timeZone: config.timeZone,
      };
    },
  }),

  "GET /api/processes": route({
    summary: "The kinds of run",
    input: z.strictObject({ party: field.anyParty }),
    output: z.object({
      processes: z.array(processDescriptionSchema),
      latestMonth: z.string().optional().describe("The latest month that is over and has quarter-hour values."),
    }),
    async answer({ platform }) {
      const [config, changes] = await Promise.all([readConfig(platform.table), listChanges(platform.table)]);
      const present = monthOf(todayOf(config, platform.clock()));
      const latestMonth = monthsWith(changes, "energy").findLast((month) => month < present);
      return { processes: PROCESSES.map(describeProcess), latestMonth };
    },
  }),

  "GET /api/overview": route({
    summary: "What is due, the unfinished runs, and the latest results",
    input: z.strictObject({ party: field.anyParty }),
    output: overviewSchema,
    async answer({ platform }, { party }) {
      const [{ today, runs, due, warnings, flowGaps }, config] = await Promise.all([
        readOverview(platform),
        readConfig(platform.table),
      ]);
      const calendar = new Calendar(config);
      return {
        today,
        due: due.map((one) => ({
          ...one,
          dataDue: calendar.planned(processNamed(one.process), one.period)?.deadlines?.data_due,
        })),
        open: runs.filter(({ next }) => next !== "done").map((view) => runFor(party, view)),
        latest: await latestResults(platform, runs, party),
        warnings: marketWide(party, warnings),
        flowGaps: marketWide(party, flowGaps),
      };
    },
  }),

  "GET /api/parties": route({
    summary: "The market's parties, by id",
    input: z.strictObject({ party: field.anyParty, ...PAGING }),
    output: pageSchema(z.object({ party: z.string(), name: z.string(), roles: z.array(z.enum(ROLES)) })),
    async answer({ platform }, { party, ...paging }) {
      const register = await readParties(platform.table);
      const parties = [...register.values()].map(({ id, name, roles }) => ({ party: id, name, roles }));
      return pageOf(onlyOf(party, parties), paging, (one) => one.party);
    },
  }),

  "GET /api/calendar/{period}": route({
    summary: "The planned dates of a month or quarter",
    input: z.strictObject({ period: field.period, party: field.anyParty }),
    output: z.object({
      events: z.array(
        z.object({
          process: z.enum([...processSchema.options, "reserve"]),
          period: z.string(),
          event: z.string(),
          date: day,
        }),
      ),
    }),
    async answer({ platform }, { period }) {
      const events = new Calendar(await readConfig(platform.table)).events(PROCESSES, period);
      return { events: sortedBy(events, ({ date }) => date) };
    },
  }),
};
