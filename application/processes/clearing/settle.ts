import type { AggregateKey } from "../../../domain/clearing/aggregate-sums.ts";
import { MeteredGroups } from "../../../domain/clearing/balance-groups.ts";
import type { GridAggregates } from "../../../domain/clearing/grid-aggregates.ts";
import { positionOf } from "../../../domain/clearing/imbalance.ts";
import { IMBALANCE_FILE } from "../../../domain/clearing/presentation.ts";
import {
  AGGREGATES_HEADER,
  IMBALANCE_HEADER,
  INTERCONNECTIONS_HEADER,
  imbalanceRows,
  RESIDUAL_FILE,
  residualCsv,
  summaryCsv,
} from "../../../domain/clearing/reports.ts";
import { type GridBalance, residualsOf } from "../../../domain/clearing/residual.ts";
import { ScheduleBook } from "../../../domain/clearing/schedules.ts";
import { settlementLines } from "../../../domain/clearing/settlement-lines.ts";
import type { Delivery } from "../../../domain/market/delivered.ts";
import type { Party } from "../../../domain/market/master-data.ts";
import { FINDINGS_HEADER, type Finding, findingLine } from "../../../domain/metering/findings.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import type { PartyResult, RunResult } from "../../../domain/runs/results.ts";
import { type AggregateTotal, totalsByDay, volumesByParty } from "../../../domain/summaries/volumes.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { formatStarts } from "../../../domain/time/quarter-hour.ts";
import type { LocalMonth } from "../../../domain/time/zone.ts";
import { readParties } from "../../../storage/registers.ts";
import { partyFile, REPORTS } from "../../../storage/versions.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { COMPLETE, concatenated, type Outcome, writeResult } from "../../calculation/calculator.ts";
import { datingOf } from "../../calculation/pin-settings.ts";
import { pricesDatedAhead, readPrices } from "../../calculation/prices.ts";
import { findingsKey } from "./aggregate-shard.ts";
import { ClearingReview } from "./clearing-review.ts";
import { lateDeliveries, readSchedules } from "./frozen-inputs.ts";
import { AGGREGATE_KEYS_FILE, clearingJobs, GRID_AGGREGATES, GRID_INTERCONNECTIONS, readPlan } from "./grids.ts";
import { unregisteredFindings } from "./unregistered.ts";

/** From the grids' aggregates to each balance group's imbalance and amounts. */
export async function settleClearing(calculation: Calculation): Promise<Outcome> {
  const { platform, pins, zone, pinned } = calculation;
  const month = zone.month(pins.period as Month);
  const [plan, register, previous] = await Promise.all([
    readPlan(calculation),
    readParties(platform.table, pinned, datingOf(pins)),
    calculation.previousResult(),
  ]);
  const metered = new MeteredGroups(month.length);
  const balances: GridBalance[] = [];
  const keys: AggregateKey[] = [];
  const totals: AggregateTotal[] = [];
  for (const index of plan.grids.keys()) {
    const { aggregates, ...balance } = await calculation.takeOver<GridAggregates>(`grid-${index}`);
    for (const aggregate of aggregates) metered.add(aggregate);
    totals.push(...totalsByDay(aggregates, month));
    // A copy, since a view would keep the whole grid's bytes alive.
    balances.push({
      ...balance,
      surplus: balance.surplus.slice(),
      interconnections: balance.interconnections.map(detached),
    });
    keys.push(...[...aggregates, ...balance.interconnections].map(({ key }) => key));
  }
  const residuals = residualsOf(balances, month);
  for (const [localPlayer, own] of Map.groupBy(residuals, ([grid]) => register.get(grid)?.residualBalanceGroup)) {
    if (!localPlayer) continue;
    for (const [, residual] of own) metered.addResidual(localPlayer, residual);
    await calculation.writeReport(partyFile(localPlayer, RESIDUAL_FILE), residualCsv(own, formatStarts(month)));
  }
  const schedules = new ScheduleBook(month);
  const review = new ClearingReview(calculation, month);
  const partlyLate = new Set<Delivery>();
  const overruled: Finding[] = [];
  const datedAhead = await pricesDatedAhead(calculation, month);
  for await (const { key, blocks, leftOut, differences } of readSchedules(calculation)) {
    schedules.add(key, blocks);
    overruled.push(...differences);
    datedAhead.addLayers(blocks, month);
    for (const delivery of leftOut) partlyLate.add(delivery);
    review.addSchedule({ key, blocks });
  }

  const prices = await readPrices(calculation, "imbalance", month);
  const parties = await settleGroups(calculation, month, { metered, schedules, prices, review, previous });
  const participants = [
    ...parties.map(({ party }) => party),
    ...keys.flatMap((key) => [key.gridOperator, key.supplier, key.neighbourGrid]),
  ];
  const isBalanceGroup = (id: string): boolean =>
    register.get(id)?.roles.includes("balance_group") || parties.some(({ party }) => party === id);
  const late = lateDeliveries(calculation, partlyLate);
  const found = [
    ...schedules.mismatches(isBalanceGroup),
    ...overruled,
    ...datedAhead.findings,
    ...late,
    ...partyFindings(participants, balances, residuals, register),
    ...(await unregisteredFindings(calculation, { jobs: clearingJobs(calculation), trades: schedules.keys, register })),
  ];
  const { findings, tally } = await review.conclude(found, balances, prices);
  await writeMarketReports(calculation, month, { balances, residuals, parties, findings });
  await calculation.writeJson(AGGREGATE_KEYS_FILE, keys);
  const notices = [...plan.notices, ...changedFees(parties, previous)];
  await writeResult(calculation, {
    parties,
    participants,
    notices,
    ofPartners: late.map(({ detail }) => detail),
    quality: tally.stated(prices),
    volumes: volumesByParty(
      totals,
      month.days.map(({ date }) => date),
    ),
  });
  return COMPLETE;
}

function detached<Series extends GridBalance["interconnections"][number]>(series: Series): Series {
  return { ...series, milliWh: series.milliWh.slice(), points: series.points.slice(), quality: series.quality.slice() };
}

interface GroupInputs {
  readonly metered: MeteredGroups;
  readonly schedules: ScheduleBook;
  readonly prices: Float64Array;
  readonly review: ClearingReview;
  readonly previous?: RunResult;
}

async function settleGroups(
  calculation: Calculation,
  month: LocalMonth,
  { metered, schedules, prices, review, previous }: GroupInputs,
): Promise<PartyResult[]> {
  const { clearing } = calculation.config;
  const starts = formatStarts(month);
  const billed = new Map(previous?.parties.map((result) => [result.party, result]));
  const results: PartyResult[] = [];
  for (const party of sortedUnique([...metered.ids, ...schedules.tradingGroups, ...billed.keys()])) {
    const position = positionOf(metered.get(party), schedules.trades.get(party), month.length, clearing.ramp);
    review.addPosition(party, position);
    const result = {
      party,
      lines: settlementLines(position, prices, clearing, billed.get(party)),
      quality: metered.qualityOf(party),
    };
    await Promise.all([
      calculation.writeReport(partyFile(party, IMBALANCE_FILE), [
        IMBALANCE_HEADER,
        imbalanceRows(party, position, prices, starts),
      ]),
      calculation.writeReport(partyFile(party, "summary.csv"), summaryCsv([result])),
    ]);
    results.push(result);
  }
  return results;
}

interface MarketFigures {
  readonly balances: readonly GridBalance[];
  readonly residuals: ReadonlyMap<string, Float64Array>;
  readonly parties: readonly PartyResult[];
  readonly findings: readonly Finding[];
}

async function writeMarketReports(
  calculation: Calculation,
  month: LocalMonth,
  { balances, residuals, parties, findings }: MarketFigures,
): Promise<void> {
  const gather = (name: string, header: string, ids: readonly string[], ownName: string): Promise<void> => {
    const keys = ids.map((id) => calculation.keyOf(`${REPORTS}${partyFile(id, ownName)}`));
    return calculation.writeReport(name, concatenated(calculation, header, keys, "with-header"));
  };
  async function* completeness(): AsyncGenerator<string | Uint8Array> {
    yield* concatenated(
      calculation,
      FINDINGS_HEADER,
      clearingJobs(calculation).map((job) => findingsKey(calculation, job)),
      "bare",
    );
    yield* findings.map(findingLine);
  }
  const starts = formatStarts(month);
  const linked = balances.filter(({ interconnections }) => interconnections.length > 0);
  await Promise.all([
    gather(
      "aggregates.csv",
      AGGREGATES_HEADER,
      balances.map((grid) => grid.gridOperator),
      GRID_AGGREGATES,
    ),
    gather(
      "interconnections.csv",
      INTERCONNECTIONS_HEADER,
      linked.map((grid) => grid.gridOperator),
      GRID_INTERCONNECTIONS,
    ),
    gather(
      IMBALANCE_FILE,
      IMBALANCE_HEADER,
      parties.map(({ party }) => party),
      IMBALANCE_FILE,
    ),
    calculation.writeReport(RESIDUAL_FILE, residualCsv([...residuals], starts)),
    calculation.writeReport("summary.csv", summaryCsv(parties)),
    calculation.writeReport("completeness.csv", completeness()),
  ]);
}

function partyFindings(
  participants: readonly string[],
  balances: readonly GridBalance[],
  residuals: ReadonlyMap<string, unknown>,
  register: ReadonlyMap<string, Party>,
): Finding[] {
  const unknown = sortedUnique(participants).filter((id) => id && !register.has(id));
  const unlinked = balances
    .map((grid) => grid.gridOperator)
    .filter((id) => register.get(id)?.residualBalanceGroup && !residuals.has(id));
  return [
    ...unknown.map(
      (party): Finding => ({
        kind: "unknown_party",
        party,
        detail: "it has a part in the run but is not among the parties",
      }),
    ),
    ...unlinked.map(
      (party): Finding => ({
        kind: "no_interconnection",
        party,
        detail: "it names a local player, but has no residual without an interconnection",
      }),
    ),
  ];
}

function changedFees(parties: readonly PartyResult[], previous: RunResult | undefined): string[] {
  return (parties[0]?.lines ?? []).flatMap(({ kind, eurPerMwh }) => {
    const earlier = previous?.parties[0]?.lines.find((line) => line.kind === kind)?.eurPerMwh;
    return earlier === undefined || earlier === eurPerMwh
      ? []
      : [`The ${kind} is ${eurPerMwh} EUR/MWh; ${previous?.run} billed it at ${earlier}.`];
  });
}
