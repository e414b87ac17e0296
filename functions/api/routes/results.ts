import { z } from "zod";
import { awaitExplanation } from "../../../application/runs/await-explanation.ts";
import { AMOUNT_DECIMALS, type Figures, readPartyDays, sumOf } from "../../../application/runs/party-days.ts";
import { findReportFile } from "../../../application/runs/report-files.ts";
import { STAGES } from "../../../domain/explain/progress.ts";
import { formatDecimal } from "../../../domain/numbers/decimal.ts";
import { formatKwh } from "../../../domain/numbers/energy.ts";
import { NotFound } from "../../../domain/refusal.ts";
import { getRun } from "../../../storage/runs.ts";
import { explanationSchema } from "../explanation-schema.ts";
import * as field from "../fields.ts";
import { linkSchema, linkTo } from "../links.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { reportPage } from "../report-page.ts";
import { ComeBack, route } from "../route.ts";
import { day, decimal, moment } from "../schemas.ts";

const REPORT_SET = { run: field.run, party: field.anyParty, version: field.version };
const PARTY_RESULT = { run: field.run, party: field.party, version: field.version };

const FIGURES = {
  kwh: decimal.describe("The imbalance, or in a reconciliation offtake less injection."),
  eur: decimal.describe("Unrounded and without fees. The party pays a positive amount."),
};

function stated({ milliWh, amount }: Figures): { kwh: string; eur: string } {
  return { kwh: formatKwh(milliWh), eur: formatDecimal(amount, AMOUNT_DECIMALS, 2) };
}

/** It leaves room for a cold start within the 29 seconds that a request has. */
const LONGEST_WAIT_SECONDS = 24;
const RETRY_AFTER_SECONDS = 1;

const unfinishedSchema = z.object({
  status: z.enum(["working", "waiting"]).describe("It is waiting until another of the party's explanations ends."),
  startedAt: moment.optional(),
  progress: z.array(z.object({ stage: z.enum(STAGES), done: z.int(), total: z.int() })).describe("The stages begun."),
  location: z.string().describe("What to GET for the answer: the same question, held to its version."),
  retryAfterSeconds: z.int(),
});
export type UnfinishedExplanation = z.output<typeof unfinishedSchema>;

function queryOf(fields: Readonly<Record<string, string | number | undefined>>): URLSearchParams {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
}

export const RESULT_ROUTES = {
  "GET /api/runs/{run}/reports": route({
    summary: "A version's reports: those of the whole market first, or one party's set",
    input: z.strictObject({ ...REPORT_SET, ...PAGING }),
    output: pageSchema(z.object({ name: z.string(), bytes: z.int(), sha256: z.string() })),
    async answer({ platform }, { run, party, version, ...paging }) {
      return reportPage(platform, await getRun(platform.table, run), { party, version }, paging);
    },
  }),

  "GET /api/runs/{run}/reports/link": route({
    summary: "A link that downloads one report",
    input: z.strictObject({ ...REPORT_SET, name: z.string().describe("As the list with the same `party` names it.") }),
    output: linkSchema,
    async answer({ platform }, { run, name, ...choice }) {
      return linkTo(platform, await findReportFile(platform, await getRun(platform.table, run), name, choice));
    },
  }),

  "GET /api/runs/{run}/days": route({
    summary: "A party's energy and amount per local day",
    input: z.strictObject(PARTY_RESULT),
    output: z.object({ days: z.array(z.object({ date: day, ...FIGURES })) }),
    async answer({ platform }, { run, ...choice }) {
      const days = await readPartyDays(platform, await getRun(platform.table, run), choice);
      return { days: days.map(({ date, quarterHours }) => ({ date, ...stated(sumOf(quarterHours)) })) };
    },
  }),

  "GET /api/runs/{run}/days/{date}": route({
    summary: "A party's energy, price and amount per quarter-hour of one local day",
    input: z.strictObject({ ...PARTY_RESULT, date: field.date }),
    output: z.object({ quarterHours: z.array(z.object({ start: moment, eurPerMwh: decimal.optional(), ...FIGURES })) }),
    async answer({ platform }, { run, date, ...choice }) {
      const days = await readPartyDays(platform, await getRun(platform.table, run), choice);
      const chosen = days.find((one) => one.date === date);
      if (!chosen) throw new NotFound(`${date} is not in the period of ${run}.`);
      return { quarterHours: chosen.quarterHours.map((one) => ({ ...one, ...stated(one) })) };
    },
  }),

  "GET /api/runs/{run}/explanation": route({
    summary: "How a party's figures came about, for the period or for one quarter-hour",
    input: z.strictObject({
      ...PARTY_RESULT,
      party: field.party
        .or(z.string().regex(/^[^~]{1,64}~[^~]{1,64}$/))
        .describe("An issuer's own customer is ISSUER~ID."),
      at: field.instant.optional(),
      contract: z.string().max(200).optional().describe("In a billing run, only this contract."),
      charge: z.string().max(200).optional().describe("In a billing run, only this charge."),
      limit: PAGING.limit.default(10).describe("How many of its largest parts each figure names."),
      wait: z.coerce
        .number<number>()
        .min(0)
        .max(LONGEST_WAIT_SECONDS)
        .default(LONGEST_WAIT_SECONDS)
        .describe("How many seconds to wait for the answer before status 202."),
    }),
    output: explanationSchema,
    unfinished: unfinishedSchema,
    async answer({ platform }, { run, wait, ...request }) {
      const answer = await awaitExplanation(platform, await getRun(platform.table, run), request, wait * 1_000);
      if (!("status" in answer)) return answer;
      const at = request.at === undefined ? undefined : new Date(request.at).toISOString();
      const query = queryOf({ ...request, at, version: answer.version, wait });
      return new ComeBack(`/api/runs/${run}/explanation?${query}`, RETRY_AFTER_SECONDS, answer);
    },
  }),
};
