import type { Quality } from "../../market/records.ts";
import type { Unit } from "./codes.ts";
import type { Product } from "./products.ts";

/** What the DTM segments above the values say, in milliseconds. NaN is not given. */
export interface Period {
  start: number;
  end: number;
  step: number;
}

/** Values as columns, which spares an object for each. */
export class Values {
  /** Epoch milliseconds, NaN until known. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** NaN is a value that holds its place but must not be used. */
  readonly amounts: number[] = [];
  readonly qualities: Quality[] = [];
  /** Of each QTY segment. */
  readonly positions: number[] = [];

  get count(): number {
    return this.amounts.length;
  }

  add(start: number, end: number, amount: number, quality: Quality, position: number): void {
    this.starts.push(start);
    this.ends.push(end);
    this.amounts.push(amount);
    this.qualities.push(quality);
    this.positions.push(position);
  }

  /** Adds value `from` of `source` to value `index`. The sum is as trustworthy as its weakest part. */
  increase(index: number, source: Values, from: number): void {
    this.amounts[index] = (this.amounts[index] as number) + (source.amounts[from] as number);
    this.qualities[index] = Math.max(this.qualities[index] as Quality, source.qualities[from] as Quality) as Quality;
  }
}

/** Consecutive values of one line that measure the same thing. */
export interface Channel {
  readonly product: Product;
  readonly unit: Unit;
  readonly period: Readonly<Period>;
  /** How many values of its line came before it. */
  readonly offset: number;
  readonly values: Values;
}

/** One LOC with its channels. */
export interface Location {
  readonly id: string;
  readonly isMeteringPoint: boolean;
  readonly period: Period;
  readonly channels: Channel[];
  valueCount: number;
  /** The meter's number, which tells the readings of an old and a new meter apart. */
  meter?: string;
  /** Its DTM+9, which dates readings that have no date of their own. */
  readAt?: number;
  /** Its own DTM+293. */
  version?: number;
}
