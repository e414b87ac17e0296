import type { Direction, MeteringPointRow } from "../market/master-data.ts";
import type { Finding } from "../metering/findings.ts";
import { sortedBy } from "../ordering.ts";
import type { Span } from "../time/quarter-hour.ts";
import type { Level, MonthValues } from "./level.ts";

const VALUES_HASHED = 64;
/** Steady loads and street lights are alike without being the same. */
const FEWEST_CHANGES = 16;

/** The same for series with the same values at the same times. Besides the total it looks only at the first values. */
export function signatureOf(
  { first, values }: Pick<MonthValues, "first" | "values">,
  { milliWh }: Level,
): { signature: string; changes: number } {
  let hash = 0;
  let hashed = 0;
  let changes = 0;
  let last = 0;
  for (let index = 0; index < values.length && hashed < VALUES_HASHED; index++) {
    const value = values[index] as number;
    if (!value) continue;
    hash = (Math.imul(hash, 1_000_003) + Math.imul(first + index, 31) + (value | 0)) | 0;
    hashed++;
    if (value !== last) changes++;
    last = value;
  }
  return { signature: `${milliWh}#${hash}`, changes };
}

/** Undefined if another meter may honestly have the same values, as the two ends of an interconnection do. */
export function meterSignature(series: MonthValues, level: Level, direction: Direction): string | undefined {
  if (direction === "import" || direction === "export") return undefined;
  const { signature, changes } = signatureOf(series, level);
  return changes >= FEWEST_CHANGES ? signature : undefined;
}

export interface SignedSeries {
  readonly signature: string;
  readonly row: MeteringPointRow;
  readonly span: Span;
  readonly milliWh: number;
}

/** Of series that are the same, all but the first. One of another grid is not named. */
export function twinFindings(all: readonly SignedSeries[]): Finding[] {
  const ordered = sortedBy(all, ({ row }) => `${row.meteringPoint}#${row.direction}`);
  return [...Map.groupBy(ordered, ({ signature }) => signature).values()].flatMap(([first, ...twins]) =>
    twins.map(({ row: { gridOperator: party, meteringPoint, direction }, span, milliWh }): Finding => {
      const { row } = first as SignedSeries;
      const other = row.gridOperator === party ? `${row.meteringPoint} ${row.direction}` : "a point in another grid";
      const detail = `the values are those of ${other}, and both count`;
      return { kind: "counted_twice", party, meteringPoint, direction, span, milliWh: BigInt(milliWh), detail };
    }),
  );
}
