import { createHash, hash } from "node:crypto";
import { type AggregateKey, aggregateId } from "../clearing/aggregate-sums.ts";
import type { Direction } from "../market/master-data.ts";
import { parseDecimal } from "../numbers/decimal.ts";
import { addInto, assertExact, KWH_DECIMALS } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import { invariant } from "../refusal.ts";

/** A month of one aggregate. That of a whole balance group has no supplier, and a supplier's total has no group. */
export interface AggregateSeries {
  readonly key: AggregateKey;
  readonly milliWh: Float64Array;
}

export type Level = "balance-groups" | "suppliers" | "supplier-totals" | "interconnections";

const LEVEL_LETTERS: Readonly<Record<Level, string>> = {
  "balance-groups": "BG",
  suppliers: "SU",
  "supplier-totals": "ST",
  interconnections: "IC",
};
const METERING_POINT_LENGTH = 33;

/** The metering point under which an aggregate travels. It is the same in every run and month, and for every recipient. */
export function locationOf(level: Level, key: AggregateKey): string {
  const kind = `${LEVEL_LETTERS[level]}${key.direction.charAt(0)}`;
  return `${kind}${hash("sha256", aggregateId(key))}`.slice(0, METERING_POINT_LENGTH).toUpperCase();
}

/** Reads back a grid's published aggregates or interconnections, without the header. No id needs quotes in CSV. */
export async function readAggregateRows(
  level: "suppliers" | "interconnections",
  rows: AsyncIterable<readonly string[]>,
  starts: readonly string[],
): Promise<AggregateSeries[]> {
  const all: AggregateSeries[] = [];
  let offset = 0;
  let prefix = "";
  let milliWh = new Float64Array();
  for await (const page of rows) {
    for (const row of page) {
      if (offset === 0) {
        const cells = row.split(",").slice(0, -2);
        prefix = cells.join(",");
        milliWh = new Float64Array(starts.length);
        all.push({ key: keyOf(level, cells), milliWh });
      }
      const leading = `${prefix},${starts[offset]},`;
      const value = row.startsWith(leading) ? parseDecimal(row.slice(leading.length), KWH_DECIMALS) : undefined;
      if (value === undefined) invariant(false, `the published aggregate ${prefix} has no row for ${starts[offset]}`);
      milliWh[offset] = value;
      offset = (offset + 1) % starts.length;
    }
  }
  invariant(offset === 0, `the published aggregate ${prefix} ends before its month does`);
  return all;
}

function keyOf(level: Level, [gridOperator = "", first = "", ...rest]: readonly string[]): AggregateKey {
  const direction = rest.at(-1) as Direction;
  return level === "interconnections"
    ? { gridOperator, balanceGroup: "", supplier: "", direction, neighbourGrid: first }
    : { gridOperator, balanceGroup: first, supplier: rest[0] ?? "", direction, neighbourGrid: "" };
}

/** A series goes to the clearing agents and to the parties that it names. */
export function seriesByRecipient(
  series: readonly AggregateSeries[],
  clearingAgents: readonly string[],
): Map<string, AggregateSeries[]> {
  const recipientsOf = ({ key }: AggregateSeries): string[] =>
    [...clearingAgents, key.balanceGroup, key.supplier, key.neighbourGrid].filter(Boolean);
  const parties = sortedUnique(series.flatMap(recipientsOf));
  return new Map(parties.map((party) => [party, series.filter((one) => recipientsOf(one).includes(party))]));
}

export function digestOfSeries(series: readonly AggregateSeries[]): string {
  const digest = createHash("sha256");
  for (const { key, milliWh } of series) digest.update(aggregateId(key)).update(milliWh.join());
  return digest.digest("hex");
}

/** All that is sent of one grid. Only a supplier that is in several groups has totals. */
export function levelsOf(
  ofSuppliers: readonly AggregateSeries[],
  interconnections: readonly AggregateSeries[],
): [Level, readonly AggregateSeries[]][] {
  const inSeveralGroups = [...Map.groupBy(ofSuppliers, ({ key }) => key.supplier).values()].filter(
    (own) => new Set(own.map(({ key }) => key.balanceGroup)).size > 1,
  );
  return [
    ["balance-groups", summedOver("supplier", ofSuppliers)],
    ["suppliers", ofSuppliers],
    ["supplier-totals", summedOver("balanceGroup", inSeveralGroups.flat())],
    ["interconnections", interconnections],
  ];
}

/** The suppliers' aggregates are already rounded, so a larger aggregate is exactly their sum. */
function summedOver(party: "supplier" | "balanceGroup", ofSuppliers: readonly AggregateSeries[]): AggregateSeries[] {
  const groups = new Map<string, AggregateSeries>();
  for (const series of ofSuppliers) {
    const key = { ...series.key, [party]: "" };
    const sum = groups.get(aggregateId(key)) ?? { key, milliWh: new Float64Array(series.milliWh.length) };
    addInto(sum.milliWh, series.milliWh);
    groups.set(aggregateId(key), sum);
  }
  for (const [id, { milliWh }] of groups) assertExact(milliWh, `the aggregate ${id}`);
  return [...groups.values()];
}
