import type { LocalDate } from "../time/local-date.ts";
import type { MarketConfig } from "./config.ts";
import type { Direction, Flow, MembershipRow, MeteringPointRow, Party } from "./master-data.ts";
import type { PartyRowTerms } from "./parties.ts";
import type { BankAccount, Mandate, Payment } from "./payments.ts";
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
  /** Empty in the control area operator's total for the provider, and in the provider's own aggregates. */
  readonly meteringPoint: string;
  /** The provider's sum over the points that it reports singly, or over those without a reduced grid charge. */
  readonly aggregate?: "total" | "other_points";
}

/** Reactive energy, indexes, forecasts: in millionths of their unit. Counted on the receipt, never settled as a series. */
export interface OtherKey {
  readonly kind: "other";
  readonly id: string;
  /** What it is, for people: `reactive energy 1-1:5.29.0 (kvarh)`. */
  readonly label: string;
  /** Its values are indexes that the file also gives as readings. */
  readonly hasReadings?: true;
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

/** How an index was obtained. In this order, they are the codes 01 to 04 of an ebUtilities invoice. */
export const READING_METHODS = ["utility", "customer", "calculated", "derived"] as const;
export type ReadingMethod = (typeof READING_METHODS)[number];

/** R15 divides the same energy twice: into the distributor's time classes, and into the supplier's. */
export type RegisterGrid = "distributor" | "supplier";

/** What a reading says of one register of one meter. Indexes and the factor are exact decimals. */
export interface RegisterReading {
  /** Only in R15. */
  readonly grid?: RegisterGrid;
  /** The serial number. */
  readonly meter?: string;
  /** A time class such as `HP`, or an OBIS code. */
  readonly register: string;
  readonly previousIndex?: string;
  readonly index?: string;
  /** The kWh for one step of the index. Absent means 1. */
  readonly factor?: string;
  /** The size of the dial, before the decimal mark. */
  readonly digits?: number;
  readonly passedZero?: true;
  /** As metered. */
  readonly milliWh?: number;
  /** The two parts of the metered energy in a collective self-consumption: what stayed within it, and the rest. */
  readonly selfProducedMilliWh?: number;
  readonly suppliedMilliWh?: number;
}

/** How and why a meter was read. */
export interface ReadingCircumstances {
  /** R15's `Id_Releve`. */
  readonly readingId?: string;
  readonly method?: ReadingMethod;
  readonly previousMethod?: ReadingMethod;
  /** R15's `Nature_Consommation`. */
  readonly nature?: string;
  /** R15's `Motif_Releve`. */
  readonly reason?: string;
}

/** For one direction: a `Donnees_Releve` of an R15 flow, the energy of a reading period, or one index of a register. */
export interface MeterReading extends Created, ReadingCircumstances {
  readonly meteringPoint: string;
  readonly direction: Direction;
  readonly status: "initial" | "cancelled" | "rectified";
  /** Absent in a first reading, and in some rectifications. */
  readonly from?: LocalDate;
  readonly to: LocalDate;
  /** What the supplier is cleared on. Absent in a reading that has indexes only. */
  readonly milliWh?: number;
  /** What stayed within a collective self-consumption. With `milliWh`, it makes up the metered energy. */
  readonly selfProducedMilliWh?: number;
  readonly quality: Quality;
  readonly registers?: readonly RegisterReading[];
  /** It is one register's index at the start of `to`. The energy follows from the index before it, of whichever file. */
  readonly isLoneIndex?: true;
  /** It displaces no quarter-hours or days, whenever it arrives. MSCONS often gives indexes beside a load profile. */
  readonly yields?: true;
  readonly previousReadingId?: string;
  /** Whom the header of an R15 flow names. */
  readonly parties?: { readonly sender?: string; readonly addressee?: string };
  /** An R15 reading that did not come from the point's grid operator or the market's operator. It is never stored. */
  readonly isCopy?: true;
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
  | { readonly type: "bankStatement"; readonly statement: BankAccount }
  | { readonly type: "payment"; readonly payment: Payment }
  | { readonly type: "mandate"; readonly mandate: Mandate }
  /** An incoming Invoice or Cancellation, as its XML text. */
  | { readonly type: "invoice"; readonly xml: string };
