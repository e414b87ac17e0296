import type { BillLine, Days } from "../billing/bill.ts";
import type { RatedLine } from "../billing/lines.ts";
import type { PointUsage } from "../billing/usage-of-point.ts";
import type { Delivered, Delivery } from "../market/delivered.ts";
import { daysWithin } from "../market/timeline.ts";
import type { MeteringRules, Stretch } from "../metering/point-data.ts";
import { overlaps } from "../metering/spells.ts";
import { formatKwh } from "../numbers/energy.ts";
import { deliveriesAt, type Layer } from "../series/layers.ts";
import { type Month, monthsBetween } from "../time/local-date.ts";
import { formatQuarterHour, type QuarterHour, shift } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { energyOnly } from "./energy-and-money.ts";
import type { Listing, Origin, QuarterHourFigure, SourceFile } from "./figures.ts";
import { sourceOf, sourcesOf } from "./notation.ts";
import { originOf } from "./origin.ts";
import { PointValues } from "./point-values.ts";
import { PricedSpan } from "./priced-span.ts";
import { QuarterHours } from "./quarter-hours.ts";

/** The contracts with the largest amounts, and the sum of all others. */
export interface BillingFigures {
  readonly contracts: readonly ContractFigure[];
  readonly rest: { readonly count: number; readonly billedEur: string };
  readonly leftOut: readonly NamedContract[];
  readonly moreLeftOut: number;
}

export interface NamedContract extends Days {
  readonly issuer: string;
  readonly payer: string;
  readonly contract: string;
  readonly meteringPoint?: string;
  /** Why it is billed, or why it is left out. */
  readonly reason: string;
}

/** `billedEur` is `netEur`, the sum of all its lines, less `billedBeforeEur`. */
export interface ContractFigure extends NamedContract {
  readonly netEur: string;
  readonly billedBeforeEur: string;
  readonly billedEur: string;
  readonly lines: readonly BillLineFigure[];
  readonly readings: readonly ReadingFigure[];
}

export interface SourceRow extends SourceFile {
  readonly line: number;
}

export interface BillLineFigure extends BillLine {
  readonly tariffRow: SourceRow;
  readonly contractRow: SourceRow;
  /** Of energy, they add up to the unrounded quantity. Of a peak, the highest of each month in the mean. */
  readonly quarterHours?: Listing<QuarterHourFigure>;
  /** Of the point's metered energy in the quarter-hour that was asked about. */
  readonly origin?: Origin;
  /** The files with its values, readings, memberships and reference prices. */
  readonly sources: readonly SourceFile[];
}

export interface ReadingFigure extends Days {
  readonly meter?: string;
  readonly register: string;
  readonly valueFrom?: string;
  readonly valueTo?: string;
  readonly factor?: string;
  /** One of the two values was not read, but calculated. */
  readonly isCalculated?: boolean;
  readonly kwh: string;
  readonly sources: readonly SourceFile[];
}

export interface LineQuestion {
  readonly usage: PointUsage | undefined;
  readonly zone: Zone;
  readonly at?: QuarterHour;
  readonly limit: number;
  readonly referencePrices: ReadonlyMap<Month, readonly Layer[]>;
  rulesOf(month: Month): MeteringRules;
}

/** Undefined if a quarter-hour is asked about that is not the line's. */
export function billLineFigure(rated: RatedLine, question: LineQuestion): BillLineFigure | undefined {
  const { at, limit, zone, usage } = question;
  const { line } = rated;
  const parts = [...(rated.quarterHours?.() ?? [])].filter((part) => at === undefined || part.at === at);
  if (at !== undefined && parts.length === 0) return undefined;
  const quarterHours = new QuarterHours(limit);
  for (const part of parts) quarterHours.add({ start: formatQuarterHour(part.at), ...energyOnly(part.milliWh) });
  const deliveries = usage ? deliveriesOf(line, parts, usage, question) : [];
  return {
    ...line,
    tariffRow: sourceRowOf(rated.row),
    contractRow: sourceRowOf(rated.contractRow),
    quarterHours: rated.quarterHours && quarterHours.listing(zone),
    origin: at === undefined || !usage || line.register ? undefined : originAt(at, usage, question),
    sources: sourcesOf(deliveries),
  };
}

export function readingFigures(usage: PointUsage, lines: readonly RatedLine[]): ReadingFigure[] {
  const registers = usage.billedRegisters(lines.flatMap(({ line }) => line.register ?? []));
  return registers.map(({ meter, register, from, to, previousIndex, index, factor, milliWh, ...period }) => ({
    ...{ meter, register, from, to, valueFrom: previousIndex, valueTo: index, factor, kwh: formatKwh(milliWh) },
    isCalculated: [period.previousMethod, period.method].includes("calculated") || undefined,
    sources: sourcesOf([period.previousDelivery, period.delivery]),
  }));
}

function sourceRowOf({ delivery, content }: Delivered<{ readonly line: number }>): SourceRow {
  return { ...sourceOf(delivery), line: content.line };
}

function deliveriesOf(
  line: BillLine,
  parts: readonly { at: QuarterHour }[],
  usage: PointUsage,
  { zone, referencePrices }: LineQuestion,
): Set<Delivery> {
  const deliveries = new Set<Delivery>();
  const add = (more: readonly Delivery[]): void => {
    for (const delivery of more) deliveries.add(delivery);
  };
  if (line.register) {
    const periods = usage.periodsOfRegister(line.register).filter((period) => overlaps(period, line));
    add(periods.flatMap(({ previousDelivery, delivery }) => [previousDelivery, delivery]));
  }
  for (const { at } of parts) {
    const month = zone.monthAround(at);
    if (line.isAveragePrice) add(deliveriesAt(referencePrices.get(month.month) ?? [], at));
    const stretch = line.register ? undefined : stretchAt(at, usage, zone);
    const isByDay = stretch?.row.content.metering !== "quarter_hour";
    add(stretch?.sourcesAt(isByDay ? month.days.findIndex(({ end }) => at < end) : at - month.start) ?? []);
  }
  for (const name of line.basis ? monthsBetween(line.from, line.to) : []) {
    const { month, metered } = usage.sources.months.get(name) ?? {};
    if (!month || !metered) continue;
    const { memberships, blocks } = metered.data;
    const isOwn = (community: string): boolean =>
      !usage.sources.isCommunity || [usage.sources.issuer, ""].includes(community);
    const held = memberships.filter(({ content: { community, validFrom: from, validTo: to = line.to } }) => {
      return isOwn(community) && daysWithin(month, { from, to });
    });
    const results = blocks.filter(({ content: { key } }) => key.kind === "community" && isOwn(key.community));
    add([...held, ...results].map(({ delivery }) => delivery));
  }
  return deliveries;
}

function stretchAt(at: QuarterHour, usage: PointUsage, zone: Zone): Stretch | undefined {
  const { month, start } = zone.monthAround(at);
  const point = usage.sources.months.get(month);
  const stretches = point ? usage.stretchesOf(point.metered) : [];
  return stretches.find(({ firstOffset, endOffset }) => start + firstOffset <= at && at < start + endOffset);
}

function originAt(at: QuarterHour, usage: PointUsage, { zone, rulesOf }: LineQuestion): Origin | undefined {
  const { month } = zone.monthAround(at);
  const stretch = stretchAt(at, usage, zone);
  const point = usage.sources.months.get(month);
  const values = new PointValues(rulesOf(month), new PricedSpan({ start: at, end: shift(at, 1) }));
  return stretch && point && originOf(point.metered.data, stretch, values);
}
