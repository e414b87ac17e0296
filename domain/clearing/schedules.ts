import { compareDeliveries, type Delivered, type Delivery } from "../market/delivered.ts";
import type { ScheduleKey } from "../market/records.ts";
import type { Replacement } from "../market/replacement.ts";
import type { Finding } from "../metering/findings.ts";
import { addInto, totalOf } from "../numbers/energy.ts";
import { sortedBy } from "../ordering.ts";
import type { Block } from "../series/block.ts";
import { overlay } from "../series/layers.ts";
import { lengthOf, spansWhere } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";

export type ScheduleVersion = Extract<Replacement, { of: "schedule" }>;

/** A balance group's trades in a month, in milliWh. */
export interface Trades {
  readonly purchases: Float64Array;
  readonly sales: Float64Array;
  /** Purchases less sales in the quarter-hours just outside the month, if a schedule for that day was delivered. */
  before?: number;
  after?: number;
}

/** Tells the blocks of each document's highest version from those that it replaced. */
export function currentVersions(
  versions: readonly Delivered<ScheduleVersion>[],
  isFromControlArea: (delivery: Delivery) => boolean = () => false,
): (block: Delivered<Block>) => boolean {
  const byDocument = Map.groupBy(versions, ({ content }) => content.documentId);
  return (block) => {
    const { key, stamp } = block.content;
    // A group's document may come through its own inbox or the operator's. No one else may withdraw it by naming its id.
    const group = key.kind === "schedule" && !isFromControlArea(block.delivery) ? key.balanceGroup : undefined;
    const mayReplace = ({ byOperator, sender }: Delivery): boolean =>
      byOperator || sender === block.delivery.sender || sender === group;
    return !byDocument.get(stamp.id ?? "")?.some((version) => mayReplace(version.delivery) && replaces(version, block));
  };
}

function replaces(
  { delivery, content: { version, span } }: Delivered<ScheduleVersion>,
  block: Delivered<Block>,
): boolean {
  const { stamp, first, values } = block.content;
  if (version !== stamp.version) return version > (stamp.version ?? Infinity);
  // Some senders use one id for every day, so the same version replaces only what it sends again.
  return compareDeliveries(delivery, block.delivery) > 0 && span.start < first + values.length && first < span.end;
}

/** Sums the schedules of a month per balance group, one series at a time, and compares the two sides of each trade. */
export class ScheduleBook {
  readonly trades = new Map<string, Trades>();
  /** Those with a schedule within the month itself. */
  readonly tradingGroups = new Set<string>();
  /** Of the series that have a value in the month. */
  readonly keys: ScheduleKey[] = [];
  readonly #month: LocalMonth;
  /** Per buyer and seller, what the buyer scheduled less what the seller did. */
  readonly #differences = new Map<string, { buyer: string; seller: string; milliWh: Float64Array }>();

  constructor(month: LocalMonth) {
    this.#month = month;
  }

  /** All blocks of one series that count, of this month and of those before and after. */
  add(key: ScheduleKey, blocks: readonly Delivered<Block>[]): void {
    const { start, length, withAdjacentDays } = this.#month;
    const day = start - withAdjacentDays.start;
    const given = overlay(blocks, withAdjacentDays.start, lengthOf(withAdjacentDays)).values;
    const isGiven = (value: number): boolean => !Number.isNaN(value);
    if (!given.some(isGiven)) return;
    const values = given.map((value) => value || 0);
    const inMonth = values.subarray(day, day + length);
    const sign = key.direction === "purchase" ? 1 : -1;
    const trades = this.trades.get(key.balanceGroup) ?? {
      purchases: new Float64Array(length),
      sales: new Float64Array(length),
    };
    this.trades.set(key.balanceGroup, trades);
    if (given.subarray(day, day + length).some(isGiven)) {
      this.tradingGroups.add(key.balanceGroup);
      this.keys.push(key);
    }
    addInto(sign === 1 ? trades.purchases : trades.sales, inMonth);
    if (given.subarray(0, day).some(isGiven)) trades.before = (trades.before ?? 0) + sign * (values[day - 1] as number);
    if (given.subarray(day + length).some(isGiven))
      trades.after = (trades.after ?? 0) + sign * (values[day + length] as number);

    const [buyer, seller] = sign === 1 ? [key.balanceGroup, key.counterparty] : [key.counterparty, key.balanceGroup];
    const id = `${buyer}#${seller}`;
    const difference = this.#differences.get(id) ?? { buyer, seller, milliWh: new Float64Array(length) };
    addInto(difference.milliWh, inMonth, sign);
    if (difference.milliWh.some((value) => value !== 0)) this.#differences.set(id, difference);
    else this.#differences.delete(id);
  }

  /** Trades between two groups of this market on which they disagree. Each group is cleared on its own schedule. */
  mismatches(isBalanceGroup: (id: string) => boolean): Finding[] {
    const internal = [...this.#differences.values()].filter(
      ({ buyer, seller }) => isBalanceGroup(buyer) && isBalanceGroup(seller),
    );
    return sortedBy(internal, ({ buyer, seller }) => `${buyer}#${seller}`).flatMap(({ buyer, seller, milliWh }) =>
      spansWhere(this.#month, (offset) => milliWh[offset] !== 0).map(
        (span): Finding => ({
          kind: "schedule_mismatch",
          party: buyer,
          direction: "purchase",
          span,
          milliWh: totalOf(milliWh.subarray(span.start - this.#month.start, span.end - this.#month.start)),
          detail: `what ${buyer} bought from ${seller}, less what ${seller} sold to it`,
        }),
      ),
    );
  }
}
