import { aggregateId } from "../../../../domain/clearing/aggregate-sums.ts";
import { assertAddsUp } from "../../../../domain/explain/energy-and-money.ts";
import type { AggregateFigure, ResidualFigure } from "../../../../domain/explain/explanation.ts";
import type { PointFigure } from "../../../../domain/explain/figures.ts";
import { Largest } from "../../../../domain/explain/largest.ts";
import { parseFigure, sourcesOf, toMicroEur } from "../../../../domain/explain/notation.ts";
import { PricedSpan } from "../../../../domain/explain/priced-span.ts";
import { amountOf, type QuarterHourPart } from "../../../../domain/explain/quarter-hours.ts";
import { absolute } from "../../../../domain/numbers/decimal.ts";
import { formatKwh, MILLI_WH_PER_WH } from "../../../../domain/numbers/energy.ts";
import { PRICE_DECIMALS } from "../../../../domain/numbers/money.ts";
import { sortedUnique } from "../../../../domain/ordering.ts";
import type { PartyResult } from "../../../../domain/runs/results.ts";
import type { Month } from "../../../../domain/time/local-date.ts";
import type { QuarterHour } from "../../../../domain/time/quarter-hour.ts";
import { withNeighbours } from "../../../calculation/metering.ts";
import { Holdings, inAnyRole } from "../../../explanation/holdings.ts";
import type { Published } from "../../../explanation/published.ts";
import { type Question, type Sections, spanAsked } from "../../../explanation/question.ts";
import { ClearedPoints } from "./cleared-points.ts";
import { explainClearingDifference } from "./difference.ts";
import { explainPosition } from "./position.ts";
import { profileSourceAt, readProfileFiles } from "./profile-files.ts";
import { type PositionRow, type PublishedAggregate, readAggregates, readPosition, readResiduals } from "./reports.ts";

/** A profile spreads the sum of its points, so a point's own part is known to a few milliWh only. */
const MOST_ROUNDING_PER_POINT = 3;

export async function explainClearing(published: Published, question: Question): Promise<Sections> {
  const { at } = question;
  const [sections, difference] = await Promise.all([
    at === undefined ? explainMonth(published, question) : explainQuarterHour(published, question, at),
    explainClearingDifference(published, question),
  ]);
  return { ...sections, difference };
}

async function explainMonth(published: Published, question: Question): Promise<Sections> {
  const { zone } = published.calculation;
  const result = published.resultOf(question.party);
  if (result) {
    const rows = await readPosition(published, question);
    return {
      amount: amountOf(result, (kind) => rows.map((row) => partOfLine(result, kind, row)), question.limit, zone),
    };
  }
  const [aggregates, residuals] = await Promise.all([
    readAggregates(published, question),
    residualFigures(published, question),
  ]);
  return {
    aggregates: aggregates.map(({ key, quarterHours }) => ({
      ...key,
      kwh: formatKwh(quarterHours.total.milliWh),
      quarterHours: quarterHours.listing(zone),
    })),
    residuals,
  };
}

function partOfLine({ lines }: PartyResult, kind: string, row: PositionRow): QuarterHourPart {
  const { start, imbalance } = row;
  const delivered = imbalance > 0n ? imbalance : 0n;
  const priced = (milliWh: bigint, price: bigint, sign = 1n): QuarterHourPart => ({
    start,
    milliWh,
    price,
    microEur: toMicroEur(sign * milliWh * price),
  });
  if (kind === "delivered") return priced(delivered, row.price, -1n);
  if (kind === "drawn") return priced(delivered - imbalance, row.price);
  const rate = parseFigure(lines.find((line) => line.kind === kind)?.eurPerMwh, PRICE_DECIMALS);
  return priced(kind === "consumption-fee" ? row.consumption : row.sales + delivered, rate);
}

async function explainQuarterHour(published: Published, question: Question, at: QuarterHour): Promise<Sections> {
  const { calculation } = published;
  const { party } = question;
  const [[row], totals, residuals, points] = await Promise.all([
    readPosition(published, question),
    readAggregates(published, question),
    residualFigures(published, question),
    largestPoints(published, question),
  ]);
  const aggregates = totals.map((total) => aggregateFigure(total, points.get(aggregateId(total.key)), question));
  const hasPoints = Object.keys(published.resultOf(party)?.quality ?? {}).length > 0;
  const isMetered = hasPoints || residuals.some(({ localPlayer }) => localPlayer === party);
  const [position, profiles] = await Promise.all([
    row && explainPosition(calculation, { party, at, isMetered }, row),
    profilesOf(published, aggregates, at),
  ]);
  return { position, aggregates, residuals, profiles };
}

async function largestPoints(
  { calculation, span }: Published,
  question: Question,
): Promise<Map<string, Largest<PointFigure>>> {
  const holdings = await Holdings.find(calculation, inAnyRole(question.party), question.progress);
  const cleared = await ClearedPoints.open(calculation, holdings, new PricedSpan(spanAsked(question, span)));
  return cleared.largestPoints(question.limit);
}

function aggregateFigure(
  { key, quarterHours }: PublishedAggregate,
  found: Largest<PointFigure> | undefined,
  { party, limit }: Question,
): AggregateFigure {
  const { milliWh } = quarterHours.total;
  const figure = { ...key, kwh: formatKwh(milliWh) };
  if (key.neighbourGrid === party) return figure;
  const points = found ?? new Largest(limit);
  const rounding = milliWh - points.total.milliWh;
  const isRounding = absolute(rounding) <= MILLI_WH_PER_WH + MOST_ROUNDING_PER_POINT * points.count;
  assertAddsUp(isRounding, `the ${key.direction} of ${key.supplier || key.neighbourGrid} in ${key.gridOperator}`);
  return { ...figure, points: points.listing(), roundingKwh: formatKwh(rounding) };
}

async function residualFigures(published: Published, question: Question): Promise<ResidualFigure[]> {
  return (await readResiduals(published, question)).map(({ rows, ...grid }) => ({
    ...grid,
    kwh: formatKwh(rows.reduce((sum, { milliWh }) => sum + milliWh, 0n)),
  }));
}

async function profilesOf(
  { calculation }: Published,
  aggregates: readonly AggregateFigure[],
  at: QuarterHour,
): Promise<Sections["profiles"]> {
  const listed = aggregates.flatMap(({ points }) => points?.largest ?? []);
  const used = sortedUnique(listed.flatMap(({ origin }) => origin.profile ?? []));
  if (used.length === 0) return [];
  const files = await readProfileFiles(calculation, withNeighbours([calculation.pins.period as Month]));
  return used.map((profile) => ({
    profile,
    sources: sourcesOf(profileSourceAt(files.get(profile) ?? { dated: [] }, at)),
  }));
}
