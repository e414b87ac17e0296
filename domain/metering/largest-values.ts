import type { Delivery } from "../market/delivered.ts";
import { formatKwh, MILLI_WH_PER_WH } from "../numbers/energy.ts";
import { type Block, describeSeries } from "../series/block.ts";
import { type Layer, overlay, winningLayer } from "../series/layers.ts";
import { formatQuarterHour, lengthOf, type QuarterHour, type Span, shift } from "../time/quarter-hour.ts";
import type { LocalDay, LocalMonth } from "../time/zone.ts";
import type { Stretch } from "./point-data.ts";
import { cellsOf } from "./point-findings.ts";

/** 100 MWh. Sums overflow at 90,000 times as much, so smaller values are not what is wrong. */
const SMALLEST_NAMED_MILLI_WH = 1e11;
const MOST_NAMED = 5;

export interface LargeValue {
  readonly milliWh: number;
  /** Whose it is, for when, and in which file. */
  readonly description: string;
}

/** Keeps the few largest values that a calculation has met, to name them if a sum cannot hold them. */
export class LargestValues {
  values: LargeValue[] = [];

  add(value: LargeValue): void {
    if (this.values.some(({ description }) => description === value.description)) return;
    this.values = [...this.values, value].sort((left, right) => right.milliWh - left.milliWh).slice(0, MOST_NAMED);
  }

  addStretch(stretch: Stretch, month: LocalMonth): void {
    const { row, energy, annualValue } = stretch;
    const { meteringPoint, direction, gridOperator, metering } = row.content;
    const subject = (): string => `${meteringPoint} ${direction} of ${gridOperator}`;
    const annual = (annualValue?.wh ?? 0) * MILLI_WH_PER_WH;
    if (annualValue && annual >= SMALLEST_NAMED_MILLI_WH)
      this.#name(subject(), annual, `a year since ${annualValue.since}`, annualValue.sources);
    const cell = energy && largestCell(energy.values, ...cellsOf(stretch));
    if (!energy || cell === undefined) return;
    const start = metering === "quarter_hour" ? shift(month.start, cell) : (month.days[cell] as LocalDay).start;
    this.#name(subject(), energy.values[cell] as number, `at ${formatQuarterHour(start)}`, stretch.sourcesAt(cell));
  }

  /** `values` are those that stand in the span. */
  addSeries(
    key: Block["key"],
    blocks: readonly Layer[],
    span: Span,
    values = overlay(blocks, span.start, lengthOf(span)).values,
  ): void {
    const cell = largestCell(values, 0, values.length);
    if (cell === undefined) return;
    const start = (span.start + cell) as QuarterHour;
    const source = winningLayer(blocks, start)?.delivery;
    this.#name(describeSeries(key), values[cell] as number, `at ${formatQuarterHour(start)}`, source ? [source] : []);
  }

  /** Empty if no value stands out. */
  describe(): string {
    const named = this.values.map(({ description }) => description).join("; ");
    return named && ` The largest values are: ${named}. Correct or withdraw them.`;
  }

  #name(subject: string, milliWh: number, when: string, sources: readonly Delivery[]): void {
    const files = sources.map(({ file, sender, receivedAt }) => `${file} from ${sender}, received at ${receivedAt}`);
    const description = `${subject}, ${formatKwh(BigInt(milliWh))} kWh ${when} (${files.join(" and ")})`;
    this.add({ milliWh: Math.abs(milliWh), description });
  }
}

function largestCell(values: Float64Array, from: number, to: number): number | undefined {
  let largest = SMALLEST_NAMED_MILLI_WH;
  let found: number | undefined;
  for (let cell = from; cell < to; cell++) {
    const size = Math.abs(values[cell] as number);
    if (!(size > largest)) continue;
    largest = size;
    found = cell;
  }
  return found;
}
