import type { BillingRecord } from "../../domain/billing/records.ts";
import { partOf } from "../../domain/billing/tariffs.ts";
import { currentVersions, type ScheduleVersion } from "../../domain/clearing/schedules.ts";
import { compareDeliveries, type Delivered, type Delivery, inReceiptOrder } from "../../domain/market/delivered.ts";
import type { MarketRecord } from "../../domain/market/records.ts";
import { registerOfIndex } from "../../domain/metering/index-periods.ts";
import { registerKey } from "../../domain/metering/registers.ts";
import { type Block, seriesId } from "../../domain/series/block.ts";
import { type Layer, overlay, winningLayer } from "../../domain/series/layers.ts";

/* Finds the deliveries whose data counts instead of a given one's. One with the same values is no rival. */

/** `all` are the stored blocks of a point or a series in one month, `own` among them. */
export function rivalsOfBlock(
  own: Delivered<Block>,
  all: readonly Delivered<Block>[],
  versions: readonly Delivered<ScheduleVersion>[],
): Delivery[] {
  const { key, step, first, values } = own.content;
  const isCurrent = currentVersions(versions);
  const layers = all.filter(
    (one) => isCurrent(one) && one.content.step === step && seriesId(one.content.key) === seriesId(key),
  );
  const standing = overlay(layers, first, values.length).values;
  const winners: Layer[] = [];
  const gives = ({ content }: Layer, cell: number): boolean =>
    !Number.isNaN(content.values[cell - content.first] ?? Number.NaN);
  for (const [offset, value] of values.entries()) {
    const cell = first + offset;
    if (Number.isNaN(value) || value === standing[offset] || winners.some((winner) => gives(winner, cell))) continue;
    const winner = winningLayer(layers, cell);
    if (!winner) return versions.filter((one) => !currentVersions([one])(own)).map(({ delivery }) => delivery);
    winners.push(winner);
  }
  return winners.map(({ delivery }) => delivery);
}

/**
 * Two records of one subject conflict if they have the same kind and overlap. Settings, parties and profiles always do.
 */
interface Extent {
  readonly kind?: string;
  readonly from?: string;
  readonly to?: string;
}

export type StoredRecord = MarketRecord | BillingRecord;

function extentOf(record: StoredRecord): Extent {
  if (record.type === "reading") {
    const { direction, from, to, isLoneIndex } = record.reading;
    if (isLoneIndex) {
      const { meter, register } = registerOfIndex(record.reading);
      return { kind: `index#${direction}#${meter}#${registerKey(register)}#${to}` };
    }
    return { kind: `reading#${direction}`, from: from ?? to, to };
  }
  if (!("row" in record && "validFrom" in record.row)) return {};
  return { kind: [record.type, ...kindOfRow(record)].join("#"), from: record.row.validFrom, to: record.row.validTo };
}

function kindOfRow({ type, row }: Extract<StoredRecord, { row: unknown }>): (string | undefined)[] {
  switch (type) {
    case "meteringPoint":
      return [row.direction];
    case "membership":
      return [row.direction, row.community];
    case "tariff":
      return [row.charge, partOf(row)];
    case "contract":
      return [row.tariff];
    case "label":
      return [row.tariff, row.label, row.source];
    case "info":
      return [row.tariff, row.info, row.title];
    default:
      return [];
  }
}

function textOf(record: StoredRecord): string {
  return JSON.stringify(record, (key, value) => (key === "line" ? undefined : value));
}

/** `all` are the stored records of one point, party, profile or market. A register's content has no `type`. */
export function rivalsOfRecord(own: Delivered<StoredRecord>, all: readonly Delivered<StoredRecord>[]): Delivery[] {
  const later = laterRecords(own, all);
  const lastAlike = later.findLastIndex(({ content }) => textOf(content) === textOf(own.content));
  return later.slice(lastAlike + 1).map(({ delivery }) => delivery);
}

/** Those of later deliveries that speak of the same thing and days, whether or not they differ. */
export function laterRecords(
  own: Delivered<StoredRecord>,
  all: readonly Delivered<StoredRecord>[],
): Delivered<StoredRecord>[] {
  const mine = extentOf(own.content);
  const startsBeforeEnd = ({ from }: Extent, { to }: Extent): boolean => !from || !to || from < to;
  return inReceiptOrder(all).filter(({ delivery, content }) => {
    const other = extentOf(content);
    // A row without days takes back the one with its start.
    const overlaps = other.from === mine.from || (startsBeforeEnd(other, mine) && startsBeforeEnd(mine, other));
    return other.kind === mine.kind && overlaps && compareDeliveries(delivery, own.delivery) > 0;
  });
}
