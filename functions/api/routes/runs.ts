import { z } from "zod";
import { approveRun, hasOutdatedDrafts } from "../../../application/runs/approve.ts";
import { objectToRun, resolveObjections } from "../../../application/runs/objections.ts";
import { detailOf, viewOf } from "../../../application/runs/run-view.ts";
import { formatEur } from "../../../domain/numbers/money.ts";
import { NotFound } from "../../../domain/refusal.ts";
import { paymentsOf, totalsOf } from "../../../domain/runs/amounts.ts";
import { dataQualityFor } from "../../../domain/runs/data-quality.ts";
import { hasWorkDue } from "../../../domain/runs/lifecycle.ts";
import type { PartyResult } from "../../../domain/runs/results.ts";
import type { Run } from "../../../domain/runs/run.ts";
import { isListed } from "../../../domain/runs/run.ts";
import { monthsOfPeriod } from "../../../domain/time/period.ts";
import { readParties } from "../../../storage/registers.ts";
import { getRun, listRuns } from "../../../storage/runs.ts";
import { onlyOf, runFor } from "../access.ts";
import * as field from "../fields.ts";
import { PAGING, pageOf, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import {
  dataQualitySchema,
  decimal,
  decisionSchema,
  frozenSchema,
  lineSchema,
  outdatedSchema,
  runSchema,
  totalsSchema,
} from "../schemas.ts";

const amountsSchema = z.object({
  party: z.string(),
  lines: z.array(lineSchema),
  quality: z.record(z.string(), z.int()).optional().describe("How many metered quarter-hours had each quality."),
  drafts: z
    .object({ bills: z.int(), contracts: z.int(), leftOut: z.int() })
    .optional()
    .describe("Of an issuer in a billing run. Its payers pay its positive amount."),
  totalEur: decimal.describe("The period's total before VAT. The party pays a positive amount."),
  previousEur: decimal.describe("What earlier runs billed of it."),
  billedEur: decimal.describe("What this run bills."),
});

const detailSchema = runSchema.extend({
  ...totalsSchema.shape,
  ...outdatedSchema.shape,
  parties: z.array(amountsSchema),
  participants: z.array(z.object({ party: z.string(), name: z.string().optional() })).describe("They may object."),
  notices: z.array(z.string()).describe("For a partner, only those that bear on every party."),
  change: z
    .object({
      run: z.string(),
      version: z.int(),
      parties: z.array(
        z.object({ party: z.string(), publishedEur: decimal, previewedEur: decimal, changeEur: decimal }),
      ),
    })
    .optional()
    .describe("Of a preview: the totals that differ from the published version."),
  dataQuality: dataQualitySchema.optional().describe("For a partner, of its own. The first release stated none."),
});

export function billedTotals(parties: readonly PartyResult[], viewer?: string): z.infer<typeof totalsSchema> {
  const amounts = parties.flatMap((party) => paymentsOf(party, viewer));
  const sumOf = (chosen: bigint[]): bigint => chosen.reduce((sum, amount) => sum + amount, 0n);
  return {
    payableEur: formatEur(sumOf(amounts.filter((amount) => amount > 0n))),
    receivableEur: formatEur(-sumOf(amounts.filter((amount) => amount < 0n))),
  };
}

function orderOf({ period, family, position }: Run): string {
  return `${monthsOfPeriod(period).at(-1)}.${family}.${String(position).padStart(4, "0")}`;
}

export const RUN_ROUTES = {
  "GET /api/runs": route({
    summary: "Runs, latest period first",
    input: z.strictObject({ party: field.anyParty, period: field.period.optional(), ...PAGING }),
    output: pageSchema(runSchema),
    async answer({ platform }, { party, period, ...paging }) {
      const { items, next } = pageOf(
        (await listRuns(platform.table, period)).filter(isListed),
        paging,
        orderOf,
        "descending",
      );
      return { items: items.map((run) => runFor(party, viewOf(run, platform.clock()))), next };
    },
  }),

  "GET /api/runs/{run}": route({
    summary: "A run's phase, and the amounts of its latest version",
    input: z.strictObject({ run: field.run, party: field.anyParty }),
    output: detailSchema,
    async answer({ platform }, { run, party }) {
      const [stored, register] = await Promise.all([getRun(platform.table, run), readParties(platform.table)]);
      const detail = await detailOf(platform, stored);
      const parties = onlyOf(party, detail.parties);
      const participants = detail.participants.map((id) => ({ party: id, name: register.get(id)?.name }));
      return {
        ...runFor(party, detail),
        ...billedTotals(parties, party),
        hasOutdatedDrafts: await hasOutdatedDrafts(platform, stored, party),
        parties: parties.map((one) => ({ ...one, previousEur: formatEur(totalsOf(one).previousCents) })),
        participants: onlyOf(party, participants),
        change: party === undefined ? detail.change : undefined,
        notices: party === undefined ? detail.notices : detail.noticesForAll,
        dataQuality: dataQualityFor(party, detail),
      };
    },
  }),

  "GET /api/runs/{run}/progress": route({
    summary: "Whether an execution has taken its run as far as it can",
    input: z.strictObject({ run: field.run, execution: z.string().regex(/^[\w:.-]{1,256}$/) }),
    output: z.object({ isWorking: z.boolean(), failure: z.string().optional() }),
    async answer({ platform }, { run, execution }) {
      const { settings, table, workflows, clock } = platform;
      const unknown = new NotFound(`${run} has no execution ${execution}.`);
      const ours = settings.stateMachineArnPrefix.replace(":stateMachine:", ":execution:");
      if (!execution.startsWith(ours) || !execution.includes(`:${run}-`)) throw unknown;
      const { status, cause } = await workflows.describe(execution).catch((error: Error) => {
        throw error.name === "ExecutionDoesNotExist" ? unknown : error;
      });
      // On AWS an execution lives on through its waits.
      const isWorking = status === "RUNNING" && hasWorkDue(await getRun(table, run), clock());
      return { isWorking, failure: status === "FAILED" ? (cause ?? status) : undefined };
    },
  }),

  "POST /api/runs/{run}/objections": route({
    summary: "Object to a run's latest version",
    input: z.strictObject({ run: field.run, party: field.party, reason: z.string() }),
    output: runSchema,
    async answer({ platform, user }, { run, party, reason }) {
      const changed = await objectToRun(platform, run, { party, reason, by: user.name });
      return runFor(user.party, viewOf(changed, platform.clock()));
    },
  }),

  "POST /api/runs/{run}/approvals": route({
    summary: "Issue a billing run's drafts without waiting for its date",
    input: z.strictObject({
      run: field.run,
      party: field.party.optional().describe("The issuer. For the operator, all by default."),
      version: z.int().min(1).describe("The version that was reviewed. It must still be the latest."),
    }),
    output: runSchema.extend({ warning: z.string().optional().describe("The drafts were out of date.") }),
    async answer({ platform, user }, { run, party: issuer, version }) {
      const started = await approveRun(platform, run, { issuer, version, by: user.name });
      return { ...runFor(user.party, viewOf(started.run, platform.clock())), warning: started.warning };
    },
  }),

  "POST /api/runs/{run}/resolutions": route({
    summary: "Decide a party's open objections; the run acts on it when it is next continued",
    input: z.strictObject({
      run: field.run,
      party: field.party,
      decision: decisionSchema,
      reason: z.string().optional(),
      reopens: z.array(frozenSchema).max(2).default([]).describe("What an upheld objection lets in though it froze."),
    }),
    output: runSchema,
    async answer({ platform, user }, { run, party, ...decided }) {
      return viewOf(await resolveObjections(platform, run, party, { ...decided, by: user.name }), platform.clock());
    },
  }),
};
