import type { MarketConfig } from "../market/config.ts";
import type { Direction, Flow, SharingMethod } from "../market/master-data.ts";
import type { Quality } from "../market/records.ts";
import type { AnnualValue } from "../metering/annual-value.ts";
import type { LocalDate } from "../time/local-date.ts";

/* The small parts of an explanation. All are plain JSON, with kWh, EUR and percentages as decimal text. */

export interface SourceFile {
  readonly file: string;
  readonly sender: string;
  readonly receivedAt: string;
}

export interface Interval {
  /** UTC, as in the reports. It can be given as `at`. */
  readonly start: string;
  /** The same instant with the market's offset. */
  readonly localStart: string;
}

/** The largest parts of a figure, largest first, and the sum of all others. */
export interface Listing<Part> {
  readonly largest: readonly Part[];
  readonly rest: { readonly count: number; readonly kwh: string; readonly eur?: string; readonly percent?: string };
}

export interface QuarterHourFigure extends Interval {
  readonly kwh: string;
  readonly eurPerMwh?: string;
  readonly eur?: string;
  /** Of the whole amount, or of the whole energy where nothing is billed. Absent if that is zero. */
  readonly percent?: string;
}

export interface Price {
  readonly eurPerMwh: string;
  readonly sources: readonly SourceFile[];
}

export type Rule = "measured" | "split-interval" | "daily" | "annual-value" | "reading" | "gap";

/** How a metering point's energy in a quarter-hour came about. */
export interface Origin {
  readonly rule: Rule;
  /** The rule with its figures, for people. */
  readonly description: string;
  readonly quality: keyof typeof Quality;
  readonly profile?: string;
  /** The day's energy that the profile spread. */
  readonly dayKwh?: string;
  readonly annualValue?: { readonly kwh: string; readonly since: LocalDate; readonly origin: AnnualValue["origin"] };
  /** `to` is excluded. */
  readonly reading?: { readonly from: LocalDate; readonly to: LocalDate; readonly kwh: string };
  readonly variant?: MarketConfig["clearing"]["secondClearingVariant"];
  /** The files that gave the energy. */
  readonly sources: readonly SourceFile[];
  readonly masterData: SourceFile;
}

/** What an Austrian community took off a point's energy. */
export interface Netted {
  /** Empty if the grid operator's file names none. */
  readonly community: string;
  readonly method: SharingMethod | "delivered";
  readonly kwh: string;
  /** Of the delivered result, or of the membership. */
  readonly sources: readonly SourceFile[];
}

export interface PointFigure {
  readonly meteringPoint: string;
  /** What counts: `grossKwh` less all that is `netted`. */
  readonly kwh: string;
  readonly grossKwh: string;
  readonly netted: readonly Netted[];
  readonly origin: Origin;
}

export interface MemberFigure {
  readonly community: string;
  readonly meteringPoint: string;
  readonly direction: Flow;
  /** What it received or gave. */
  readonly kwh: string;
  readonly grossKwh: string;
  /** `terms` and `origin` are given for a quarter-hour only. */
  readonly terms?: {
    readonly method: SharingMethod;
    readonly keyPercent?: string;
    readonly participationPercent?: string;
    readonly participatingKwh: string;
    readonly offeredKwh: string;
    /** Whether `kwh` is the grid operator's own result. */
    readonly isDelivered: boolean;
    /** Of the membership, and of a delivered result. */
    readonly sources: readonly SourceFile[];
  };
  readonly origin?: Origin;
}

/** What a cause or a point changed. Energy is generation less consumption; the party pays a positive amount. */
export interface Effect {
  readonly kwh: string;
  /** Absent for a party that is not billed. */
  readonly eur?: string;
}

export type CauseKind =
  | "delivery"
  | "withdrawal"
  | "readings"
  | "rules"
  | "sharing"
  | "superseded"
  | "residual"
  | "schedules"
  | "prices"
  | "scaling"
  | "documents"
  | "fees";

export interface Cause extends Effect {
  readonly kind: CauseKind;
  /** For people. */
  readonly description: string;
  readonly sources: readonly SourceFile[];
}

export interface PointChange extends Effect {
  readonly meteringPoint: string;
  readonly direction: Direction;
  /** What counted for the party in each run. */
  readonly previousKwh: string;
  readonly currentKwh: string;
  readonly causes: readonly Cause[];
}
