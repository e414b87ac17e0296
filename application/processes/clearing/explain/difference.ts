import { aggregateKeyOf } from "../../../../domain/clearing/aggregate-sums.ts";
import { type Change, Differences, inflowSign, type Reason } from "../../../../domain/explain/differences.ts";
import {
  type EnergyAndMoney,
  energyOnly,
  minus,
  moneyOnly,
  NOTHING,
  sumOfAll,
} from "../../../../domain/explain/energy-and-money.ts";
import type { Difference } from "../../../../domain/explain/explanation.ts";
import { MICRO_EUR_PER_CENT, toMicroEur } from "../../../../domain/explain/notation.ts";
import { PricedSpan } from "../../../../domain/explain/priced-span.ts";
import type { Delivery } from "../../../../domain/market/delivered.ts";
import { FEE_SETTINGS, RAMP_SETTING } from "../../../../domain/market/settings.ts";
import { absolute } from "../../../../domain/numbers/decimal.ts";
import { MILLI_WH_PER_WH } from "../../../../domain/numbers/energy.ts";
import { billedCents, totalsOf } from "../../../../domain/runs/amounts.ts";
import type { PartyResult } from "../../../../domain/runs/results.ts";
import { readPrices } from "../../../calculation/prices.ts";
import { changeOfDocuments } from "../../../explanation/documents.ts";
import { Holdings, type Holds, inAnyRole } from "../../../explanation/holdings.ts";
import { markedWithdrawn, NewDeliveries } from "../../../explanation/new-deliveries.ts";
import type { Published } from "../../../explanation/published.ts";
import { type Question, spanAsked } from "../../../explanation/question.ts";
import { ClearedPoints } from "./cleared-points.ts";
import { type Comparison, changesOfPoint } from "./point-changes.ts";
import { readProfileFiles } from "./profile-files.ts";
import { type PositionRow, readAggregateKeys, readAggregates, readPosition, readResiduals } from "./reports.ts";

/* In each of the two runs, an aggregate is rounded to whole Wh, and a profiled point to a milliWh on each day. */
const MOST_ROUNDING_PER_AGGREGATE = 2 * MILLI_WH_PER_WH;
const MOST_ROUNDING_PER_POINT = 2 * 31;
/** Half a cent for each of two energy lines in each run, and a margin. */
const MOST_ROUNDING_OF_LINES = 3n * MICRO_EUR_PER_CENT;

/** What a correction or a second clearing changed for a party. Undefined for a first clearing. */
export async function explainClearingDifference(
  current: Published,
  question: Question,
): Promise<Difference | undefined> {
  const previous = await current.previous();
  if (!previous) return undefined;
  const newDeliveries = new NewDeliveries(current, previous);
  const differences = new Differences(question.limit, question.isBilled);
  const [points, keys, rows, published] = await Promise.all([
    addPoints(differences, newDeliveries, question),
    readAggregateKeys(current, question.party),
    readPosition(current, question),
    question.isBilled
      ? addPositions(differences, newDeliveries, question)
      : differenceOfAggregates(newDeliveries, question),
  ]);
  const milliWh = BigInt(keys.length * MOST_ROUNDING_PER_AGGREGATE + points * MOST_ROUNDING_PER_POINT);
  // At worst, that much energy is rounded the dearer way in every quarter-hour.
  const valued = toMicroEur(rows.reduce((sum, { price }) => sum + milliWh * absolute(price), 0n));
  const microEur = valued + MOST_ROUNDING_OF_LINES + BigInt(points);
  return differences.conclude(previous.result.run, published, { milliWh, microEur });
}

/** Returns how many points were compared, counting each direction. */
async function addPoints(differences: Differences, newDeliveries: NewDeliveries, question: Question): Promise<number> {
  const { party, isBilled } = question;
  const isInGroup: Holds = (row) => aggregateKeyOf(row).balanceGroup === party;
  const holdings = await Holdings.find(
    newDeliveries.current.calculation,
    isBilled ? isInGroup : inAnyRole(party),
    question.progress,
  );
  const open = async ({ calculation, span: month }: Published, told?: NewDeliveries): Promise<ClearedPoints> => {
    const span = spanAsked(question, month);
    const prices = isBilled ? await readPrices(calculation, "imbalance", span) : undefined;
    return ClearedPoints.open(calculation, holdings, new PricedSpan(span, prices), told);
  };
  const [previous, current, ruleFilesOf] = await Promise.all([
    open(newDeliveries.previous),
    open(newDeliveries.current, newDeliveries),
    ruleFiles(newDeliveries),
  ]);
  const sharingReasons = await newDeliveries.sharingReasons(holdings.communities);
  const comparison: Comparison = { newDeliveries, previous, current, ruleFilesOf, sharingReasons };
  let count = 0;
  await holdings.forEachPoint([previous.metering, current.metering], async (stored) => {
    for (const changed of await changesOfPoint(stored, comparison)) {
      differences.addPoint(changed);
      count++;
    }
  });
  return count;
}

async function ruleFiles(newDeliveries: NewDeliveries): Promise<Comparison["ruleFilesOf"]> {
  const { calculation } = newDeliveries.current;
  const before = newDeliveries.previous.calculation;
  const [settings, profiles, earlier] = await Promise.all([
    newDeliveries.settings(),
    readProfileFiles(calculation, calculation.pins.profileMonths),
    readProfileFiles(before, before.pins.profileMonths),
  ]);
  const byProfile = new Map<string | undefined, Delivery[]>();
  for (const [profile, { table, dated }] of profiles) {
    byProfile.set(profile, [...settings, ...newDeliveries.among(table ? [table, ...dated] : dated)]);
  }
  for (const [profile, { table, dated }] of earlier) {
    const withdrawn = newDeliveries.withdrawnAmong(table ? [table, ...dated] : dated).map(markedWithdrawn);
    byProfile.set(profile, [...(byProfile.get(profile) ?? settings), ...withdrawn]);
  }
  return (profile) => byProfile.get(profile) ?? settings;
}

/** Adds the changes in a balance group's residuals, schedules, fees and invoices. Returns the published difference. */
async function addPositions(
  differences: Differences,
  newDeliveries: NewDeliveries,
  question: Question,
): Promise<EnergyAndMoney> {
  const localPlayerFiles = await newDeliveries.localPlayers();
  const [before, after, feeFiles, rampFiles] = await Promise.all([
    positionOf(newDeliveries.previous, question, localPlayerFiles),
    positionOf(newDeliveries.current, question, localPlayerFiles),
    newDeliveries.settings(FEE_SETTINGS),
    newDeliveries.settings([RAMP_SETTING]),
  ]);
  const add = (reason: Reason, value: EnergyAndMoney): void => differences.add({ reason, value });
  for (const { reason, value } of after.residuals) add(reason, value);
  for (const { reason, value } of before.residuals) add(reason, minus(NOTHING, value));
  add(
    { kind: "schedules", description: "schedules and their ramp", deliveries: rampFiles },
    minus(after.schedules, before.schedules),
  );
  const difference = minus(after.imbalance, before.imbalance);
  const result = newDeliveries.current.resultOf(question.party);
  // Fees are billed on the month's totals.
  if (question.at !== undefined || !result) return difference;
  differences.add(changeOfDocuments(newDeliveries, question));
  const feesOf = (one: PartyResult | undefined): bigint =>
    one ? totalsOf(one, "consumption-fee", "turnover-fee").cents : 0n;
  const fees = feesOf(result) - feesOf(newDeliveries.previous.resultOf(question.party));
  const reason: Reason = { kind: "fees", description: "fees", deliveries: feeFiles };
  add(reason, moneyOnly(fees * MICRO_EUR_PER_CENT));
  return { milliWh: difference.milliWh, microEur: billedCents(result) * MICRO_EUR_PER_CENT };
}

async function positionOf(
  published: Published,
  question: Question,
  localPlayerFiles: ReadonlyMap<string, readonly Delivery[]>,
): Promise<{ imbalance: EnergyAndMoney; schedules: EnergyAndMoney; residuals: Change[] }> {
  const [rows, residuals] = await Promise.all([readPosition(published, question), readResiduals(published, question)]);
  const value = (inflow: (row: PositionRow, index: number) => bigint): EnergyAndMoney => {
    const milliWh = rows.reduce((sum, row, index) => sum + inflow(row, index), 0n);
    return {
      milliWh,
      microEur: toMicroEur(rows.reduce((sum, row, index) => sum - inflow(row, index) * row.price, 0n)),
    };
  };
  const taken = residuals.filter(({ localPlayer }) => localPlayer === question.party);
  return {
    imbalance: value(({ imbalance }) => imbalance),
    schedules: value(({ purchases, sales, ramp }) => purchases - sales + ramp),
    residuals: taken.map(({ gridOperator, rows: residual }) => ({
      reason: {
        kind: "residual",
        description: `residual of ${gridOperator}${localPlayerFiles.has(gridOperator) ? ", whose local player changed" : ""}`,
        deliveries: localPlayerFiles.get(gridOperator) ?? [],
      },
      value: value((_, index) => -(residual[index]?.milliWh ?? 0n)),
    })),
  };
}

async function differenceOfAggregates(
  { previous, current }: NewDeliveries,
  question: Question,
): Promise<EnergyAndMoney> {
  const balanceOf = async (published: Published): Promise<EnergyAndMoney> => {
    const own = (await readAggregates(published, question)).filter(({ key }) => key.neighbourGrid !== question.party);
    return sumOfAll(
      own.map(({ key, quarterHours }) => energyOnly(BigInt(inflowSign(key.direction)) * quarterHours.total.milliWh)),
    );
  };
  const [before, after] = await Promise.all([balanceOf(previous), balanceOf(current)]);
  return minus(after, before);
}
