import { ControlArea } from "../../domain/clearing/control-area.ts";
import { currentVersions } from "../../domain/clearing/schedules.ts";
import type { Batch } from "../../domain/intake/collector.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import type { Delivered, Delivery } from "../../domain/market/delivered.ts";
import type { ScheduleKey } from "../../domain/market/records.ts";
import { endsAfter } from "../../domain/metering/future-dates.ts";
import { formatKwh } from "../../domain/numbers/energy.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { type Block, spanOfCells } from "../../domain/series/block.ts";
import { describeDatingAhead } from "../../domain/series/creation-time.ts";
import type { Zone } from "../../domain/time/zone.ts";
import { readMarketSeries, readReplacements } from "../../storage/market-series.ts";
import type { Table } from "../../storage/platform/table.ts";
import type { MarketFacts } from "./market-facts.ts";

/** A delivery that is being read, and the market that it comes to. */
export interface Incoming {
  readonly delivery: Delivery;
  readonly table: Table;
  readonly facts: MarketFacts;
  readonly zone: Zone;
}

export function warnOfFutureDates({ blocks, records }: Batch, problems: Problems, { delivery, zone }: Incoming): void {
  const today = zone.dateAt(Date.parse(delivery.receivedAt));
  const creationTimes = new Set(blocks.map(({ stamp }) => stamp.createdAt));
  for (const { record, place } of records) {
    if (record.type !== "reading") continue;
    const { meteringPoint, to, createdAt } = record.reading;
    creationTimes.add(createdAt);
    if (!endsAfter(record.reading, today)) continue;
    const message = `the reading of ${meteringPoint} ends in the future, and does not count before it ends`;
    problems.warn({ ...place, message, value: to, expected: `${today} or earlier` });
  }
  for (const createdAt of creationTimes) {
    const words = describeDatingAhead(createdAt, delivery.receivedAt);
    if (words) problems.warnOnce("dated ahead", { message: `a document ${words}` });
  }
}

/** Tells a balance group where its external trades will not count. */
export async function warnOfOverruledTrades(batch: Batch, problems: Problems, incoming: Incoming): Promise<void> {
  const { delivery, table, facts, zone } = incoming;
  const schedules = batch.blocks.filter((block): block is Block<ScheduleKey> => block.key.kind === "schedule");
  if (schedules.length === 0 || delivery.byOperator) return;
  const area = new ControlArea(await facts.parties());
  const own = schedules.map((content, position) => ({ delivery, position, content })).filter((one) => area.yields(one));
  if (own.length === 0) return;

  const months = sortedUnique(own.map(({ content }) => content.month));
  const binding: Delivered<Block<ScheduleKey>>[] = [];
  const range = { prefix: `schedule#${delivery.sender}#` };
  for await (const { blocks } of readMarketSeries(table, "schedule", months, facts.accepted, range))
    binding.push(...area.binding(blocks));
  if (binding.length === 0) return;
  const versions = await readReplacements(table, "schedule", months, facts.accepted);
  const current = binding.filter(currentVersions(versions, area.isItsOperator));
  for (const block of own) {
    const { step, first, values } = block.content;
    const differences = area.differences([block], current, spanOfCells(step, first, first + values.length, zone));
    const [{ span, detail } = {}] = differences;
    if (!span) continue;
    const milliWh = differences.reduce((sum, one) => sum + BigInt(one.milliWh ?? 0), 0n);
    problems.warn({ message: `from ${zone.format(span.start)} on, ${formatKwh(milliWh)} kWh is ${detail}` });
  }
}
