import type { Me, Run } from "../api.ts";
import { h } from "../dom.ts";
import { dateAt, day } from "../format.ts";
import { processOf } from "../processes.ts";

interface Step {
  readonly name: string;
  readonly detail: string;
  readonly isDone: boolean;
  /** It gets no tick, since nothing here knows whether it happened. */
  readonly isOnlyDate?: boolean;
}

export function timeline(run: Run, me: Me): HTMLElement {
  const steps = stepsOf(run, me);
  const current = steps.findIndex(({ isDone }) => !isDone);
  const isStuck = run.status === "blocked" || run.status === "failed" || run.next === "hold" || run.failure;
  const items = steps.map(({ name, detail, isDone, isOnlyDate }, index) =>
    h(
      "li",
      {
        class: isDone ? (isOnlyDate ? "passed" : "done") : index === current && isStuck && "stuck",
        "aria-current": index === current && "step",
      },
      h("strong", {}, name),
      h("small", {}, detail),
    ),
  );
  return h("ol", { class: "timeline", "aria-label": "Phases" }, items);
}

function stepsOf({ process, next, status, dates, versions, clearedOn }: Run, { today, timeZone }: Me): Step[] {
  // A new version brings new dates, so those of the last one no longer hold.
  const known = next === "calculate" ? undefined : dates;
  const latest = known && versions.at(-1);
  const on = (word: string, date: string | undefined): string => (date ? `${word} ${day(date)}` : "Date follows");
  const waiting = { blocked: "Blocked", failed: "Failed" }[status as string] ?? "Not yet done";
  const published = [
    { name: "Calculation", detail: latest ? `Version ${latest.version}` : waiting, isDone: latest !== undefined },
    {
      name: "Publication",
      detail: on("On", latest && dateAt(latest.publishedAt, timeZone)),
      isDone: latest !== undefined && next !== "distribute",
    },
  ];
  if (!processOf({ process })?.billing) return published;
  const isPastObjections = ["await-clearing", "clear", "invoice", "done"].includes(next);
  return [
    ...published,
    {
      name: "Objections",
      detail: next === "hold" ? "Awaiting a decision" : on(isPastObjections ? "Ended" : "Until", known?.objectionsEnd),
      isDone: isPastObjections,
    },
    { name: "Clearing and invoices", detail: on("On", clearedOn ?? known?.clearing), isDone: next === "done" },
    { name: "Payment due", isOnlyDate: true, ...paymentOf(known, clearedOn, today, next === "done") },
  ];
}

/** A late clearing moves the due date, which then only the invoices state. */
function paymentOf(
  dates: Run["dates"],
  clearedOn: string | undefined,
  today: string,
  isBilled: boolean,
): Omit<Step, "name"> {
  if (!dates) return { detail: "Date follows", isDone: false };
  if ((clearedOn ?? today) > dates.clearing) return { detail: "As invoiced", isDone: isBilled };
  return { detail: `On ${day(dates.paymentDue)}`, isDone: isBilled && today > dates.paymentDue };
}
