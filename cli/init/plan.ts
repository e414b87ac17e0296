import { marketConfigSchema } from "../../domain/market/config.ts";
import { Refusal } from "../../domain/refusal.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { PlannedDates } from "../../domain/runs/process.ts";
import { runId } from "../../domain/runs/run.ts";
import { addMonths, type LocalDate, type Month, monthOf } from "../../domain/time/local-date.ts";
import type { Template } from "./template.ts";

/* Which month a template is written for, and the commands that invoice it. */

export interface Step {
  readonly purpose: string;
  readonly words: readonly string[];
  /** The day that the command is to take for today. */
  readonly on?: LocalDate;
}

export interface Folders {
  readonly input: string;
  readonly reports: string;
}

/** Leaves room for the years that files may have. */
const FIRST_MONTH = "2000-01";

/** The month that is asked for, or else the latest that can be invoiced. */
export function monthFor(template: Template, now: Date, asked?: Month): Month {
  const today = todayOf(marketConfigSchema.parse(template.settings), now);
  let latest = addMonths(monthOf(today), -1);
  while (datesOf(template, latest).invoicing > today) latest = addMonths(latest, -1);
  const month = asked ?? latest;
  if (month > latest) throw new Refusal(`${month} is not due to be invoiced yet. The latest month that is: ${latest}.`);
  if (month < FIRST_MONTH) throw new Refusal(`There are no templates for months before ${FIRST_MONTH}.`);
  return month;
}

export function stepsOf(template: Template, month: Month, { input, reports }: Folders): Step[] {
  const { process } = template;
  const id = runId(process, month, 1);
  const upload = ["upload", input];
  const run = ["run", process.command.name, month];
  const fetch = { purpose: "Write the invoices and reports to a folder", words: ["reports", id, "--out", reports] };
  if (process.billing?.byIssuers) {
    return [
      { purpose: "Check and store the files", words: upload },
      { purpose: "Calculate the drafts", words: run },
      { purpose: "Issue them", words: ["approve", id] },
      fetch,
    ];
  }
  // Nobody can cut a window for objections short, so the month is replayed from the day on which it was due.
  const { calculation: on, objectionsEnd } = datesOf(template, month);
  return [
    {
      purpose: "Check and store the files, with the clock set back (with real parties, leave --now out)",
      words: upload,
      on,
    },
    {
      purpose: `Publish the result on its calculation date, which leaves until ${objectionsEnd} for objections`,
      words: run,
      on,
    },
    { purpose: "That time has passed, so today the run clears and issues its invoices", words: run },
    fetch,
  ];
}

/** Drafts can be approved as soon as they are due, and are provisional before. Other runs wait for their clearing date. */
function datesOf(
  { process, settings }: Template,
  month: Month,
): Record<"calculation" | "objectionsEnd" | "invoicing", LocalDate> {
  const calendar = new Calendar(marketConfigSchema.parse(settings));
  const { calculation } = calendar.planned(process, month) as PlannedDates;
  const { objectionsEnd, clearing } = calendar.published(process, month, calculation);
  return { calculation, objectionsEnd, invoicing: process.billing?.byIssuers ? calculation : clearing };
}
