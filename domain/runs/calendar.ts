import type { MarketConfig } from "../market/config.ts";
import type { LocalDate, Month } from "../time/local-date.ts";
import { addMonths, laterOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { isMonth, monthsOfPeriod } from "../time/period.ts";
import { WorkingDays } from "../time/working-days.ts";
import type { PlannedDates, ProcessRules } from "./process.ts";
import { takesPeriod } from "./process.ts";
import type { RunDates } from "./results.ts";

export interface CalendarEvent {
  /** A process, or `reserve`. */
  readonly process: string;
  readonly period: Period;
  readonly event: string;
  readonly date: LocalDate;
}

/** The dates of a market's runs. */
export class Calendar {
  readonly workingDays: WorkingDays;
  readonly offsets: MarketConfig["calendar"];
  readonly #config: MarketConfig;

  constructor(config: MarketConfig) {
    this.workingDays = WorkingDays.of(config.holidays);
    this.offsets = config.calendar;
    this.#config = config;
  }

  /** The planned dates of those processes that take the period, what is due for each of its months, and a month's reserve deadlines. */
  events(processes: readonly ProcessRules[], period: Period): CalendarEvent[] {
    const eventsOf = (process: string, dates: Readonly<Record<string, LocalDate>>, of = period): CalendarEvent[] =>
      Object.entries(dates).map(([event, date]) => ({ process, period: of, event, date }));
    return [
      ...(isMonth(period) ? eventsOf("reserve", this.reserveDeadlines(period)) : []),
      ...processes.flatMap(({ id, schedule }) =>
        monthsOfPeriod(period).flatMap((month) => eventsOf(id, schedule?.monthlyDeadlines?.(this, month) ?? {}, month)),
      ),
      ...processes.flatMap((one) =>
        takesPeriod(one, period) ? eventsOf(one.id, this.#datesByEvent(one, period)) : [],
      ),
    ];
  }

  reserveDeadlines(month: Month): Record<"control_area_due" | "provider_due" | "grid_operator_due", LocalDate> {
    const { controlAreaDue, providerDue, gridOperatorDue } = this.offsets.reserve;
    return {
      control_area_due: this.workingDayAfter(month, controlAreaDue),
      provider_due: this.workingDayAfter(month, providerDue),
      grid_operator_due: this.workingDayAfter(month, gridOperatorDue),
    };
  }

  /** Undefined for a process that is only ever started by hand. */
  planned({ schedule }: ProcessRules, period: Period): PlannedDates | undefined {
    return schedule?.dates(this, period);
  }

  /** The dates of a version that is published on `today`. If that is late, the window and all after it move. */
  published(process: ProcessRules, period: Period, today: LocalDate): RunDates {
    if (!process.billing) return { calculation: today, objectionsEnd: today, clearing: today, paymentDue: today };
    const { objections = 0, leastObjections, clearing: daysToClearing } = process.billing.workingDays(this.#config);
    const planned = this.planned(process, period);
    const isOnTime = planned !== undefined && today <= planned.calculation;
    const windowDays = Math.max(
      leastObjections ?? this.offsets.minimumObjectionDays,
      planned?.objectionsEnd ? 0 : objections,
    );
    const earliestEnd = isOnTime ? today : this.workingDays.add(today, windowDays);
    const objectionsEnd = laterOf(planned?.objectionsEnd ?? planned?.calculation ?? today, earliestEnd);
    const clearing = this.workingDays.add(objectionsEnd, daysToClearing);
    return { calculation: today, objectionsEnd, clearing, paymentDue: this.paymentDue(process, clearing) };
  }

  /** An invoice that is issued late leaves as many days to pay as one issued on the clearing date. */
  paymentDue({ billing }: ProcessRules, issuedOn: LocalDate): LocalDate {
    if (billing?.paymentDue) return billing.paymentDue(this.#config, issuedOn);
    return this.workingDays.add(issuedOn, billing?.workingDays(this.#config).payment ?? 0);
  }

  /** A working day of the month that follows `month`, counted from 1. */
  workingDayAfter(month: Month, position: number): LocalDate {
    return this.workingDays.nthOf(addMonths(month, 1), position);
  }

  /** That day of the month, or the next working day. */
  dayOf(month: Month, day: number): LocalDate {
    return this.workingDays.onOrAfter(`${month}-${String(day).padStart(2, "0")}` as LocalDate);
  }

  #datesByEvent(process: ProcessRules, period: Period): Record<string, LocalDate> {
    const planned = this.planned(process, period);
    if (!planned) return {};
    const { deadlines, calculation } = planned;
    if (!process.billing) return { ...deadlines, calculation };
    const { objectionsEnd, clearing, paymentDue } = this.published(process, period, calculation);
    return { ...deadlines, calculation, objections_end: objectionsEnd, clearing, payment_due: paymentDue };
  }
}
