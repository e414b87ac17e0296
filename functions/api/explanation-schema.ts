import { z } from "zod";
import { day, decimal, lineSchema, moment, processSchema } from "./schemas.ts";

/* `domain/explain` says what each field means. */

const text = z.string();
const source = z.object({ file: text, sender: text, receivedAt: moment }).meta({ id: "SourceFile" });
const sources = z.array(source);
const interval = z.object({ start: moment, localStart: z.iso.datetime({ offset: true }) });
const price = z.object({ eurPerMwh: decimal, sources });
const effect = z.object({ kwh: decimal, eur: decimal.optional() });

function listing<Part extends z.ZodType>(part: Part) {
  return z.object({ largest: z.array(part), rest: effect.extend({ count: z.int(), percent: decimal.optional() }) });
}

const quarterHours = listing(
  interval.extend({ ...effect.shape, eurPerMwh: decimal.optional(), percent: decimal.optional() }),
).meta({ id: "LargestQuarterHours" });

const origin = z
  .object({
    rule: text,
    description: text,
    quality: text,
    profile: text.optional(),
    dayKwh: decimal.optional(),
    annualValue: z.object({ kwh: decimal, since: day, origin: text }).optional(),
    reading: z.object({ from: day, to: day, kwh: decimal }).optional(),
    variant: text.optional(),
    sources,
    masterData: source,
  })
  .meta({ id: "Origin" });

const point = z.object({
  meteringPoint: text,
  kwh: decimal,
  grossKwh: decimal,
  netted: z.array(z.object({ community: text, method: text, kwh: decimal, sources })),
  origin,
});

const terms = z.object({
  method: text,
  keyPercent: decimal.optional(),
  participationPercent: decimal.optional(),
  participatingKwh: decimal,
  offeredKwh: decimal,
  isDelivered: z.boolean(),
  sources,
});

const members = listing(
  z.object({
    community: text,
    meteringPoint: text,
    direction: text,
    kwh: decimal,
    grossKwh: decimal,
    terms: terms.optional(),
    origin: origin.optional(),
  }),
).meta({ id: "LargestMembers" });

const amount = z.object({
  totalEur: decimal,
  previousEur: decimal,
  billedEur: decimal,
  lines: z.array(z.object({ ...lineSchema.shape, quarterHours, roundingEur: decimal })),
});

const position = z.object({
  generationKwh: decimal,
  consumptionKwh: decimal,
  purchasesKwh: decimal,
  salesKwh: decimal,
  rampKwh: decimal,
  imbalanceKwh: decimal,
  price,
  eur: decimal,
  trades: z.array(z.object({ direction: text, counterparty: text, kwh: decimal, sources })),
  ramp: z.object({ beforeKwh: decimal, currentKwh: decimal, afterKwh: decimal }).optional(),
});

const aggregate = z.object({
  gridOperator: text,
  balanceGroup: text,
  supplier: text,
  neighbourGrid: text.optional(),
  direction: text,
  kwh: decimal,
  quarterHours: quarterHours.optional(),
  points: listing(point).optional(),
  roundingKwh: decimal.optional(),
});

const dcpType = z.object({
  dcpType: text,
  offtakeKwh: decimal,
  injectionKwh: decimal,
  factor: decimal,
  scalingEur: decimal,
  eur: decimal,
});

const row = z.object({
  gridOperator: text,
  balanceGroup: text,
  supplier: text,
  meterType: text,
  dcpType: text,
  kwh: decimal,
  sources,
});

const share = z.object({
  community: text,
  methods: z.array(text),
  direction: text,
  kwh: decimal,
  grossKwh: decimal,
  members,
  quarterHours: quarterHours.optional(),
});

const cause = effect.extend({ kind: text, description: text, sources });

const pointChange = effect.extend({
  meteringPoint: text,
  direction: text,
  previousKwh: decimal,
  currentKwh: decimal,
  causes: z.array(cause),
});

const sourceRow = source.extend({ line: z.int() });

export const billLineSchema = z.object({
  productId: text.optional(),
  isAveragePrice: z.boolean().optional(),
  time: z.object({ share: decimal, unit: text, per: text }).optional(),
  isEstimated: z.boolean().optional(),
  basis: text.optional(),
  register: text.optional(),
  window: z.object({ months: text, weekdays: text, hours: text }).partial().optional(),
  band: z.object({ from: decimal, to: decimal.optional() }).optional(),
  tariff: text,
  charge: text,
  description: text,
  kind: text,
  from: day,
  to: day,
  quantity: decimal,
  price: decimal,
  net: decimal,
  vatRate: text,
});

const explainedLine = billLineSchema.extend({
  tariffRow: sourceRow,
  contractRow: sourceRow,
  quarterHours: quarterHours.optional(),
  origin: origin.optional(),
  sources,
});

const reading = z.object({
  meter: text.optional(),
  register: text,
  from: day,
  to: day,
  isCalculated: z.boolean().optional().describe("One of the two values was not read, but calculated."),
  valueFrom: decimal.optional(),
  valueTo: decimal.optional(),
  factor: decimal.optional(),
  kwh: decimal,
  sources,
});

const contractKey = { issuer: text, payer: text, contract: text, meteringPoint: text.optional(), from: day, to: day };

export const contractFigureSchema = z.object({
  ...contractKey,
  reason: text,
  netEur: decimal,
  billedBeforeEur: decimal,
  billedEur: decimal,
  lines: z.array(explainedLine),
  readings: z.array(reading),
});

const billing = z.object({
  contracts: z.array(contractFigureSchema),
  rest: z.object({ count: z.int(), billedEur: decimal }),
  leftOut: z.array(z.object({ ...contractKey, reason: text })),
  moreLeftOut: z.int(),
});

export const explanationSchema = z.object({
  run: text,
  process: processSchema,
  period: text,
  version: z.int(),
  timeZone: text,
  party: text,
  isBilled: z.boolean(),
  at: interval.optional(),
  amount: amount.optional(),
  position: position.optional(),
  aggregates: z.array(aggregate).optional(),
  residuals: z.array(z.object({ gridOperator: text, kwh: decimal, localPlayer: text.optional() })).optional(),
  profiles: z.array(z.object({ profile: text, sources })).optional(),
  valuation: z.object({ price: price.optional(), eur: decimal, dcpTypes: z.array(dcpType) }).optional(),
  volumes: z.array(z.object({ direction: text, kwh: decimal, rows: listing(row), members })).optional(),
  shares: z.array(share).optional(),
  billing: billing.optional(),
  difference: effect
    .extend({ previousRun: text, causes: listing(cause), rounding: effect, points: listing(pointChange) })
    .optional(),
});
