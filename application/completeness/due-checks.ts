import { z } from "zod";
import { firstClearedMonth } from "../../domain/clearing/dates.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import { RESERVE } from "../../domain/messages/missing.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import { periodHolding } from "../../domain/runs/process.ts";
import {
  addMonths,
  daysBetween,
  type LocalDate,
  type Month,
  monthOf,
  parseMonth,
} from "../../domain/time/local-date.ts";
import { isMonth, monthsOfPeriod, type Period } from "../../domain/time/period.ts";
import { dataMarkOf, monthsWith } from "../../storage/changes.ts";
import type { SentAggregates } from "../../storage/sent-aggregates.ts";
import { processNamed } from "../processes/lookup.ts";
import { heldAggregates, outdatedAggregates, owedAggregates } from "../schedule/due-aggregates.ts";
import type { Schedule } from "../schedule/schedule.ts";
import type { Subject } from "./find-missing.ts";

/** A check of which data a month still lacks for one process. */
export const checkSchema = z.object({
  process: z.string(),
  month: z.custom<Month>((text) => typeof text === "string" && parseMonth(text)),
  /** Changes with the month's data and at each deadline. The check is repeated only when this changes. */
  mark: z.string(),
  /** Whether partners still get lists of missing data. Late reserve series are forwarded either way. */
  isListed: z.boolean(),
  /** Set where nothing is cleared, so that nobody is asked for schedules, prices or invoice data. */
  isMeteringOnly: z.boolean().optional(),
});
export type CompletenessCheck = z.output<typeof checkSchema>;

const RESERVE_LISTED_MONTHS = 2;

/** The checks that the calendar calls for today, whether or not they are up to date. */
export function openChecks(
  schedule: Schedule,
  sent: readonly SentAggregates[],
  hasReserveProviders: boolean,
): CompletenessCheck[] {
  const { config, today, changes } = schedule;
  const calendar = new Calendar(config);
  const listed = (subject: Subject): CompletenessCheck => {
    const passed = sendingDeadlines(calendar, subject).filter((date) => date <= today);
    return { ...subject, mark: `${dataMarkOf(changes, monthsBearingOn(subject))}#${passed.length}`, isListed: true };
  };
  const reserve = reserveMonths(schedule, hasReserveProviders).map((month): CompletenessCheck => {
    if (addMonths(month, RESERVE_LISTED_MONTHS) >= monthOf(today)) return listed({ process: RESERVE, month });
    const mark = changes
      .flatMap(({ scope, topic, mark }) => (scope === month && topic === "reserve" ? [mark] : []))
      .join();
    return { process: RESERVE, month, mark, isListed: false };
  });
  const ofRuns = awaitedRuns(schedule, calendar);
  const ofAggregates = awaitedAggregates(schedule, sent)
    .filter(({ process, month }) => !ofRuns.some((one) => one.process === process && one.month === month))
    .map((subject) => ({ ...listed(subject), isMeteringOnly: !config.scheduled.includes("clearing") }));
  return [...ofRuns.map(listed), ...ofAggregates, ...reserve];
}

export function hasDeadlineToday({ config, today }: Schedule, subject: Subject): boolean {
  return sendingDeadlines(new Calendar(config), subject).includes(today);
}

/** Who is late depends on the deadline: the provider has longer than the control area operator. */
export function deadlineOf(calendar: Calendar, subject: Subject, isProvider: boolean): LocalDate {
  const ofReserve = isProvider ? "provider_due" : "control_area_due";
  const deadlines = deadlinesOf(calendar, subject);
  return (subject.process === RESERVE ? deadlines[ofReserve] : (deadlines.file_due ?? deadlines.data_due)) as LocalDate;
}

export function deadlinesOf(calendar: Calendar, { process, month }: Subject): Readonly<Record<string, LocalDate>> {
  if (process === RESERVE) return calendar.reserveDeadlines(month);
  const rules = processNamed(process);
  const ofPeriod = calendar.planned(rules, periodHolding(rules, month))?.deadlines;
  return { ...ofPeriod, ...rules.schedule?.monthlyDeadlines?.(calendar, month) };
}

/** A quarter is checked month by month, without those before the market began. */
export function monthsToCheck(period: Period, { firstMonth }: MarketConfig): Month[] {
  return isMonth(period) ? [period] : monthsOfPeriod(period).filter((month) => month >= (firstMonth ?? ""));
}

/** Who owes data for a month of a quarter is told from the months around it. */
function monthsBearingOn({ process, month }: Subject): Month[] {
  const period = process === RESERVE ? month : periodHolding(processNamed(process), month);
  return isMonth(period) ? [month] : sortedUnique([addMonths(month, -1), ...monthsOfPeriod(period)]);
}

/** The deadlines at which sums are sent even if they are incomplete. */
function sendingDeadlines(calendar: Calendar, subject: Subject): LocalDate[] {
  const deadlines = deadlinesOf(calendar, subject);
  return ["interconnections_due", "control_area_due", "provider_due", "grid_operator_due"].flatMap(
    (event) => deadlines[event] ?? [],
  );
}

/** The runs whose missing data is listed: those whose calculation day is near, and blocked ones. */
function awaitedRuns({ config, today, runs, unstarted }: Schedule, calendar: Calendar): Subject[] {
  const ahead = unstarted.filter(({ process, period, date }) => {
    const { predecessor } = processNamed(process);
    const isNext =
      !predecessor || runs.some((run) => run.process === predecessor && run.period === period && run.cleared);
    return isNear(process, date, today) && isNext;
  });
  const blocked = runs.filter((run) => {
    const { schedule } = processNamed(run.process);
    if (!run.blocked || !schedule?.reminderDays) return false;
    const since = todayOf(run, new Date(run.blocked.since));
    return since < today || today < schedule.dates(calendar, run.period).calculation;
  });
  return [...ahead, ...blocked]
    .flatMap(({ process, period }) => monthsToCheck(period, config).map((month) => ({ process, month })))
    .filter(({ month }) => month < monthOf(today));
}

/** The same for the aggregates of the months for which no run is planned. */
function awaitedAggregates(schedule: Schedule, sent: readonly SentAggregates[]): Subject[] {
  const { today, planned, runs } = schedule;
  // Those that are yet to be calculated today may turn out to be held.
  const unsent = [...heldAggregates(schedule, sent), ...outdatedAggregates(schedule, sent, () => true)];
  return owedAggregates(schedule)
    .filter(({ process, month, calculation }) => {
      const isSame = (one: { process: string; period: string }): boolean =>
        one.process === process && one.period === month;
      if (planned.some(isSame) || runs.some((run) => isSame(run) && run.versions.length > 0)) return false;
      const isUnsent = unsent.some((one) => one.process === process && one.month === month);
      return isUnsent || (isNear(process, calculation, today) && month < monthOf(today));
    })
    .map(({ process, month }) => ({ process, month }));
}

function isNear(process: string, calculation: LocalDate, today: LocalDate): boolean {
  return today < calculation && daysBetween(today, calculation) <= (processNamed(process).schedule?.reminderDays ?? 0);
}

/** The past months that have reserve series, and the most recent ones for which providers owe them. */
function reserveMonths({ config, changes, today, data }: Schedule, hasProviders: boolean): Month[] {
  const delivered = monthsWith(changes, "reserve");
  const [begun] = sortedUnique([...delivered, firstClearedMonth(config, data) ?? []].flat());
  const latest = Array.from({ length: RESERVE_LISTED_MONTHS }, (_, index) => addMonths(monthOf(today), -1 - index));
  const owed = hasProviders && begun ? latest.filter((month) => month >= begun) : [];
  return sortedUnique([...delivered, ...owed]).filter((month) => month < monthOf(today));
}
