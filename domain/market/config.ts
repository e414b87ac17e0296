import { z } from "zod";
import { LANGUAGES } from "../locales/language.ts";
import { hasMoreDecimals, parseDecimal } from "../numbers/decimal.ts";
import { type Month, parseMonth } from "../time/local-date.ts";
import { Zone } from "../time/zone.ts";

/** Rates stay text, so that they never pass through a float. A JSON number is taken as it is written. */
function decimalText(decimals: number): z.ZodType<string> {
  const expected = `a decimal that is not negative, with a point and at most ${decimals} decimals, such as "0.0887"`;
  const fits = (text: string): boolean => (parseDecimal(text, decimals) ?? -1) >= 0 && !hasMoreDecimals(text, decimals);
  return z.union([z.string(), z.number().transform(String)], expected).refine(fits, expected);
}

const workingDays = (fallback: number) => z.int().min(0).max(60).default(fallback);
const workingDayOfMonth = (fallback: number) => z.int().min(1).max(60).default(fallback);
const months = (fallback: number) => z.int().min(1).max(36).default(fallback);
const dayOfMonth = (fallback: number) => z.int().min(1).max(28).default(fallback);

const annualValueMethod = z.enum(["synthesis", "pro_rata"]);
const variant = z.enum(["a", "b", "c"]);

const calendarOffsets = z.strictObject({
  firstClearing: z
    .strictObject({
      interconnectionsDue: workingDayOfMonth(5),
      dataDue: workingDayOfMonth(8),
      calculation: workingDayOfMonth(10),
      objections: workingDays(5),
      clearing: workingDays(3),
      payment: workingDays(3),
    })
    .prefault({}),
  secondClearing: z
    .strictObject({
      monthsAfter: months(14),
      calculation: workingDays(1),
      objections: workingDays(2),
      clearing: workingDays(2),
      payment: workingDays(3),
    })
    .prefault({}),
  sharing: z.strictObject({ dayOfMonth: dayOfMonth(25) }).prefault({}),
  reconciliation: z
    .strictObject({
      /** Calendar days after a month, by which its aggregation files are due. */
      fileDueDays: z.int().min(1).max(90).default(30),
      monthsAfter: months(3),
      dayOfMonth: dayOfMonth(25),
      objectionMonths: months(1),
      /** Of a rectification. */
      objections: workingDays(10),
      clearing: workingDays(1),
      payment: workingDays(10),
      finalPhaseMonthsLater: months(12),
    })
    .prefault({}),
  billing: z
    .strictObject({
      /** Working days from publishing the drafts to issuing them. */
      review: z.int().min(1).max(60).default(5),
      /** Calendar days from issuing a bill to its due date. */
      paymentDays: z.int().min(0).max(365).default(14),
    })
    .prefault({}),
  reserve: z
    .strictObject({
      controlAreaDue: workingDayOfMonth(2),
      providerDue: workingDayOfMonth(4),
      gridOperatorDue: workingDayOfMonth(6),
    })
    .prefault({}),
  /** What a run that is published late still leaves for objections. */
  minimumObjectionDays: workingDays(5),
});

/** `market.json`. An unknown key is an error, since a misspelt fee would otherwise be billed as 0. */
export const marketConfigSchema = z.strictObject({
  timeZone: z.string().refine(Zone.exists, 'an IANA time zone such as "Europe/Vienna"').default("Europe/Vienna"),
  holidays: z.enum(["AT", "BE", "FR", "DE", "CH", "NL", "LU"]).default("AT"),
  /** Of documents and mails, for parties that state none. Absent means English. */
  language: z.enum(LANGUAGES).optional(),
  /** The first month that the schedule settles. Absent means that it is told from the data. */
  firstMonth: z.custom<Month>((text) => typeof text === "string" && parseMonth(text), "a month, YYYY-MM").optional(),
  /** What the schedule starts by itself. Sharing, reconciliation and billing start only once they have something to do. */
  scheduled: z
    .array(z.enum(["clearing", "sharing", "reconciliation", "billing"]))
    .default(["clearing", "sharing", "reconciliation", "billing"]),
  /** Whether the aggregates go out on each `data_due`, whatever is scheduled. */
  sendAggregates: z.boolean().default(true),
  clearing: z
    .strictObject({
      ramp: z.boolean().default(true),
      annualValue: annualValueMethod.default("synthesis"),
      secondClearingVariant: variant.default("a"),
      /** For the grid operators that have chosen otherwise, by their ids. */
      annualValueByGrid: z.record(z.string(), annualValueMethod).optional(),
      secondClearingVariantByGrid: z.record(z.string(), variant).optional(),
      feeConsumptionEurPerMwh: decimalText(6).default("0"),
      feeTurnoverEurPerMwh: decimalText(6).default("0"),
    })
    .prefault({}),
  sharing: z
    .strictObject({
      dcpFactors: z.record(z.string(), decimalText(6)).default({}),
      timestampMarks: z.enum(["start", "end"]).default("start"),
      toleranceKwhPerRow: decimalText(6).default("0.001"),
      /** A membership counts only once the point's grid operator or the market's operator has delivered it. */
      requireConfirmation: z.boolean().default(false),
    })
    .prefault({}),
  invoicing: z
    .strictObject({
      vatPercent: decimalText(2).default("20"),
      numberPrefix: z
        .string()
        .regex(/^[A-Z0-9]{1,6}$/, "up to six capital letters or digits")
        .default("GS"),
    })
    .prefault({}),
  /** What is warned of and listed. None of it changes a figure. */
  plausibility: z
    .strictObject({
      timesHigher: z.number().min(2).default(100),
      timesLower: z.number().min(2).default(300),
      smallestKw: z.number().min(0).default(60),
      largestMw: z.number().min(1).default(10_000),
      highestEurPerMwh: z.number().min(0).default(20_000),
      highestMeanEurPerMwh: z.number().min(0).default(3_000),
      lowestMeanEurPerMwh: z.number().min(0).default(1),
      interconnectionPercent: z.number().min(0).default(1),
    })
    .prefault({}),
  calendar: calendarOffsets.prefault({}),
});

/** A `market.json` may also say from which month it holds. */
export const marketFileSchema = marketConfigSchema.extend({
  validFrom: z
    .custom<string>(
      (text) => typeof text === "string" && /^.{7}(-01)?$/.test(text) && parseMonth(text.slice(0, 7)),
      'a month such as "2025-07", or its first day',
    )
    .transform((text) => text.slice(0, 7) as Month)
    .optional(),
});

export type MarketConfig = z.output<typeof marketConfigSchema>;

export const DEFAULT_CONFIG: MarketConfig = marketConfigSchema.parse({});

export function methodOfGrid(clearing: MarketConfig["clearing"], grid: string): z.output<typeof annualValueMethod> {
  return choiceOfGrid(clearing.annualValueByGrid, grid) ?? clearing.annualValue;
}

export function choiceOfGrid<Choice>(
  byGrid: Readonly<Record<string, Choice>> | undefined,
  grid: string,
): Choice | undefined {
  return byGrid && Object.hasOwn(byGrid, grid) ? byGrid[grid] : undefined;
}
