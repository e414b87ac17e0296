import type { MeteringPointRow } from "../market/master-data.ts";
import { supplierOf } from "../market/point-history.ts";
import type { Finding } from "../metering/findings.ts";
import { absolute, divideRounded, formatDecimal } from "../numbers/decimal.ts";
import { formatKwh } from "../numbers/energy.ts";
import { formatEur } from "../numbers/money.ts";
import { compareText, sortedBy } from "../ordering.ts";
import type { DataQuality, RunResult } from "../runs/results.ts";
import { centsAtMeanPrice } from "./prices.ts";

const WHOLE_MARKET = "";
const PERCENT_DECIMALS = 2;
const HUNDRED_PERCENT = 10_000n;

/** Energies are taken without their sign. Quarter-hours count once for each point. */
export interface Coverage {
  milliWh: number;
  filledMilliWh: number;
  quarterHours: number;
  missingQuarterHours: number;
}

interface Weight {
  count: number;
  milliWh?: bigint;
  cents?: bigint;
}

/** By party. It is plain data, which a step can hand on. */
export type TallySums = Map<string, { coverage: Coverage; weights: Map<string, Weight> }>;

export type StatedQuality = Required<Pick<RunResult, "dataQuality" | "dataQualityByParty">>;

export function noCoverage(): Coverage {
  return { milliWh: 0, filledMilliWh: 0, quarterHours: 0, missingQuarterHours: 0 };
}

export function partiesOfRow(row: MeteringPointRow): string[] {
  return [row.gridOperator, row.balanceGroup ?? "", supplierOf(row)];
}

/** Adds up what a run filled in and found, for the market and for each party. It knows no kind of finding by name. */
export class QualityTally {
  readonly sums: TallySums = new Map();

  addCoverage(parties: readonly string[], coverage: Coverage): void {
    this.#addCoverage(WHOLE_MARKET, coverage);
    for (const [index, party] of parties.entries())
      if (party !== WHOLE_MARKET && parties.indexOf(party) === index) this.#addCoverage(party, coverage);
  }

  /** It counts for its own party, and for `others` whose figures it bears on. */
  addFinding({ kind, party, milliWh, cents }: Finding, others: readonly string[] = []): void {
    const weight = { count: 1, milliWh: milliWh === undefined ? undefined : absolute(BigInt(milliWh)), cents };
    for (const id of new Set([WHOLE_MARKET, party, ...others])) this.#addWeight(id, kind, weight);
  }

  /** Lets a party see all that has been tallied so far. */
  assignTo(party: string): void {
    this.sums.set(party, structuredClone(this.#of(WHOLE_MARKET)));
  }

  merge(other: TallySums): void {
    for (const [party, { coverage, weights }] of other) {
      this.#addCoverage(party, coverage);
      for (const [kind, weight] of weights) this.#addWeight(party, kind, weight);
    }
  }

  /** With the period's `prices`, energy at stake is also given in money. */
  stated(prices?: Float64Array): StatedQuality {
    const qualityOf = (party: string): DataQuality => {
      const { coverage, weights } = this.#of(party);
      return { ...statedCoverage(coverage), findings: heaviestFirst(weights, prices) };
    };
    const parties = sortedBy(this.sums.keys(), (party) => party).filter((party) => party !== WHOLE_MARKET);
    return {
      dataQuality: qualityOf(WHOLE_MARKET),
      dataQualityByParty: parties.map((party) => ({ party, ...qualityOf(party) })),
    };
  }

  #addCoverage(party: string, added: Coverage): void {
    const { coverage } = this.#of(party);
    coverage.milliWh += added.milliWh;
    coverage.filledMilliWh += added.filledMilliWh;
    coverage.quarterHours += added.quarterHours;
    coverage.missingQuarterHours += added.missingQuarterHours;
  }

  #addWeight(party: string, kind: string, { count, milliWh, cents }: Weight): void {
    const { weights } = this.#of(party);
    const weight = weights.get(kind) ?? { count: 0 };
    weights.set(kind, weight);
    weight.count += count;
    if (milliWh !== undefined) weight.milliWh = (weight.milliWh ?? 0n) + milliWh;
    if (cents !== undefined) weight.cents = (weight.cents ?? 0n) + cents;
  }

  #of(party: string): NonNullable<ReturnType<TallySums["get"]>> {
    const known = this.sums.get(party);
    if (known) return known;
    const sums = { coverage: noCoverage(), weights: new Map<string, Weight>() };
    this.sums.set(party, sums);
    return sums;
  }
}

function statedCoverage(coverage: Coverage): Omit<DataQuality, "findings"> {
  const { milliWh, filledMilliWh, quarterHours, missingQuarterHours } = coverage;
  return {
    kwh: formatKwh(BigInt(milliWh)),
    filledKwh: formatKwh(BigInt(filledMilliWh)),
    filledPercent: percentOf(filledMilliWh, milliWh),
    missingPercent: percentOf(missingQuarterHours, quarterHours),
  };
}

/** A few gaps must not be rounded to none, nor the rest to all. */
function percentOf(part: number, whole: number): string {
  let hundredths = part === 0 ? 0n : divideRounded(BigInt(part) * HUNDRED_PERCENT, BigInt(whole));
  if (hundredths === 0n && part > 0) hundredths++;
  if (hundredths === HUNDRED_PERCENT && part < whole) hundredths--;
  return formatDecimal(hundredths, PERCENT_DECIMALS);
}

function heaviestFirst(weights: ReadonlyMap<string, Weight>, prices?: Float64Array): DataQuality["findings"] {
  const valued = [...weights].map(([kind, { count, milliWh, cents }]) => ({
    kind,
    count,
    milliWh,
    cents: cents ?? (prices && milliWh !== undefined ? centsAtMeanPrice(milliWh, prices) : undefined),
  }));
  const excess = (left = -1n, right = -1n): number => Number(right - left);
  return valued
    .sort(
      (left, right) =>
        excess(left.cents, right.cents) ||
        excess(left.milliWh, right.milliWh) ||
        right.count - left.count ||
        compareText(left.kind, right.kind),
    )
    .map(({ kind, count, milliWh, cents }) => ({
      kind,
      count,
      kwh: milliWh === undefined ? undefined : formatKwh(milliWh),
      eur: cents === undefined ? undefined : formatEur(cents),
    }));
}
