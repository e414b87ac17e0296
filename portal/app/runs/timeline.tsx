import type { VNode } from "preact";
import type { Run } from "../api.ts";
import { dateAt, day, me } from "../kit/index.ts";
import { objectionWords } from "../words/decisions.ts";
import { eventWords, statusWords, runWords as words } from "../words/runs.ts";
import { processOf } from "./processes.ts";

interface Step {
  readonly name: string;
  readonly detail: string;
  readonly isDone: boolean;
  /** It gets no tick, since nothing here knows whether it happened. */
  readonly isOnlyDate?: boolean;
}

export function Timeline({ run }: { run: Run }): VNode {
  const steps = stepsOf(run);
  const current = steps.find(({ isDone }) => !isDone);
  const isStuck = run.status === "blocked" || run.status === "failed" || run.next === "hold" || run.failure;
  const styleOf = (step: Step): string | undefined => {
    if (step.isDone) return step.isOnlyDate ? "passed" : "done";
    return step === current && isStuck ? "stuck" : undefined;
  };
  return (
    <ol class="timeline" aria-label={words.phases}>
      {steps.map((step) => (
        <li key={step.name} class={styleOf(step)} aria-current={step === current ? "step" : undefined}>
          <strong>{step.name}</strong>
          <small>{step.detail}</small>
        </li>
      ))}
    </ol>
  );
}

function stepsOf(run: Run): Step[] {
  const { next, status, versions, clearedOn } = run;
  // A new version brings new dates, so those of the last one no longer hold.
  const dates = next === "calculate" ? undefined : run.dates;
  const latest = dates && versions.at(-1);
  const on = (date: string | undefined): string => (date ? day(date) : words.dateFollows);
  const waiting = status === "blocked" || status === "failed" ? statusWords[status] : words.notDone;
  const published = [
    { name: eventWords.calculation, detail: latest ? words.version(latest.version) : waiting, isDone: Boolean(latest) },
    {
      name: words.publication,
      detail: on(latest && dateAt(latest.publishedAt)),
      isDone: Boolean(latest) && next !== "distribute",
    },
  ];
  if (!processOf(run)?.billing) return published;
  const window = dates ? words.until(day(dates.objectionsEnd)) : words.dateFollows;
  return [
    ...published,
    {
      name: objectionWords.objections,
      detail: next === "hold" ? words.awaitingDecision : window,
      isDone: ["await-clearing", "clear", "invoice", "done"].includes(next),
    },
    { name: words.clearingAndInvoices, detail: on(clearedOn ?? dates?.clearing), isDone: next === "done" },
    { name: eventWords.payment_due, isOnlyDate: true, ...paymentOf({ ...run, dates }) },
  ];
}

/** Clearing on another day than planned moves the due date, which then only the invoices state. */
function paymentOf({ dates, clearedOn, next }: Run): Omit<Step, "name"> {
  if (!dates) return { detail: words.dateFollows, isDone: false };
  const { today } = me();
  const isMoved = clearedOn ? clearedOn !== dates.clearing : today > dates.clearing;
  if (isMoved) return { detail: words.asInvoiced, isDone: next === "done" };
  return { detail: day(dates.paymentDue), isDone: next === "done" && today > dates.paymentDue };
}
