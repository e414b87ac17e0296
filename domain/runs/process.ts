import type { MarketConfig } from "../market/config.ts";
import type { Topic } from "../market/topics.ts";
import { invariant } from "../refusal.ts";
import type { LocalDate, Month } from "../time/local-date.ts";
import { addMonths, monthsThrough, quarterOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { isMonth, lastMonthOf, monthsOfPeriod } from "../time/period.ts";
import type { Calendar } from "./calendar.ts";
import type { Frozen } from "./run.ts";

/** The rules of a kind of run. Every part must be stated; `undefined` says that the process has none. */
export interface ProcessRules {
  readonly id: string;
  readonly title: string;
  /** As in `run reconciliation --phase 1`. The phases of a command share a state machine, which has its name. */
  readonly command: { readonly name: string; readonly phase?: string };
  /** A period's runs of one family follow each other, and each bills the difference to the one before. */
  readonly family: string;
  readonly period: "month" | "quarter";
  /** The process that opens the family, if that is another. */
  readonly predecessor: string | undefined;
  /**
   * A period has one run of it (`once`), one that closes the period for good (`final`), any number (`repeated`), or one
   * that gets a new version whenever new data changes it (`revised`).
   */
  readonly recurrence: "once" | "final" | "repeated" | "revised";
  /** Even its first run is dropped if it changes no amount. Otherwise only a repetition is. */
  readonly needsChange?: true;
  /** The dated data that its figures follow from. Master data and settings bear on every process. */
  readonly inputs: readonly Topic[];
  /** How many months before its period it may read too. */
  readonly monthsBefore?: number;
  readonly usesReadings: boolean;
  /** What stays as the family first published it. */
  readonly freezes: readonly Frozen[];
  /** Undefined if it is only ever started by hand. */
  readonly schedule: ProcessSchedule | undefined;
  /** Undefined if it ends once it is published, without objections, clearing or invoices. */
  readonly billing: BillingTerms | undefined;
}

export interface ProcessSchedule {
  dates(calendar: Calendar, period: Period): PlannedDates;
  /** What is due for each month of a longer period. */
  monthlyDeadlines?(calendar: Calendar, month: Month): Readonly<Record<string, LocalDate>>;
  /** The months for which the daily schedule starts it, as far as they have begun by `data.today`. */
  months(config: MarketConfig, data: MarketData): Month[];
  /** How many days before the calculation partners begin to get lists of what they still owe. */
  readonly reminderDays: number | undefined;
}

export interface PlannedDates {
  /** What is due before the calculation, such as `data_due`. */
  readonly deadlines?: Readonly<Record<string, LocalDate>>;
  readonly calculation: LocalDate;
  readonly objectionsEnd?: LocalDate;
  /** For a process that is `revised`, the last day on which the schedule takes in new data. */
  readonly revisedUntil?: LocalDate;
}

/** What the schedule knows of a market. */
export interface MarketData {
  readonly today: LocalDate;
  /** The months for which the market holds any of these, earliest first. Of members, the months in which some begin. */
  monthsWith(...topics: Topic[]): Month[];
  /** The earliest period for which a process has published a version. */
  firstPublished(process: string): Period | undefined;
}

export interface BillingTerms {
  /** Who is billed, such as `Balance group`. */
  readonly party: string;
  /** The parties issue the documents, to payers of their own. Otherwise the operator issues them to the parties. */
  readonly byIssuers?: boolean;
  /** By their kinds. */
  readonly lines: Readonly<Record<string, LineTerms>>;
  /** From each date to the next. `objections` serves a run that has no planned dates. */
  workingDays(config: MarketConfig): {
    readonly objections?: number;
    /** Takes the place of the market's `minimumObjectionDays`. */
    readonly leastObjections?: number;
    readonly clearing: number;
    readonly payment?: number;
  };
  /** For a term of payment that is not counted in working days. */
  paymentDue?(config: MarketConfig, issuedOn: LocalDate): LocalDate;
}

export interface LineTerms {
  /** On invoices and statements. */
  readonly title: string;
  /** Within a sentence of an explanation. */
  readonly name: string;
  /** In the product's own catalogue. It is also the account in the journal. */
  readonly productId: string;
  /** The heading of its energy in a table of parties. A fee has none. */
  readonly heading?: string;
}

export function lineTermsOf({ id, billing }: ProcessRules, kind: string): LineTerms {
  const terms = billing?.lines[kind];
  invariant(terms, `${id} must define its invoice line "${kind}"`);
  return terms;
}

/** The lines that bill energy, as opposed to fees. */
export function energyLinesOf({ billing }: ProcessRules): { kind: string; heading: string }[] {
  return Object.entries(billing?.lines ?? {}).flatMap(([kind, { heading }]) => (heading ? [{ kind, heading }] : []));
}

export function takesPeriod(process: ProcessRules, period: Period): boolean {
  return isMonth(period) === (process.period === "month");
}

/** The process's period that holds a month. */
export function periodHolding(process: ProcessRules, month: Month): Period {
  return process.period === "month" ? month : quarterOf(month);
}

/** The months whose data a run of the period reads. */
export function monthsBehind({ monthsBefore = 0 }: ProcessRules, period: Period): Month[] {
  return monthsThrough(addMonths(monthsOfPeriod(period)[0] as Month, -monthsBefore), lastMonthOf(period));
}
