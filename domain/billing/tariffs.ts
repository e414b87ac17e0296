import { compareDeliveries, type Delivered } from "../market/delivered.ts";
import type { Validity } from "../market/master-data.ts";
import { inOrderOfEffect, OPEN_END, type Period, timelineOf } from "../market/timeline.ts";
import { compareText } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { VatRate } from "./bill.ts";
import { describeWindow, type Window } from "./window.ts";

/* Figures are plain decimal text without trailing zeros, so that they never pass through a float. */

export const TARIFF_PRICE_DECIMALS = 6;
/** Of a band's bounds, a floor and a contract's quantity. */
export const QUANTITY_DECIMALS = 3;
export const VAT_DECIMALS = 2;

export const CHARGE_KINDS = ["energy", "time", "peak", "once", "percent"] as const;
export type ChargeKind = (typeof CHARGE_KINDS)[number];

export const BASES = ["metered", "shared", "residual"] as const;
export type Basis = (typeof BASES)[number];

export const PRORATIONS = ["days", "months", "begun", "cutoff"] as const;
export type Proration = (typeof PRORATIONS)[number];

/** In kWh, or for a peak in kW. */
export interface Band {
  readonly from: string;
  readonly to?: string;
}

export interface TariffRow extends Validity {
  readonly issuer: string;
  readonly tariff: string;
  readonly charge: string;
  readonly description: string;
  readonly kind: ChargeKind;
  /** In euros, or for `percent` in percent. */
  readonly price: string;
  readonly vatRate: VatRate;
  /** Absent means `metered`. */
  readonly basis?: Basis;
  readonly register?: string;
  readonly index?: "reference";
  readonly window?: Window;
  readonly band?: Band;
  /** Every `time` and `peak` row has it. */
  readonly per?: "month" | "year";
  /** Absent means `days`. */
  readonly proration?: Proration;
  readonly floorKw?: string;
  /** Absent means 1. */
  readonly averageMonths?: number;
  /** The charges that a `percent` row is taken of. */
  readonly of?: readonly string[];
  readonly productId?: string;
  /** In its file. */
  readonly line: number;
}

/** The rows of one tariff that stand, each with the days on which it does, in the order in which they are printed. */
export type Tariff = readonly Period<TariffRow>[];

/** `rows` are all that were delivered for one tariff. Its charges keep the order in which they were first given. */
export function tariffOf(rows: readonly Delivered<TariffRow>[]): Tariff {
  const ordered = rows.toSorted(
    (left, right) => compareDeliveries(left.delivery, right.delivery) || left.position - right.position,
  );
  return [...Map.groupBy(ordered, ({ content }) => content.charge).values()].flatMap(chargeOf);
}

/** The rows of a tariff or contract that stand on a day. */
export function rowsOn<Row>(periods: readonly Period<Row>[], date: LocalDate): Delivered<Row>[] {
  return periods.filter(({ from, to }) => from <= date && date < to).map(({ row }) => row);
}

export function needsPoint({ kind }: TariffRow): boolean {
  return kind === "energy" || kind === "peak";
}

/** What tells the rows of one charge apart that hold on the same day. */
export function partOf({ register, window, band }: TariffRow): string {
  const parts = [register && `register ${register}`, window && describeWindow(window), band && `from ${band.from}`];
  return parts.filter(Boolean).join(", ");
}

/** A delivery replaces the days that it gives with all its windows and bands, and whole the rows that start as its own. */
function chargeOf(rows: readonly Delivered<TariffRow>[]): Period<TariffRow>[] {
  let standing: Period<TariffRow>[] = [];
  for (const delivered of Map.groupBy(rows, ({ delivery }) => delivery.tag).values()) {
    const starts = new Set(delivered.map(({ content }) => content.validFrom));
    standing = standing.filter(({ row }) => !starts.has(row.content.validFrom));
    for (const { content } of inOrderOfEffect(delivered)) standing = standing.flatMap((one) => outside(one, content));
    const parts = Map.groupBy(delivered, ({ content }) => partOf(content));
    standing.push(...[...parts.values()].flatMap(timelineOf));
  }
  return standing.sort(
    (left, right) =>
      compareText(left.from, right.from) ||
      compareDeliveries(left.row.delivery, right.row.delivery) ||
      left.row.position - right.row.position,
  );
}

function outside(period: Period<TariffRow>, { validFrom, validTo = OPEN_END }: Validity): Period<TariffRow>[] {
  if (validFrom === validTo || validTo <= period.from || period.to <= validFrom) return [period];
  const pieces = [
    { ...period, to: validFrom },
    { ...period, from: validTo },
  ];
  return pieces.filter(({ from, to }) => from < to);
}
