import type { Delivered, Delivery } from "../market/delivered.ts";
import type { Party } from "../market/master-data.ts";
import type { ScheduleKey } from "../market/records.ts";
import type { Finding } from "../metering/findings.ts";
import { totalOf } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import type { Block } from "../series/block.ts";
import { overlay } from "../series/layers.ts";
import { lengthOf, type Span, spansWhere } from "../time/quarter-hour.ts";

type ScheduleBlock = Delivered<Block<ScheduleKey>>;

/**
 * What crosses the border is what the control area operator says. In a quarter-hour for which it gives any external
 * trade of a group, it gives them all: a group could otherwise add to its trade under another name for the area.
 */
export class ControlArea {
  readonly #parties: ReadonlyMap<string, Party>;

  constructor(parties: ReadonlyMap<string, Party>) {
    this.#parties = parties;
  }

  readonly isItsOperator = ({ sender }: Pick<Delivery, "sender">): boolean =>
    this.#parties.get(sender)?.roles.includes("control_area_operator") ?? false;

  isExternal({ counterparty }: ScheduleKey): boolean {
    return !this.#parties.get(counterparty)?.roles.includes("balance_group");
  }

  /** Of one group's blocks, those that stand against its own. */
  binding(blocks: readonly ScheduleBlock[]): ScheduleBlock[] {
    return blocks.filter(({ delivery, content }) => this.isItsOperator(delivery) && this.isExternal(content.key));
  }

  /** Whether it is a group's own word on an external trade. The market's operator may overrule anyone. */
  yields({ delivery, content }: ScheduleBlock): boolean {
    return !delivery.byOperator && !this.isItsOperator(delivery) && this.isExternal(content.key);
  }

  /** The block without the quarter-hours in which it has to yield. */
  overruled(block: ScheduleBlock, binding: readonly ScheduleBlock[]): ScheduleBlock {
    if (binding.length === 0 || !this.yields(block)) return block;
    const { first, values } = block.content;
    const given = overlay(binding, first, values.length).values;
    const left = values.map((value, cell) => (Number.isNaN(given[cell]) ? value : Number.NaN));
    return { ...block, content: { ...block.content, values: left, commonQuality: undefined } };
  }

  /** Where a group's blocks of one series say otherwise than the control area operator, whose figure counts. */
  differences(blocks: readonly ScheduleBlock[], binding: readonly ScheduleBlock[], within: Span): Finding[] {
    const own = binding.length === 0 ? [] : blocks.filter((block) => this.yields(block));
    if (!own[0]) return [];
    const { balanceGroup, counterparty, direction } = own[0].content.key;
    const alike = binding.filter(
      ({ content: { key } }) => key.counterparty === counterparty && key.direction === direction,
    );
    const valuesOf = (some: readonly ScheduleBlock[]): Float64Array =>
      overlay(some, within.start, lengthOf(within)).values;
    const given = valuesOf(binding);
    const standing = valuesOf(alike);
    const excess = valuesOf(own).map((value, cell) =>
      Number.isNaN(value) || Number.isNaN(given[cell]) ? 0 : value - ((standing[cell] as number) || 0),
    );
    const areas = sortedUnique(binding.map(({ content }) => content.key.counterparty)).join(", ");
    const trade = direction === "purchase" ? `bought from ${counterparty}` : `sold to ${counterparty}`;
    const detail =
      `what ${balanceGroup} says it ${trade}, less what the control area operator says` +
      `${alike.length === 0 ? `, which has no such trade among those with ${areas}` : ""}; the operator's figure stands`;
    return spansWhere(within, (offset) => excess[offset] !== 0).map((span) => ({
      kind: "schedule_mismatch",
      party: balanceGroup,
      direction,
      span,
      milliWh: totalOf(excess.subarray(span.start - within.start, span.end - within.start)),
      detail,
    }));
  }
}
