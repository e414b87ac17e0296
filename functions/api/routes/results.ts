import { z } from "zod";
import { awaitExplanation } from "../../../application/runs/await-explanation.ts";
import { AMOUNT_DECIMALS, type Figures, readPartyDays, sumOf } from "../../../application/runs/party-days.ts";
import { findReportFile } from "../../../application/runs/report-files.ts";
import { formatDecimal } from "../../../domain/numbers/decimal.ts";
import { formatKwh } from "../../../domain/numbers/energy.ts";
import { NotFound } from "../../../domain/refusal.ts";
import { getRun } from "../../../storage/runs.ts";
import { comeBackTo, unfinishedSchema, waitField } from "../come-back.ts";
import { explanationSchema } from "../explanation-schema.ts";
import * as field from "../fields.ts";
import { linkSchema, linkTo } from "../links.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { reportPage } from "../report-page.ts";
import { route } from "../route.ts";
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
      wait: waitField,
    }),
    output: explanationSchema,
    unfinished: unfinishedSchema,
    async answer({ platform }, { run, wait, ...request }) {
      const answer = await awaitExplanation(platform, await getRun(platform.table, run), request, wait * 1_000);
      if (!("status" in answer)) return answer;
      return comeBackTo(`/api/runs/${run}/explanation`, { ...request, version: answer.version, wait }, answer);
    },
  }),
};
