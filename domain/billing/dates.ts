import type { MarketConfig } from "../market/config.ts";
import type { Calendar } from "../runs/calendar.ts";
import { monthsSince } from "../runs/first-months.ts";
import type { MarketData, PlannedDates } from "../runs/process.ts";
import { sharingDates } from "../sharing/dates.ts";
import { addMonths, type Month, monthOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";

/**
 * Contracts and meter values reach back into months that were billed elsewhere. So unless the market names its first
 * month, the schedule begins with the one before its first contracts came, or with its first meter values if later.
 */
export function billedMonths(config: MarketConfig, data: MarketData): Month[] {
  const [since] = data.monthsWith("contracts");
  if (!since || !config.scheduled.includes("billing")) return [];
  const earliest = addMonths(data.monthsWith("contracts-received")[0] ?? monthOf(data.today), -1);
  const metered = data.monthsWith("energy").find((month) => month >= since);
  const first = config.firstMonth ?? (metered && metered > earliest ? metered : earliest);
  return monthsSince(first, config, data).filter((month) => month >= since);
}

/** Names the months with contracts and meter values that the schedule passes over. `started` are those with a run. */
export function unscheduledMonthsWarnings(
  config: MarketConfig,
  data: MarketData,
  started: readonly Period[],
): string[] {
  const [first] = billedMonths(config, data);
  const [since] = data.monthsWith("contracts");
  if (!first || !since || config.firstMonth) return [];
  const months = data
    .monthsWith("energy")
    .filter((month) => since <= month && month < first && !started.includes(month));
  if (months.length === 0) return [];
  const which = months.length > 3 ? `${months.length} months from ${months[0]} to ${months.at(-1)}` : months.join(", ");
  return [
    `The schedule bills from ${first} on, and not ${which}, which may have been billed elsewhere. ` +
      `"gridsettle run billing MONTH" bills one, and firstMonth in market.json settles where the schedule begins.`,
  ];
}

export function billingDates(calendar: Calendar, period: Period): PlannedDates {
  const { calculation } = sharingDates(calendar, period);
  return { calculation, objectionsEnd: calendar.workingDays.add(calculation, calendar.offsets.billing.review - 1) };
}
