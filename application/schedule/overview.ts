import pMap from "p-map";
import { unscheduledMonthsWarnings } from "../../domain/billing/dates.ts";
import { type FlowGap, flowGaps } from "../../domain/intake/flow-gaps.ts";
import type { PlannedRun } from "../../domain/runs/planned-runs.ts";
import { isListed } from "../../domain/runs/run.ts";
import { addDays, type LocalDate } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readFlowSequences } from "../../storage/registers.ts";
import { listSentAggregates } from "../../storage/sent-aggregates.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import { processNamed } from "../processes/lookup.ts";
import { billedMonthWarnings } from "../runs/billed-month.ts";
import { currentWarnings, type RunView, viewOf } from "../runs/run-view.ts";
import { describeHeld, heldAggregates } from "./due-aggregates.ts";
import { readSchedule } from "./schedule.ts";

const DAYS_AHEAD = 45;

export interface Overview {
  readonly today: LocalDate;
  readonly runs: readonly RunView[];
  /** The runs that the schedule will start next, and those that it should have started. */
  readonly due: readonly PlannedRun[];
  /** Held, provisional and outdated runs, each with the command that deals with it, and aggregates that are held back. */
  readonly warnings: readonly string[];
  readonly flowGaps: readonly FlowGap[];
}

export async function readOverview(platform: Platform): Promise<Overview> {
  const [schedule, sequences, sent] = await Promise.all([
    readSchedule(platform),
    readFlowSequences(platform.table),
    listSentAggregates(platform.table),
  ]);
  const { today, runs, unstarted, changes, config, data } = schedule;
  const ofBilling = runs.filter((run) => processNamed(run.process).billing?.byIssuers);
  const billed = ofBilling.filter(({ cleared }) => cleared);
  const ofBilledMonths = await pMap(billed, (run) => billedMonthWarnings(platform, run, runs, changes), {
    concurrency: CONCURRENT_READS,
  });
  return {
    today,
    runs: runs.filter(isListed).map((run) => viewOf(run, platform.clock())),
    warnings: [
      ...runs.flatMap((run) => currentWarnings(run, changes)),
      ...ofBilledMonths.flat(),
      ...unscheduledMonthsWarnings(
        config,
        data,
        ofBilling.map(({ period }) => period),
      ),
      ...heldAggregates(schedule, sent).flatMap(describeHeld),
    ],
    due: unstarted.filter(({ date }) => date <= addDays(today, DAYS_AHEAD)),
    flowGaps: flowGaps(sequences),
  };
}
