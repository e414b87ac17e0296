import { z } from "zod";
import { Calendar } from "../../domain/calendar/calendar.ts";
import { CHECKED_PROCESSES, type CheckedProcess } from "../../domain/messages/missing.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import {
  addMonths,
  daysBetween,
  type LocalDate,
  type Month,
  monthOf,
  parseMonth,
} from "../../domain/time/local-date.ts";
import { dataMarkOf, monthsWith } from "../../storage/changes.ts";
import type { Schedule } from "../schedule/schedule.ts";
import type { Subject } from "./find-missing.ts";

/** A look at what a month still lacks for one process, and what follows from it. */
export const checkSchema = z.object({
  process: z.enum(CHECKED_PROCESSES),
  month: z.custom<Month>((text) => typeof text === "string" && parseMonth(text)),
  /** It changes with the month's data and at each deadline. While it stays, the check is not made again. */
  mark: z.string(),
  /** Whether partners are still reminded. Late reserve series are sent on even when they no longer are. */
  isListed: z.boolean(),
});
export type CompletenessCheck = z.output<typeof checkSchema>;

/** How long before the second clearing its lists begin. */
const SECOND_CLEARING_NOTICE_DAYS = 21;
const RESERVE_LISTED_MONTHS = 2;

/** The deadlines at which something goes out whether or not it is complete. */
const SENDING_EVENTS: Readonly<Record<CheckedProcess, readonly string[]>> = {
  "first-clearing": ["interconnections_due"],
  "second-clearing": [],
  reserve: ["control_area_due", "grid_operator_due"],
};

/** The checks that the calendar calls for today, whether or not they are up to date. */
export function openChecks(schedule: Schedule, hasReserveProviders: boolean): CompletenessCheck[] {
  const { config, today, changes } = schedule;
  const calendar = new Calendar(config);
  const listed = (subject: Subject): CompletenessCheck => {
    const { process, month } = subject;
    const passed = SENDING_EVENTS[process].filter((event) => (calendar.dateOf(process, month, event) ?? "") <= today);
    return { ...subject, mark: `${dataMarkOf(changes, [month])}#${passed.length}`, isListed: true };
  };
  const reserve = reserveMonths(schedule, hasReserveProviders).map((month): CompletenessCheck => {
    if (addMonths(month, RESERVE_LISTED_MONTHS) >= monthOf(today)) return listed({ process: "reserve", month });
    const mark = changes
      .flatMap(({ scope, topic, mark }) => (scope === month && topic === "reserve" ? [mark] : []))
      .join();
    return { process: "reserve", month, mark, isListed: false };
  });
  return [...awaitedClearings(schedule, calendar).map(listed), ...reserve];
}

/** Who is late depends on the deadline: the provider has longer than the control area operator. */
export function deadlineOf(calendar: Calendar, { process, month }: Subject, isProvider: boolean): LocalDate {
  const ofReserve = isProvider ? "provider_due" : "control_area_due";
  return calendar.dateOf(process, month, process === "reserve" ? ofReserve : "data_due") as LocalDate;
}

/** Until the day of its calculation, and from the day after for as long as it is blocked. */
function awaitedClearings({ today, runs, unstarted }: Schedule, calendar: Calendar): Subject[] {
  const isCleared = (month: string): boolean =>
    runs.some(({ process, period, cleared }) => process === "first-clearing" && period === month && cleared);
  const ahead = unstarted.filter(({ process, period, date }) => {
    if (date <= today) return false;
    if (process === "first-clearing") return period < monthOf(today);
    return (
      process === "second-clearing" && daysBetween(today, date) <= SECOND_CLEARING_NOTICE_DAYS && isCleared(period)
    );
  });
  const blocked = runs.filter((run) => {
    if (!run.blocked || (run.process !== "first-clearing" && run.process !== "second-clearing")) return false;
    const since = todayOf(run, new Date(run.blocked.since));
    return since < today || today < calendar.planned(run.process, run.period).calculation;
  });
  return [...ahead, ...blocked].map(({ process, period }) => ({ process, month: period }) as Subject);
}

/** The months that have ended and have reserve series, and the latest of those for which providers owe some. */
function reserveMonths({ changes, today, first }: Schedule, hasProviders: boolean): Month[] {
  const delivered = monthsWith(changes, "reserve");
  const begun = sortedUnique([...delivered, ...(first.clearing ? [first.clearing] : [])])[0];
  const latest = Array.from({ length: RESERVE_LISTED_MONTHS }, (_, index) => addMonths(monthOf(today), -1 - index));
  const owed = hasProviders && begun ? latest.filter((month) => month >= begun) : [];
  return sortedUnique([...delivered, ...owed]).filter((month) => month < monthOf(today));
}
