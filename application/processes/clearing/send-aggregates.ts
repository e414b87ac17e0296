import { aggregateFiles } from "../../../domain/message-files/aggregate-files.ts";
import {
  type AggregateSeries,
  type Level,
  perBalanceGroup,
  readAggregateRows,
} from "../../../domain/messages/aggregate-series.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { formatStarts } from "../../../domain/time/quarter-hour.ts";
import { Zone } from "../../../domain/time/zone.ts";
import { clearingAgentsOf, sendFiles } from "../../../storage/outbox.ts";
import { type PartyReport, publishedRows } from "../../../storage/party-reports.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import { readParties } from "../../../storage/registers.ts";
import { readResult } from "../../../storage/versions.ts";
import type { Dispatch, ReportSender } from "../../calculation/report-sender.ts";
import { GRID_AGGREGATES, GRID_INTERCONNECTIONS } from "./grids.ts";

export const aggregateSender: ReportSender = {
  batchesOf(files) {
    const grids = sortedUnique(files.filter(({ name }) => name === GRID_AGGREGATES).map(({ party }) => party));
    return grids.map((grid) => files.filter(({ party }) => party === grid));
  },
  send: sendGrid,
};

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
  const suppliers = await read("suppliers", GRID_AGGREGATES);
  const levels: [Level, AggregateSeries[]][] = [
    ["balance-groups", perBalanceGroup(suppliers)],
    ["suppliers", suppliers],
    ["interconnections", await read("interconnections", GRID_INTERCONNECTIONS)],
  ];
  const clearingAgents = clearingAgentsOf(parties);
  const createdAt = Date.parse(version.publishedAt);
  const mailing = { folder, gridOperator, clearingAgents, month, zone, createdAt };
  await sendFiles(
    platform,
    levels.flatMap(([level, series]) => [...aggregateFiles({ ...mailing, level, series })]),
  );
}
