import type { LocalDate } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";

/*
 * What a published version states, as `result.json` stores it. Quantities are kWh and amounts EUR, as decimal text.
 * A positive amount is paid by the party. Invoices, statements and later runs read only this and the reports beside it.
 */

/** The dates of a version. A late publication has already moved them. */
export interface RunDates {
  readonly calculation: LocalDate;
  /** The last day on which an objection is taken. */
  readonly objectionsEnd: LocalDate;
  readonly clearing: LocalDate;
  readonly paymentDue: LocalDate;
}

/** One invoice line: the period's total, and what earlier runs have already billed of it. */
export interface SettlementLine {
  /** One of its process's lines. */
  readonly kind: string;
  readonly kwh: string;
  readonly eur: string;
  readonly previousKwh: string;
  readonly previousEur: string;
  /** Only fees have one rate. */
  readonly eurPerMwh?: string;
}

export interface PartyResult {
  readonly party: string;
  readonly lines: readonly SettlementLine[];
  /** How many of the party's metered quarter-hours had each quality, by the names of `Quality`. */
  readonly quality?: Readonly<Record<string, number>>;
  /** Of an issuer, whose payers pay its positive amount: its documents, and the contracts calculated and left out. */
  readonly drafts?: {
    readonly bills: number;
    readonly contracts: number;
    readonly leftOut: number;
    /** The sum of the bills in their payers' favour, as a positive amount. Absent if there is none. */
    readonly creditedEur?: string;
  };
}

/** The findings of one kind. */
export interface FindingWeight {
  readonly kind: string;
  readonly count: number;
  /** The energy at stake, without its sign. Absent where none of them states any. */
  readonly kwh?: string;
  /** An estimate, mostly that energy at the period's mean price. */
  readonly eur?: string;
}

/** How far the figures rest on delivered data, and what was found at odds. */
export interface DataQuality {
  /** The metered energy of all directions. */
  readonly kwh: string;
  /** The part of it that the run filled in. */
  readonly filledKwh: string;
  readonly filledPercent: string;
  /** Of the points' quarter-hours, those that nothing could fill. Their energy is unknown, and counts as zero. */
  readonly missingPercent: string;
  /** Heaviest first. */
  readonly findings: readonly FindingWeight[];
}

export interface PartyDataQuality extends DataQuality {
  readonly party: string;
}

export interface RunResult {
  readonly run: string;
  readonly process: string;
  readonly period: Period;
  readonly version: number;
  readonly timeZone: string;
  /** The cleared run whose totals are the `previous` figures. */
  readonly previousRun?: string;
  /** Those who are billed: balance groups in a clearing, suppliers in a reconciliation. */
  readonly parties: readonly PartyResult[];
  /** Everyone with a part in the run, who may therefore object to it. */
  readonly participants: readonly string[];
  /** What the reader of the reports must know, such as a waiver of missing data. */
  readonly notices: readonly string[];
  /** Those of the notices that bear on every party's figures. The others name a partner's files. */
  readonly noticesForAll: readonly string[];
  /** Versions of the first release have neither. */
  readonly dataQuality?: DataQuality;
  readonly dataQualityByParty?: readonly PartyDataQuality[];
}
