import type { LocalDate } from "../time/local-date.ts";

/*
 * The content of one document, as a published version stores it. Figures are decimal text, exactly as they are
 * printed. Amounts are EUR, and the payer pays a positive one, on a self-billed document too. Periods exclude their end.
 */

export interface Days {
  readonly from: LocalDate;
  readonly to: LocalDate;
}

/** A percentage without trailing zeros (`20`, `5.5`, `0`), or `n` for not taxable. */
export type VatRate = string;

export interface NetAtRate {
  readonly vatRate: VatRate;
  readonly net: string;
}

/** The time for which a `time` or `peak` line charges. */
export interface TimeShare {
  /** Days or months, with up to six decimals. */
  readonly share: string;
  readonly unit: "day" | "month";
  /** What the price is for. The divisor is 365 or 365 / 12 for days, and 12 or 1 for months. */
  readonly per: "year" | "month";
}

/** `net` = `quantity` x `price` x share / divisor, rounded once. The divisor of a `percent` line is 100. */
export interface BillLine extends Days {
  readonly tariff: string;
  readonly charge: string;
  readonly description: string;
  readonly productId?: string;
  readonly kind: "energy" | "time" | "peak" | "once" | "percent";
  /** Up to three decimals: kWh for `energy`, kW for `peak`, EUR for `percent`, otherwise pieces. */
  readonly quantity: string;
  /** EUR for each unit, or the percentage. Up to six decimals, but the average of an indexed line can need more. */
  readonly price: string;
  /** The price follows the reference price, and this is its average. */
  readonly isAveragePrice?: boolean;
  readonly time?: TimeShare;
  readonly net: string;
  readonly vatRate: VatRate;
  /** Some of its energy was not measured, but filled in or taken from an annual value. */
  readonly isEstimated?: boolean;
  /** What tells the lines of one charge apart, in the tariff's own notation. */
  readonly basis?: "shared" | "residual";
  readonly register?: string;
  readonly window?: { readonly months?: string; readonly weekdays?: string; readonly hours?: string };
  readonly band?: { readonly from: string; readonly to?: string };
}

/** Two consecutive readings of one register, each taken at the start of its date. They may reach beyond the period. */
export interface MeterPosition extends Days {
  readonly meter: string;
  readonly register: string;
  readonly valueFrom: string;
  readonly valueTo: string;
  /** The spec's codes: 01 read by the grid operator, 02 by the customer, 03 calculated, 04 derived from earlier ones. */
  readonly methodFrom?: string;
  readonly methodTo?: string;
  readonly factor: string;
  /** (`valueTo` - `valueFrom`) x `factor`. */
  readonly kwh: string;
}

export interface Use extends Days {
  readonly kwh: string;
  /** The part of it that was given or received in communities. Absent for a point that is in none. */
  readonly sharedKwh?: string;
  /** It was not measured for these days, but estimated or spread over them from a longer reading. */
  readonly isEstimated?: boolean;
}

/** The spec's reasons 01, 03, 04 and 09. A `reversal` credits a contract that no longer has a day in the cycle. */
export type BillingReason = "periodic" | "final" | "recalculation" | "reversal";

/** What one earlier document has billed for the same contract and cycle, at one rate. */
export interface BilledBefore extends NetAtRate {
  readonly run: string;
}

/** What an instalment's invoice has claimed, with the VAT that it stated. */
export interface InvoicedInstalment extends NetAtRate {
  readonly number: string;
  /** Its date in the plan. */
  readonly due: LocalDate;
  readonly vat: string;
}

/** One contract's part of a document. Its days are the billing period; for a reversal, the one that was billed. */
export interface BilledContract extends Days {
  readonly contract: string;
  readonly point?: { readonly id: string; readonly direction: string; readonly profile?: string };
  /** The calendar month, quarter or year: `2024-10`, `2024-Q4`, `2024`. */
  readonly cycle: string;
  readonly reason: BillingReason;
  /** The whole period's calculation. */
  readonly lines: readonly BillLine[];
  /** To be taken off the lines. */
  readonly billedBefore: readonly BilledBefore[];
  /** The cycle's instalments that no standing bill has taken off. One that was, and is now cancelled, is reversed. */
  readonly setOff?: readonly InvoicedInstalment[];
  readonly meters: readonly MeterPosition[];
  /** For a chart: by day for a period of up to 31 days, otherwise by month. Empty without a point. */
  readonly use: readonly Use[];
  /** The use of periods that were billed earlier, oldest first. */
  readonly history: readonly Use[];
}

/** What tells the documents of a run apart. */
export interface BillKey {
  readonly issuer: string;
  readonly payer: string;
  /** The issuer writes it in the name of the payer, who is the seller. */
  readonly selfBilled: boolean;
}

export interface Bill extends BillKey {
  readonly run: string;
  /** A contract that was billed before is here only if its amounts have changed. */
  readonly contracts: readonly BilledContract[];
  /** By rate: all lines less all that was billed before, and the VAT on that. */
  readonly totals: readonly (NetAtRate & { readonly vat: string })[];
  readonly net: string;
  readonly vat: string;
  /** Before the instalments are set off. */
  readonly gross: string;
}
