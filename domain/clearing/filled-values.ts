import { csvLine } from "../csv-output.ts";
import { isOutsideClearing } from "../market/master-data.ts";
import type { FindingKind } from "../metering/findings.ts";
import type { MeteredPoint } from "../metering/meter-point.ts";
import { formatKwh } from "../numbers/energy.ts";
import { sortedBy } from "../ordering.ts";
import { lengthOf } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";
import { type AggregateKey, aggregateId, aggregateKeyOf } from "./aggregate-sums.ts";

/** How much of one aggregate came about in one way other than by measuring. It names no point. */
export interface FilledValues {
  readonly key: AggregateKey;
  readonly how: string;
  /** Counted once for each point. */
  readonly quarterHours: number;
  readonly milliWh: number;
}

const FILLING: readonly FindingKind[] = ["gap", "substitute", "no_annual_value"];
const COLUMNS = ["grid_operator", "balance_group", "supplier", "neighbour_grid", "direction", "how"];
const HEADER = csvLine([...COLUMNS, "quarter_hours", "kwh"]);

export class FilledSums {
  readonly #sums = new Map<string, FilledValues>();

  addPoint({ stretches, findings }: MeteredPoint, month: LocalMonth): void {
    for (const { kind, direction, span, milliWh = 0, detail: how } of findings) {
      if (!span || !FILLING.includes(kind)) continue;
      const offset = span.start - month.start;
      const row = stretches.find(
        (one) => one.row.content.direction === direction && one.firstOffset <= offset && offset < one.endOffset,
      )?.row.content;
      if (row && !isOutsideClearing(row))
        this.add({ key: aggregateKeyOf(row), how, quarterHours: lengthOf(span), milliWh: Number(milliWh) });
    }
  }

  add(filled: FilledValues): void {
    const id = `${aggregateId(filled.key)}#${filled.how}`;
    const { quarterHours = 0, milliWh = 0 } = this.#sums.get(id) ?? {};
    this.#sums.set(id, {
      ...filled,
      quarterHours: quarterHours + filled.quarterHours,
      milliWh: milliWh + filled.milliWh,
    });
  }

  all(): FilledValues[] {
    return sortedBy(this.#sums, ([id]) => id).map(([, filled]) => filled);
  }
}

/** Empty if nothing was filled in. */
export function filledCsv(filled: readonly FilledValues[]): string {
  const lines = filled.map(({ key, how, quarterHours, milliWh }) => {
    const { gridOperator, balanceGroup, supplier, neighbourGrid, direction } = key;
    return csvLine([
      gridOperator,
      balanceGroup,
      supplier,
      neighbourGrid,
      direction,
      how,
      String(quarterHours),
      formatKwh(milliWh),
    ]);
  });
  return lines.length > 0 ? HEADER + lines.join("") : "";
}
