import type { Flow } from "../market/master-data.ts";
import { parseBigDecimal } from "../numbers/decimal.ts";
import { invariant } from "../refusal.ts";

export const FACTOR_DECIMALS = 6;

/** MilliWh per quarter-hour of the run: `consumption` is BR4, `generation` BR3. */
export type Volumes = Readonly<Record<Flow, Float64Array>>;

/** The volumes of one DCP type. Each type must balance by itself, and has its own price. */
export class Pool {
  readonly dcpType: string;
  /** On the reference price, in millionths. */
  readonly factor: bigint;
  readonly total: Volumes;
  /** How many rows each quarter-hour has, since each may have been rounded. */
  readonly rows: Uint32Array;
  readonly bySupplier = new Map<string, Volumes>();

  constructor(dcpType: string, factorText: string, length: number) {
    const factor = parseBigDecimal(factorText, FACTOR_DECIMALS);
    invariant(factor !== undefined, `the factor of DCP type ${dcpType} is not a decimal`);
    this.dcpType = dcpType;
    this.factor = factor;
    this.total = emptyVolumes(length);
    this.rows = new Uint32Array(length);
  }

  /** `milliWh` begins `first` quarter-hours into the run. NaN is no row. */
  add(supplier: string, direction: Flow, first: number, milliWh: Float64Array): void {
    const volumes = this.bySupplier.get(supplier) ?? emptyVolumes(this.rows.length);
    this.bySupplier.set(supplier, volumes);
    const own = volumes[direction];
    const total = this.total[direction];
    const law = `a shared volume of ${supplier} is negative or not in whole milliWh`;
    for (let index = 0; index < milliWh.length; index++) {
      const value = milliWh[index] as number;
      if (Number.isNaN(value)) continue;
      invariant(Number.isInteger(value) && value >= 0, law);
      const offset = first + index;
      own[offset] = (own[offset] as number) + value;
      total[offset] = (total[offset] as number) + value;
      this.rows[offset] = (this.rows[offset] as number) + 1;
    }
  }
}

export function emptyVolumes(length: number): Volumes {
  return { consumption: new Float64Array(length), generation: new Float64Array(length) };
}

export function hasVolume(volumes: Volumes, offset: number): boolean {
  return volumes.consumption[offset] !== 0 || volumes.generation[offset] !== 0;
}
