import { hash } from "node:crypto";
import { aggregatedMonths } from "../../domain/clearing/dates.ts";
import type { Topic } from "../../domain/market/topics.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import type { LocalDate, Month } from "../../domain/time/local-date.ts";
import { type Change, dataMarkOf } from "../../storage/changes.ts";
import type { SentAggregates } from "../../storage/sent-aggregates.ts";
import { PROCESSES } from "../processes/registry.ts";
import type { Schedule } from "./schedule.ts";

const METERED: readonly Topic[] = ["energy", "community", "profile"];

/** A month for which a process's aggregates are owed, now or later. */
export interface OwedAggregates {
  readonly process: string;
  readonly month: Month;
  readonly dataDue: LocalDate;
  readonly calculation: LocalDate;
  readonly clearing: LocalDate;
}

export type AggregatesJob = Pick<SentAggregates, "process" | "month" | "mark" | "valuesMark">;

/** A month's aggregates are owed until its next process's are, or its run has taken their place or been abandoned. */
export function owedAggregates({ config, data, today, runs }: Schedule): OwedAggregates[] {
  const calendar = new Calendar(config);
  return aggregatedMonths(config, data).flatMap((month) => {
    const all = PROCESSES.flatMap((process): OwedAggregates[] => {
      const planned = process.sendsAggregates ? calendar.planned(process, month) : undefined;
      const dataDue = planned?.deadlines?.data_due;
      if (!planned || !dataDue) return [];
      const { calculation, clearing } = calendar.published(process, month, planned.calculation);
      return [{ process: process.id, month, dataDue, calculation, clearing }];
    });
    const isOvertaken = ({ dataDue }: OwedAggregates): boolean =>
      all.some((later) => dataDue < later.dataDue && later.dataDue <= today);
    // A version of today does not count, since it is being published side by side with this.
    const isSettled = ({ process, clearing }: OwedAggregates): boolean =>
      today >= clearing &&
      runs.some(
        (run) =>
          run.process === process &&
          run.period === month &&
          (run.dropped?.isAbandoned || run.versions.some(({ dates }) => dates.calculation < today)),
      );
    return all.filter((owed) => !isOvertaken(owed) && !isSettled(owed));
  });
}

/**
 * Those that are due and not up to date. Until the clearing date any change counts. After it only the month's own
 * values do, since master data and readings arrive daily and would have every open month calculated again each day.
 */
export function outdatedAggregates(
  schedule: Schedule,
  sent: readonly SentAggregates[],
  isWanted: (owed: OwedAggregates) => boolean,
): AggregatesJob[] {
  const { today, changes, runs } = schedule;
  const metered = changes.filter(({ topic }) => METERED.includes(topic));
  return owedAggregates(schedule).flatMap((owed) => {
    const { process, month, dataDue, clearing } = owed;
    if (today < dataDue || !isWanted(owed)) return [];
    const own = metered.filter(({ scope }) => scope === month);
    const isWaived = runs.some((run) => run.period === month && run.missingWaivedBy);
    const valuesMark = markOf(own);
    const mark = [dataMarkOf(changes, []), valuesMark, isWaived].join("#");
    const last = sent.find((one) => one.process === process && one.month === month);
    const isOpen = today < clearing || Boolean(last?.held.length);
    // A month that was missed is made up for, unless it lacks the meter values that other months have.
    const isMissed = !last && (own.length > 0 || !metered.some(({ topic }) => topic === "energy"));
    const isOutdated = isOpen ? last?.mark !== mark : isMissed || (last && last.valuesMark !== valuesMark);
    return isOutdated ? [{ process, month, mark, valuesMark }] : [];
  });
}

/** What keeps aggregates that are still owed from going out. */
export function heldAggregates(schedule: Schedule, sent: readonly SentAggregates[]): SentAggregates[] {
  const held = sent.filter((one) => one.held.length > 0);
  const owed = held.length > 0 ? owedAggregates(schedule) : [];
  return held.filter(({ process, month }) => owed.some((one) => one.process === process && one.month === month));
}

export function describeHeld({ process, month, held }: SentAggregates): string[] {
  return held.map(
    ({ gridOperator, reason }) => `The ${process} aggregates of ${gridOperator} for ${month} are held back: ${reason}.`,
  );
}

function markOf(changes: readonly Change[]): string {
  return hash("sha256", changes.map(({ mark }) => mark).join()).slice(0, 16);
}
