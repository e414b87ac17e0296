import { hash } from "node:crypto";
import pMap from "p-map";
import { type AggregateKey, aggregateId } from "../../domain/clearing/aggregate-sums.ts";
import { FilledSums, type FilledValues, filledCsv } from "../../domain/clearing/filled-values.ts";
import { type GridAggregates, gridAggregates } from "../../domain/clearing/grid-aggregates.ts";
import { residualCsv } from "../../domain/clearing/reports.ts";
import { type GridBalance, residualsOf } from "../../domain/clearing/residual.ts";
import { aggregateFilesFor } from "../../domain/message-files/aggregate-files.ts";
import { digestOfSeries, levelsOf, seriesByRecipient } from "../../domain/messages/aggregate-series.ts";
import { variantsOf } from "../../domain/metering/kept-variants.ts";
import { SumTooLarge } from "../../domain/numbers/energy.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { formatStarts } from "../../domain/time/quarter-hour.ts";
import { clearingAgentsOf } from "../../storage/outbox.ts";
import { readParties } from "../../storage/registers.ts";
import { changeSentGrid, type HeldGrid, listSentGrids, saveSentAggregates } from "../../storage/sent-aggregates.ts";
import type { Calculation } from "../calculation/calculation.ts";
import { CONCURRENT_READS, summariesOf } from "../calculation/calculator.ts";
import { GridDeliveries } from "../calculation/communities.ts";
import { takeOverProfiles } from "../calculation/metering.ts";
import { datingOf } from "../calculation/pin-settings.ts";
import type { ShardSummary } from "../processes/clearing/aggregate-shard.ts";
import { clearingJobs, type PlannedGrid, planGrids, sumsOfGrid } from "../processes/clearing/grids.ts";
import type { AggregatesJob } from "../schedule/due-aggregates.ts";
import { sendIfChanged } from "../send-sums/revisions.ts";

/* What follows once the clearing's workers have summed the shards. One grid's trouble holds up no other. */

const GRIDS = "grids";
const CONCURRENT_RECIPIENTS = 4;
/** The reasons of all grids are kept in one table item. */
const LONGEST_REASON = 300;

type Grid = PlannedGrid & { readonly fault?: string; readonly filled: readonly FilledValues[] };
type GridOutcome = { readonly balance: GridBalance } | { readonly held: HeldGrid; readonly neighbours: string[] };

/** Returns one item for each grid. */
export async function listGrids(calculation: Calculation): Promise<number[]> {
  const { platform, pins } = calculation;
  const summaries = await summariesOf<ShardSummary>(calculation, clearingJobs(calculation));
  const sent = await listSentGrids(platform.table, pins.period as Month);
  const faults = new Map(summaries.flatMap(({ blockedGrids }) => [...blockedGrids]));
  const isSent = (grid: string): boolean =>
    sent.some(({ gridOperator, processes }) => gridOperator === grid && processes.includes(pins.process));
  const undelivered = pins.missingWaivedBy ? [] : GridDeliveries.withoutValues(summaries.map((one) => one.delivered));
  for (const grid of undelivered) {
    const outdated = isSent(grid) ? " that still count, and the version that was sent has not been replaced" : "";
    faults.set(grid, `it has delivered no interval or daily values${outdated}`);
  }
  const filled = new FilledSums();
  for (const summary of summaries) for (const values of summary.filled) filled.add(values);
  const filledByGrid = Map.groupBy(filled.all(), ({ key }) => key.gridOperator);
  const earlier = sent.flatMap(({ keys }) => keys);
  const planned = await planGrids(calculation, summaries, earlier);
  const unsummed = [...faults.keys()].filter((id) => !planned.some(({ gridOperator }) => gridOperator === id));
  const grids = [...planned, ...unsummed.map((gridOperator) => ({ gridOperator, jobs: [], earlier: [] }))].map(
    (grid): Grid => ({
      ...grid,
      fault: faults.get(grid.gridOperator),
      filled: filledByGrid.get(grid.gridOperator) ?? [],
    }),
  );
  await calculation.handOn(GRIDS, grids);
  return [...grids.keys()];
}

export async function sendGrid(calculation: Calculation, index: number): Promise<void> {
  const grid = (await calculation.takeOver<Grid[]>(GRIDS))[index] as Grid;
  const { gridOperator } = grid;
  const month = calculation.zone.month(calculation.pins.period as Month);
  const sums = (await sumsOfGrid(calculation, grid)).all();
  const hold = (reason: string): GridOutcome => ({
    held: { gridOperator, reason: reason.slice(0, LONGEST_REASON) },
    neighbours: sums.map(({ key }) => key.neighbourGrid),
  });
  const send = async (): Promise<GridOutcome> => {
    const shaped = gridAggregates(gridOperator, sums, month, await takeOverProfiles(calculation));
    await sendToRecipients(calculation, shaped, grid.filled);
    const { aggregates: _, ...balance } = shaped;
    return { balance };
  };
  const holdIfTooLarge = (error: unknown): GridOutcome => {
    if (error instanceof SumTooLarge) return hold(error.message);
    throw error;
  };
  await calculation.handOn(`grid-${index}`, grid.fault ? hold(grid.fault) : await send().catch(holdIfTooLarge));
}

/** Each recipient has its own versions, so that it gets nothing when only others' figures change. */
async function sendToRecipients(
  { platform, pins, zone }: Calculation,
  grid: GridAggregates,
  filled: readonly FilledValues[],
): Promise<void> {
  const { gridOperator, aggregates, interconnections } = grid;
  const month = zone.month(pins.period as Month);
  const levels = levelsOf(aggregates, interconnections);
  const keys = [...aggregates, ...interconnections].map(({ key }) => key);
  await changeSentGrid(platform.table, month.month, gridOperator, (sent) => ({
    ...sent,
    keys: distinct([...sent.keys, ...keys]),
    processes: sortedUnique([...sent.processes, pins.process]),
  }));
  const clearingAgents = clearingAgentsOf(await readParties(platform.table));
  const addressed = levels.flatMap(([level, all]) =>
    [...seriesByRecipient(all, clearingAgents)].map(([party, series]) => ({ party, level, series })),
  );
  const sendTo = ([party, own]: [string, typeof addressed]): Promise<void> => {
    const subject = `${folderOf(pins)}${gridOperator}/${party}`;
    const ownSeries = own.flatMap(({ series }) => series);
    const ids = new Set(ownSeries.map(({ key }) => aggregateId(key)));
    const content = filledCsv(filled.filter(({ key }) => ids.has(aggregateId(key))));
    const digest = digestOfSeries(ownSeries) + (content && hash("sha256", content));
    return sendIfChanged(platform, { subject, digest, epoch: pins.epoch }, ({ number, createdAt }) => {
      const mailing = { folder: `${folderOf(pins)}v${number}/`, gridOperator, month, zone, createdAt };
      const files = own.flatMap(({ level, series }) => [...aggregateFilesFor(party, { ...mailing, level, series })]);
      return content
        ? [{ party, name: `${mailing.folder}${gridOperator}/completeness.csv`, content }, ...files]
        : files;
    });
  };
  await pMap(
    Map.groupBy(addressed, ({ party }) => party),
    sendTo,
    { concurrency: CONCURRENT_RECIPIENTS },
  );
}

/** Sends the residuals, which need the neighbours' sums. The record is stored last, and marks the job as done. */
export async function concludeAggregates(calculation: Calculation, job: AggregatesJob): Promise<void> {
  const { platform, pins, config } = calculation;
  const grids = await calculation.takeOver<Grid[]>(GRIDS);
  const outcomes = await pMap(grids.keys(), (index) => calculation.takeOver<GridOutcome>(`grid-${index}`), {
    concurrency: CONCURRENT_READS,
  });
  const balances = outcomes.flatMap((outcome) => ("balance" in outcome ? outcome.balance : []));
  const held = outcomes.flatMap((outcome) => ("held" in outcome ? outcome : []));
  await sendResiduals(calculation, balances, new Set(held.flatMap(({ neighbours }) => neighbours)));
  for (const one of held) platform.log.warn("aggregates are held back", { month: job.month, ...one.held });
  const { pinnedAt, epoch = 0, usesReadings } = pins;
  const spreading = usesReadings ? { month: job.month, ...variantsOf(config.clearing), pinnedAt, epoch } : undefined;
  await saveSentAggregates(platform.table, { ...job, held: held.map((one) => one.held), spreading });
}

/** A group that was sent a grid's residual and is no longer owed it gets zeros. */
async function sendResiduals(
  { platform, pins, pinned, zone }: Calculation,
  balances: readonly GridBalance[],
  awaitingNeighbour: ReadonlySet<string>,
): Promise<void> {
  const month = zone.month(pins.period as Month);
  const parties = await readParties(platform.table, pinned, datingOf(pins));
  const residuals = residualsOf(balances, month);
  for (const { gridOperator } of balances.filter(({ gridOperator }) => !awaitingNeighbour.has(gridOperator))) {
    const residual = residuals.get(gridOperator);
    const localPlayer = residual && parties.get(gridOperator)?.residualBalanceGroup;
    const { localPlayers } = await changeSentGrid(platform.table, month.month, gridOperator, (sent) =>
      !localPlayer || sent.localPlayers.includes(localPlayer)
        ? sent
        : { ...sent, localPlayers: [...sent.localPlayers, localPlayer] },
    );
    for (const party of localPlayers) {
      const milliWh = (party === localPlayer && residual) || new Float64Array(month.length);
      const content = residualCsv([[gridOperator, milliWh]], formatStarts(month)).join("");
      const stem = `${folderOf(pins)}residual-${gridOperator}`;
      const document = { subject: `${stem}#${party}`, digest: hash("sha256", content), epoch: pins.epoch };
      await sendIfChanged(platform, document, ({ number }) => [{ party, name: `${stem}.v${number}.csv`, content }]);
    }
  }
}

function folderOf({ period, process }: Calculation["pins"]): string {
  return `aggregates/${period}/${process}/`;
}

function distinct(keys: readonly AggregateKey[]): AggregateKey[] {
  return [...new Map(keys.map((key) => [aggregateId(key), key])).values()];
}
