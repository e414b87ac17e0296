import { compareDeliveries, type Delivered, inReceiptOrder } from "../market/delivered.ts";
import type { SharedKey } from "../market/records.ts";
import type { Replacement } from "../market/replacement.ts";
import type { Block } from "../series/block.ts";
import type { Span } from "../time/quarter-hour.ts";

export type SharedReplacement = Extract<Replacement, { of: "shared" }>;

export function isReplacedBy(key: SharedKey, replacement: SharedReplacement): boolean {
  return (
    key.gridOperator === replacement.gridOperator &&
    key.supplier === replacement.supplier &&
    key.balanceGroup === replacement.balanceGroup
  );
}

/**
 * The rows of one Flemish series that stand in a span, NaN where there is none. A delivery replaces all earlier rows
 * of its parties from its first to its last timestamp, also those that it does not repeat.
 */
export function standingVolumes(
  blocks: readonly Delivered<Block<SharedKey>>[],
  replacements: readonly Delivered<SharedReplacement>[],
  span: Span,
): Float64Array {
  const volumes = new Float64Array(span.end - span.start).fill(Number.NaN);
  for (const { delivery, content } of inReceiptOrder(blocks)) {
    const later = replacements.filter(
      (other) => isReplacedBy(content.key, other.content) && compareDeliveries(other.delivery, delivery) > 0,
    );
    const values = content.values.slice();
    for (const { content: replacement } of later) {
      values.fill(
        Number.NaN,
        Math.max(0, replacement.span.start - content.first),
        Math.max(0, replacement.span.end - content.first),
      );
    }
    for (const [index, value] of values.entries()) {
      const offset = content.first + index - span.start;
      if (!Number.isNaN(value) && offset >= 0 && offset < volumes.length) volumes[offset] = value;
    }
  }
  return volumes;
}
