import type { LocalDate } from "../time/local-date.ts";
import type { MarketConfig } from "./config.ts";
import type { Direction, Flow, MembershipRow, MeteringPointRow, Party } from "./master-data.ts";
import type { PartyRowTerms } from "./parties.ts";
import type { SettingsTerms } from "./settings.ts";

/** Stored with each value, so the numbers never change. Higher is less trustworthy. */
export const Quality = {
  measured: 0,
  /** Replaced or calculated by the sender. */
  substitute: 1,
  /** Provisional, estimated or forecast by the sender. */
  estimated: 2,
  /** The rest are the product's own gap filling. */
  interpolated: 3,
  weekEarlier: 4,
  fromProfile: 5,
  missing: 6,
} as const;
export type Quality = (typeof Quality)[keyof typeof Quality];

/** Active energy, in milliWh. */
export interface EnergyKey {
  readonly kind: "energy";
  /** Empty only if the file names none: `inspect` shows such a series, ingestion refuses it. */
  readonly meteringPoint: string;
  readonly direction: Direction;
}

/** A community result that the grid operator calculated, in milliWh. */
export interface CommunityKey {
  readonly kind: "community";
  readonly meteringPoint: string;
  /** The member's own direction, whatever the OBIS code says. */
  readonly direction: Flow;
  /** `participating` is G.01T, `offered` G.02, `covered` G.03, `renewable` G.03R, `surplus` P.01T or P.01. */
  readonly measure: "participating" | "offered" | "covered" | "renewable" | "surplus";
  /** Empty if the file names none. */
  readonly community: string;
}

/** One side of a trade, in milliWh. */
export interface ScheduleKey {
  readonly kind: "schedule";
  readonly balanceGroup: string;
  /** For an external trade, the other area. */
  readonly counterparty: string;
  readonly direction: "purchase" | "sale";
}

/** In millionths of a euro per MWh. A longer interval repeats its price. Day-ahead prices are `reference`. */
export interface PriceKey {
  readonly kind: "price";
  readonly price: "imbalance" | "reference";
}

/** A dated load profile, in 10^-12 kWh for 1,000 kWh a year. */
export interface ProfileKey {
  readonly kind: "profile";
  readonly profile: string;
}

/** Flemish aggregation rows, in milliWh, each placed as if its timestamp were the interval's start. */
export interface SharedKey {
  readonly kind: "shared";
  readonly gridOperator: string;
  readonly balanceGroup: string;
  readonly supplier: string;
  /** BR4 is `consumption`, BR3 `generation`. */
  readonly direction: Flow;
  readonly meterType: string;
  readonly dcpType: string;
}

/** Activated balancing reserve, in milliWh. */
export interface ReserveKey {
  readonly kind: "reserve";
  readonly provider: string;
  readonly product: "secondary" | "tertiary";
  readonly direction: "up" | "down";
  /** Empty in the control area operator's total for the provider. */
  readonly meteringPoint: string;
}

/** Reactive energy, register readings, forecasts: in millionths of their unit. Counted on the receipt, never settled. */
export interface OtherKey {
  readonly kind: "other";
  readonly id: string;
  /** What it is, for people: `reactive energy 1-1:5.29.0 (kvarh)`. */
  readonly label: string;
}

export type SeriesKey =
  EnergyKey | CommunityKey | ScheduleKey | PriceKey | ProfileKey | SharedKey | ReserveKey | OtherKey;

/** When a document was created, in epoch milliseconds. */
export interface Created {
  /** It orders the documents of one sender. */
  readonly createdAt?: number;
  /** What the document says, if that lies after its receipt and does not count. It is never stored. */
  readonly statedCreatedAt?: number;
}

/** What a document says of its own place in time. */
export interface DocumentStamp extends Created {
  /** With `version`, for schedules: a higher version replaces the whole document of that id. */
  readonly id?: string;
  readonly version?: number;
  /** For prices of a second or further auction, which displace no others. Absent for the first. */
  readonly auction?: number;
}

/** One `Donnees_Releve` of an R15 flow, for one direction. */
export interface MeterReading extends Created {
  readonly meteringPoint: string;
  readonly direction: Direction;
  readonly status: "initial" | "cancelled" | "rectified";
  readonly readingId?: string;
  /** Absent in a first reading, and in some rectifications. */
  readonly from?: LocalDate;
  readonly to: LocalDate;
  /** What the supplier is cleared on. Absent in a reading that has indexes only. */
  readonly milliWh?: number;
  readonly quality: Quality;
}

export const SEASONS = ["winter", "summer", "transition"] as const;
export const DAY_TYPES = ["workday", "saturday", "sunday"] as const;

/** A whole typical-day table: for each season and day type, 96 mean powers in millionths of a watt. */
export interface TypicalDays {
  readonly profile: string;
  readonly microWatts: Record<(typeof SEASONS)[number], Record<(typeof DAY_TYPES)[number], readonly number[]>>;
}

/** Where an R15 archive stands in its sender's numbering. */
export interface FlowSequence {
  readonly sender: string;
  readonly receiver: string;
  readonly contract: string;
  readonly region?: string;
  readonly number: number;
  /** `YYYYMMDDhhmmss`, from the archive's name. */
  readonly stamp: string;
}

/** Everything in a file that is not a series. */
export type MarketRecord =
  | { readonly type: "config"; readonly config: MarketConfig; readonly terms?: SettingsTerms }
  | { readonly type: "party"; readonly party: Party; readonly terms?: PartyRowTerms }
  | { readonly type: "meteringPoint"; readonly row: MeteringPointRow }
  | { readonly type: "membership"; readonly row: MembershipRow }
  | { readonly type: "reading"; readonly reading: MeterReading }
  | { readonly type: "typicalDays"; readonly table: TypicalDays }
  | { readonly type: "flowSequence"; readonly sequence: FlowSequence }
  /** An incoming Invoice or Cancellation, as its XML text. */
  | { readonly type: "invoice"; readonly xml: string };
