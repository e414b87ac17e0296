/** A party's energy per quarter-hour in milliWh, by the name that its column has before `_kwh`. */
export type Energies = (column: string) => Float64Array;

/** How statements, workbooks and the portal read and name a billed party's quarter-hours. */
export interface SeriesLayout {
  /** In the party's folder. It has `start` and `eur_per_mwh`, and any number of rows for a quarter-hour. */
  readonly report: string;
  /** The columns, with their signs, that add up to the energy for which the party is credited at a positive price. */
  readonly credited: Readonly<Record<string, 1 | -1>>;
  /** The column that states a row's amount. Without one, it is the credited energy at the row's price. */
  readonly amountColumn: string | undefined;
  /** The bars of the daily chart: what comes in above the line, and what leaves below it. */
  readonly flows: Readonly<Record<"above" | "below", readonly { readonly title: string; readonly column: string }[]>>;
  /** The workbook's daily columns, by their headings. */
  daily(energies: Energies): Record<string, Float64Array>;
  readonly words: Readonly<
    Record<"position" | "balance" | "balanceNote" | "credited" | "debited" | "price" | "costliest" | "amount", string>
  >;
}
