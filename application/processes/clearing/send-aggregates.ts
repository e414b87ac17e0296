import { aggregateFiles } from "../../../domain/message-files/aggregate-files.ts";
import { type AggregateSeries, levelsOf, readAggregateRows } from "../../../domain/messages/aggregate-series.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { formatStarts } from "../../../domain/time/quarter-hour.ts";
import { Zone } from "../../../domain/time/zone.ts";
import { clearingAgentsOf, sendFiles } from "../../../storage/outbox.ts";
import { type PartyReport, publishedRows } from "../../../storage/party-reports.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import { readParties } from "../../../storage/registers.ts";
import { readResult } from "../../../storage/versions.ts";
import { copyingSender, type Dispatch, type ReportSender } from "../../calculation/report-sender.ts";
import { GRID_AGGREGATES, GRID_INTERCONNECTIONS } from "./grids.ts";

/** Each party gets its own reports, and each grid's aggregates also go to all whom they concern. */
export const aggregateSender: ReportSender = {
  batchesOf(files) {
    const ofGrids = Map.groupBy(files.filter(isOfGrid), ({ party }) => party);
    return [...ofGrids.values(), ...copyingSender.batchesOf(files.filter((file) => !isOfGrid(file)))];
  },
  async send(platform, batch) {
    if (batch.files.some(isOfGrid)) await sendGrid(platform, batch);
    await copyingSender.send(platform, batch);
  },
};

function isOfGrid({ name }: PartyReport): boolean {
  return name === GRID_AGGREGATES || name === GRID_INTERCONNECTIONS;
}

/** Sends what a clearing published of one grid to the clearing agent, the balance groups, the suppliers and the neighbours. */
async function sendGrid(platform: Platform, { version, folder, files }: Dispatch): Promise<void> {
  const gridOperator = (files[0] as PartyReport).party;
  const [result, parties] = await Promise.all([readResult(platform.reports, version), readParties(platform.table)]);
  const zone = Zone.named(result.timeZone);
  const month = zone.month(result.period as Month);
  const read = async (level: "suppliers" | "interconnections", name: string): Promise<AggregateSeries[]> => {
    const file = files.find((one) => one.name === name);
    return file ? readAggregateRows(level, publishedRows(platform.reports, file), formatStarts(month)) : [];
  };
  const levels = levelsOf(
    await read("suppliers", GRID_AGGREGATES),
    await read("interconnections", GRID_INTERCONNECTIONS),
  );
  const clearingAgents = clearingAgentsOf(parties);
  const createdAt = Date.parse(version.publishedAt);
  const mailing = { folder, gridOperator, month, zone, createdAt };
  await sendFiles(
    platform,
    levels.flatMap(([level, series]) => [...aggregateFiles({ ...mailing, level, series }, clearingAgents)]),
  );
}
