import type { SharedKey } from "../market/records.ts";
import type { Finding } from "../metering/findings.ts";
import type { Span } from "../time/quarter-hour.ts";
import { type Level, levelOf } from "./level.ts";
import { signatureOf } from "./twins.ts";

/** One month of a series of Flemish rows, without its values. */
export interface SharedMonth {
  readonly key: SharedKey;
  readonly span: Span;
  readonly level: Level;
  /** Leaves out whose rows they are. */
  readonly signature: string;
}

export function sharedMonth(key: SharedKey, span: Span, values: Float64Array): SharedMonth {
  const level = levelOf({ step: "quarter_hour", values });
  const { signature } = signatureOf({ first: span.start, values }, level);
  return { key, span, level, signature: `${key.gridOperator}#${key.direction}#${signature}` };
}

export function holderOfRows({ supplier, balanceGroup }: SharedKey): string {
  return `${supplier} in ${balanceGroup}`;
}

/** `arrival` sorts the deliveries that the rows came in. */
export interface DeliveredMonth extends SharedMonth {
  readonly arrival: string;
}

/**
 * Rows that a later delivery repeats under other parties. Equal keys give two receivers the same rows too, but then
 * only one direction has twins: a run whose volumes balance can count them twice only in both.
 */
export function repeatedVolumes(months: readonly DeliveredMonth[]): Finding[] {
  const filled = months.filter(({ level }) => level.milliWh > 0);
  const repeats = [...Map.groupBy(filled, ({ signature }) => signature).values()].flatMap((alike) => {
    const first = alike.reduce((earliest, one) => (one.arrival < earliest.arrival ? one : earliest));
    return alike.filter(({ arrival }) => arrival !== first.arrival).map((repeat) => ({ ...repeat, first }));
  });
  const byGridAndMonth = Map.groupBy(repeats, ({ key, span }) => `${key.gridOperator}#${span.start}`);
  return [...byGridAndMonth.values()]
    .filter((group) => new Set(group.map(({ key }) => key.direction)).size > 1)
    .flat()
    .map(({ key, span, level, first }) => ({
      kind: "counted_twice",
      party: key.gridOperator,
      direction: key.direction,
      span,
      milliWh: BigInt(level.milliWh),
      detail: `the rows of ${holderOfRows(key)} repeat those delivered earlier for ${holderOfRows(first.key)}, and both count`,
    }));
}
