import {
  type Change,
  type ChangedPoint,
  Differences,
  energyAndMoneyOf,
  type Reason,
} from "../../../../domain/explain/differences.ts";
import { type EnergyAndMoney, minus, moneyOnly, NOTHING, plus } from "../../../../domain/explain/energy-and-money.ts";
import type { Difference } from "../../../../domain/explain/explanation.ts";
import { MICRO_EUR_PER_CENT, toMicroEur } from "../../../../domain/explain/notation.ts";
import { PricedSpan } from "../../../../domain/explain/priced-span.ts";
import { admitting, changesByDelivery, withdrawalOf } from "../../../../domain/explain/replay.ts";
import { SHARED_AMOUNT_DECIMALS } from "../../../../domain/reconciliation/valuation.ts";
import { billedCents } from "../../../../domain/runs/amounts.ts";
import { seriesId } from "../../../../domain/series/block.ts";
import { type Layer, winningLayer } from "../../../../domain/series/layers.ts";
import { isReplacedBy, standingVolumes } from "../../../../domain/sharing/delivered-volumes.ts";
import { monthsOfPeriod } from "../../../../domain/time/period.ts";
import { quarterHourAt, shift } from "../../../../domain/time/quarter-hour.ts";
import { readReplacements } from "../../../../storage/market-series.ts";
import { withNeighbours } from "../../../calculation/metering.ts";
import { readPriceLayers, readPrices } from "../../../calculation/prices.ts";
import { changeOfDocuments } from "../../../explanation/documents.ts";
import { NewDeliveries } from "../../../explanation/new-deliveries.ts";
import type { Published } from "../../../explanation/published.ts";
import { type Question, spanAsked } from "../../../explanation/question.ts";
import type { DeliveredVolumes } from "../calculator.ts";
import { markOffset } from "../calculator.ts";
import { findMembers, ReconciledVolumes } from "./reconciled-volumes.ts";
import { type BalanceRow, readBalances, sumOver } from "./reports.ts";

/** A cent in each phase, and a margin. */
const MOST_ROUNDING_OF_BALANCES = 3n * MICRO_EUR_PER_CENT;
/** A receiver's volume is split over DCP types in whole milliWh. */
const MOST_ROUNDING_PER_MEMBER = MICRO_EUR_PER_CENT;

/** Both phases' volumes are valued at the final prices. What other prices changed is a cause of its own. */
interface Phases {
  readonly newDeliveries: NewDeliveries;
  readonly previous: ReconciledVolumes;
  readonly current: ReconciledVolumes;
}

/** What a rectification or phase 2 changed for a party. Undefined for phase 1. */
export async function explainReconciliationDifference(
  current: Published,
  question: Question,
): Promise<Difference | undefined> {
  const previous = await current.previous();
  if (!previous) return undefined;
  const read = async ({ calculation, span: quarter }: Published): Promise<ReconciledVolumes> => {
    const span = spanAsked(question, quarter);
    const prices = question.isBilled ? await readPrices(current.calculation, "reference", span) : undefined;
    return ReconciledVolumes.read(calculation, question, new PricedSpan(span, prices));
  };
  const [before, after] = await Promise.all([read(previous), read(current)]);
  const phases: Phases = { newDeliveries: new NewDeliveries(current, previous), previous: before, current: after };
  const differences = new Differences(question.limit, question.isBilled);
  const [ofRows, ofMembers] = await Promise.all([
    addRows(differences, phases),
    addMembers(differences, phases, question),
  ]);
  // No report states the volumes of a party that is not billed.
  const published = question.isBilled
    ? await addValuation(differences, phases.newDeliveries, question)
    : plus(ofRows, ofMembers);
  const microEur = MOST_ROUNDING_OF_BALANCES + BigInt(differences.changedPoints) * MOST_ROUNDING_PER_MEMBER;
  return differences.conclude(previous.result.run, published, { milliWh: 0n, microEur });
}

/** Returns what the rows changed in all. */
async function addRows(
  differences: Differences,
  { newDeliveries, previous, current }: Phases,
): Promise<EnergyAndMoney> {
  const { calculation, span } = newDeliveries.current;
  const months = withNeighbours(monthsOfPeriod(calculation.pins.period));
  const all = await readReplacements(calculation.platform.table, "shared", months, calculation.pinned);
  const former = await readReplacements(
    calculation.platform.table,
    "shared",
    months,
    newDeliveries.previous.calculation.pinned,
  );
  const stamped = { start: shift(span.start, markOffset(calculation)), end: shift(span.end, markOffset(calculation)) };
  const rules: Reason = { kind: "rules", description: "other settings", deliveries: await newDeliveries.settings() };
  const earlier = new Map(previous.series.map((series) => [seriesId(series.key), series]));
  let total = NOTHING;
  const emptied = previous.series.map((series) => ({
    ...series,
    blocks: [],
    milliWh: series.milliWh.map(() => Number.NaN),
  }));
  for (const series of new Map([...emptied, ...current.series].map((one) => [seriesId(one.key), one])).values()) {
    const { key, blocks } = series;
    const value = (volumes: ReconciledVolumes, values: Omit<DeliveredVolumes, "blocks"> | undefined): EnergyAndMoney =>
      values ? energyAndMoneyOf(volumes.valueOfRows(values), key.direction, "debt") : NOTHING;
    const replacements = all.filter(({ content }) => isReplacedBy(key, content));
    const deliveries = newDeliveries.among([...blocks, ...replacements]);
    const withFirst = (count: number): EnergyAndMoney => {
      const counts = admitting(deliveries, count);
      return value(current, {
        ...series,
        milliWh: standingVolumes(blocks.filter(counts), replacements.filter(counts), stamped),
      });
    };
    const before = value(previous, earlier.get(seriesId(key)));
    const withoutAny = withFirst(0);
    const withAll = value(current, series);
    const withdrawn = newDeliveries.withdrawnAmong([
      ...(earlier.get(seriesId(key))?.blocks ?? []),
      ...former.filter(({ content }) => isReplacedBy(key, content)),
    ]);
    differences.add({
      reason: withdrawn.length > 0 ? withdrawalOf(withdrawn) : rules,
      value: minus(withoutAny, before),
    });
    for (const change of changesByDelivery({ deliveries, withoutAny, withAll, withFirst })) differences.add(change);
    total = plus(total, minus(withAll, before));
  }
  return total;
}

const SUPERSEDED: Reason = {
  kind: "superseded",
  description: "own sharing result, replaced by the grid operator's rows",
  deliveries: [],
};

type Member = { -readonly [Field in keyof Omit<ChangedPoint, "changes">]: ChangedPoint[Field] } & {
  /** By community. The key `undefined` holds what the grid operator's rows have replaced. */
  readonly changes: Map<string | undefined, EnergyAndMoney>;
};

/** Returns what the members changed in all. */
async function addMembers(
  differences: Differences,
  { newDeliveries, previous, current }: Phases,
  question: Question,
): Promise<EnergyAndMoney> {
  const holdings = await findMembers(newDeliveries.current.calculation, question);
  const members = new Map<string, Member>();
  let total = NOTHING;
  for (const phase of [previous, current]) {
    for await (const { shared, values, shares } of phase.ownSharing(holdings)) {
      if (phase === current) await newDeliveries.noteMembers(shared.community, shared.points, holdings.holds);
      for (const { share, ...valued } of shares) {
        const { meteringPoint, direction, gridOperator } = share.row;
        const id = `${meteringPoint}#${direction}`;
        const member = members.get(id) ?? {
          meteringPoint,
          direction,
          previousMilliWh: 0,
          currentMilliWh: 0,
          changes: new Map(),
        };
        members.set(id, member);
        member[phase === current ? "currentMilliWh" : "previousMilliWh"] += valued.milliWh;
        const cause = current.hasRowsOf(gridOperator, values.rules.month.month) ? undefined : shared.community;
        const count = phase === current ? plus : minus;
        const value = energyAndMoneyOf(valued, direction, "debt");
        member.changes.set(cause, count(member.changes.get(cause) ?? NOTHING, value));
        total = count(total, value);
      }
    }
  }
  const reasons = await newDeliveries.sharingReasons(holdings.communities);
  for (const { changes, ...member } of members.values()) {
    const changeOf = ([community, value]: [string | undefined, EnergyAndMoney]): Change => ({
      reason: community === undefined ? SUPERSEDED : (reasons.get(community) as Reason),
      value,
    });
    differences.addPoint({ ...member, changes: [...changes].map(changeOf) });
  }
  return total;
}

/** Adds what prices and scaling changed, and returns the published difference. */
async function addValuation(
  differences: Differences,
  newDeliveries: NewDeliveries,
  question: Question,
): Promise<EnergyAndMoney> {
  const [before, after, prices, earlierPrices] = await Promise.all([
    readBalances(newDeliveries.previous, question),
    readBalances(newDeliveries.current, question),
    readPriceLayers(newDeliveries.current.calculation, "reference"),
    readPriceLayers(newDeliveries.previous.calculation, "reference"),
  ]);
  const withdrawn = newDeliveries.withdrawnAmong(earlierPrices);
  const change = (figure: (row: BalanceRow) => bigint): bigint => sumOver(after, figure) - sumOver(before, figure);
  const money = (amount: bigint): EnergyAndMoney => moneyOnly(toMicroEur(amount, SHARED_AMOUNT_DECIMALS));
  for (const [layer, amount] of repricedBy(prices, before)) {
    const reason: Reason = { kind: "prices", description: "new reference prices", deliveries: [layer.delivery] };
    const isOld = withdrawn.length > 0 && newDeliveries.previous.hasPinned(layer.delivery);
    differences.add({ reason: isOld ? withdrawalOf(withdrawn) : reason, value: money(amount) });
  }
  const scaling: Reason = {
    kind: "scaling",
    description: "scaling of the market's offtake to its injection",
    deliveries: [],
  };
  differences.add({ reason: scaling, value: money(change((row) => row.scaling)) });
  differences.add(changeOfDocuments(newDeliveries, question));
  const result = question.at === undefined ? newDeliveries.current.resultOf(question.party) : undefined;
  return {
    milliWh: change(({ injection, offtake }) => injection - offtake),
    microEur: result ? billedCents(result) * MICRO_EUR_PER_CENT : money(change(({ amount }) => amount)).microEur,
  };
}

/** What each block of prices changed of the amount for the first phase's volumes. */
function repricedBy(prices: readonly Layer[], rows: readonly BalanceRow[]): Map<Layer, bigint> {
  const amounts = new Map<Layer, bigint>();
  for (const { start, injection, offtake, price, factor } of rows) {
    const at = quarterHourAt(Date.parse(start));
    const layer = winningLayer(prices, at);
    if (!layer) continue;
    const rise = BigInt(layer.content.values[at - layer.content.first] as number) - price;
    amounts.set(layer, (amounts.get(layer) ?? 0n) + (injection - offtake) * rise * factor);
  }
  return amounts;
}
