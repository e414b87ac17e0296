import { assertAddsUp, energyOnly } from "../../../../domain/explain/energy-and-money.ts";
import type { RowFigure, Valuation, VolumeFigure } from "../../../../domain/explain/explanation.ts";
import type { MemberFigure } from "../../../../domain/explain/figures.ts";
import { Largest } from "../../../../domain/explain/largest.ts";
import { memberFigure, memberInQuarterHour } from "../../../../domain/explain/members.ts";
import { formatMicroEur, parseKwh, sourcesOf, toMicroEur } from "../../../../domain/explain/notation.ts";
import { PricedSpan } from "../../../../domain/explain/priced-span.ts";
import { amountOf, type QuarterHourPart } from "../../../../domain/explain/quarter-hours.ts";
import { type Delivery, inReceiptOrder } from "../../../../domain/market/delivered.ts";
import type { Flow } from "../../../../domain/market/master-data.ts";
import type { PointData } from "../../../../domain/metering/point-data.ts";
import { formatDecimal } from "../../../../domain/numbers/decimal.ts";
import { formatKwh, totalOf } from "../../../../domain/numbers/energy.ts";
import { FACTOR_DECIMALS } from "../../../../domain/reconciliation/pool.ts";
import { SHARED_AMOUNT_DECIMALS } from "../../../../domain/reconciliation/valuation.ts";
import { seriesId } from "../../../../domain/series/block.ts";
import type { QuarterHour } from "../../../../domain/time/quarter-hour.ts";
import type { Calculation } from "../../../calculation/calculation.ts";
import { explainPrice } from "../../../explanation/price.ts";
import type { Published } from "../../../explanation/published.ts";
import { type Question, type Sections, spanAsked } from "../../../explanation/question.ts";
import type { DeliveredVolumes } from "../calculator.ts";
import { markOffset } from "../calculator.ts";
import { explainReconciliationDifference } from "./difference.ts";
import { findMembers, ReconciledVolumes } from "./reconciled-volumes.ts";
import { type BalanceRow, readBalances, sumOver } from "./reports.ts";

export async function explainReconciliation(published: Published, question: Question): Promise<Sections> {
  const [sections, difference] = await Promise.all([
    explainBalance(published, question),
    explainReconciliationDifference(published, question),
  ]);
  return { ...sections, difference };
}

async function explainBalance(published: Published, question: Question): Promise<Sections> {
  const { calculation } = published;
  const { party, at, limit } = question;
  const result = published.resultOf(party);
  if (!result) return { volumes: await explainVolumes(published, question) };
  const rows = await readBalances(published, question);
  if (at === undefined) return { amount: amountOf(result, (kind) => partsOfLine(kind, rows), limit, calculation.zone) };
  const [valuation, volumes] = await Promise.all([
    valuationOf(calculation, at, rows),
    explainVolumes(published, question),
  ]);
  for (const { direction, kwh } of volumes) {
    const name = direction === "generation" ? "injection" : "offtake";
    assertAddsUp(parseKwh(kwh) === sumOver(rows, (row) => row[name]), `the ${name} of ${party}`);
  }
  return { valuation, volumes };
}

function partsOfLine(kind: string, rows: readonly BalanceRow[]): QuarterHourPart[] {
  // Scaling is billed on the offtake. In a row without offtake, it removes the injection that nobody received.
  const ofInjection = (row: BalanceRow): bigint =>
    row.offtake === 0n ? row.amount : row.injection * row.price * row.factor;
  const isInjection = kind === "shared-injection";
  return [...Map.groupBy(rows, ({ start }) => start)].map(([start, ofTypes]) => ({
    start,
    milliWh: sumOver(ofTypes, (row) => (isInjection ? row.injection : row.offtake)),
    price: ofTypes[0]?.price,
    microEur: toMicroEur(
      sumOver(ofTypes, (row) => (isInjection ? ofInjection(row) : row.amount - ofInjection(row))),
      SHARED_AMOUNT_DECIMALS,
    ),
  }));
}

async function valuationOf(calculation: Calculation, at: QuarterHour, rows: readonly BalanceRow[]): Promise<Valuation> {
  const microEur = (amount: bigint): bigint => toMicroEur(amount, SHARED_AMOUNT_DECIMALS);
  return {
    price: rows[0] && (await explainPrice(calculation, "reference", at, rows[0].price)),
    eur: formatMicroEur(sumOver(rows, ({ amount }) => microEur(amount))),
    dcpTypes: rows.map(({ dcpType, offtake, injection, factor, scaling, amount }) => ({
      dcpType,
      offtakeKwh: formatKwh(offtake),
      injectionKwh: formatKwh(injection),
      factor: formatDecimal(factor, FACTOR_DECIMALS, 0),
      scalingEur: formatMicroEur(microEur(scaling)),
      eur: formatMicroEur(microEur(amount)),
    })),
  };
}

async function explainVolumes({ calculation, span }: Published, question: Question): Promise<VolumeFigure[]> {
  const volumes = await ReconciledVolumes.read(calculation, question, new PricedSpan(spanAsked(question, span)));
  const members = await membersOf(calculation, volumes, question);
  return (["consumption", "generation"] as const).map((direction: Flow) => {
    const rows = new Largest<RowFigure>(question.limit);
    for (const series of volumes.series.filter(({ key }) => key.direction === direction)) {
      const { milliWh } = volumes.valueOfRows(series);
      const { kind: _kind, direction: _direction, ...names } = series.key;
      const sources = (): Delivery[] => standingDeliveries(series, volumes.pricedSpan, markOffset(calculation));
      if (milliWh === 0) continue;
      rows.add(seriesId(series.key), energyOnly(milliWh), () => ({
        ...names,
        kwh: formatKwh(milliWh),
        sources: sourcesOf(sources()),
      }));
    }
    const shared = new Largest<MemberFigure>(question.limit);
    for (const [id, member] of members)
      if (member.direction === direction) shared.add(id, energyOnly(parseKwh(member.kwh)), () => member);
    const kwh = formatKwh(rows.total.milliWh + shared.total.milliWh);
    return { direction, kwh, rows: rows.listing(), members: shared.listing() };
  });
}

/** Each member's months are added up, so this holds one small entry for each of the party's members. */
async function membersOf(
  calculation: Calculation,
  volumes: ReconciledVolumes,
  question: Question,
): Promise<Map<string, MemberFigure>> {
  const members = new Map<string, MemberFigure>();
  for await (const { shared, values, shares } of volumes.ownSharing(await findMembers(calculation, question))) {
    const dataOf = new Map(shared.points.map(({ data }) => [data.meteringPoint, data]));
    for (const { share, milliWh } of shares) {
      const { meteringPoint, direction } = share.row;
      const id = `${shared.community}#${meteringPoint}#${direction}`;
      if (question.at !== undefined) {
        members.set(id, memberInQuarterHour(share, dataOf.get(meteringPoint) as PointData, values));
        continue;
      }
      const { kwh = "0", grossKwh = "0" } = members.get(id) ?? {};
      members.set(
        id,
        memberFigure(share, Number(parseKwh(kwh)) + milliWh, Number(parseKwh(grossKwh) + totalOf(share.gross))),
      );
    }
  }
  return members;
}

/** A row that stands is from the last delivery that has one for its quarter-hour. */
function standingDeliveries(
  { blocks, start, milliWh }: DeliveredVolumes,
  { span }: PricedSpan,
  offset: number,
): Delivery[] {
  const ordered = inReceiptOrder(blocks);
  const deliveries = new Set<Delivery>();
  for (let at = span.start; at < span.end; at++) {
    if (!milliWh[at - start]) continue;
    const block = ordered.findLast(({ content }) => Number.isFinite(content.values[at + offset - content.first]));
    if (block) deliveries.add(block.delivery);
  }
  return [...deliveries];
}
