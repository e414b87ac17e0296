import type { VNode } from "preact";
import type { Run } from "../api.ts";
import { Badge, day, RunLink, type Tone } from "../kit/index.ts";
import { statusWords, outlookWords as words } from "../words/runs.ts";
import { isPreview, runName } from "./processes.ts";

const TONES: Readonly<Record<keyof typeof statusWords, Tone>> = {
  calculating: "plain",
  blocked: "bad",
  failed: "bad",
  communicated: "info",
  cleared: "good",
  published: "good",
  previewed: "plain",
  abandoned: "plain",
  held: "warning",
  provisional: "info",
  open: "info",
};

export function NamedRun({ run }: { run: Run }): VNode {
  return <RunLink id={run.run}>{runName(run)}</RunLink>;
}

export function RunBadge({ run }: { run: Run }): VNode {
  const state = stateOf(run);
  return <Badge tone={TONES[state]}>{statusWords[state]}</Badge>;
}

function stateOf({ status, next, failure, isHeld, provisionalUntil }: Run): keyof typeof statusWords {
  if (failure) return "failed";
  if (status === "previewed") return status;
  if (next === "hold" || isHeld) return "held";
  if (next === "await-objections") return provisionalUntil ? "provisional" : "open";
  return status;
}

export function outlookOf(run: Run): string {
  const { next, status, dates, clearedOn, failure, waitingInvoices, isHeld, version } = run;
  if (isPreview(run)) return words.previewed;
  if (next === "done" && version === 0) return words.ended;
  if (failure || status === "failed") return words.failed;
  if (next === "calculate" || !dates) return status === "blocked" ? words.blocked : words.calculate;
  const cleared = clearedOn && words.cleared(day(clearedOn));
  const outlooks = {
    distribute: words.distribute,
    "await-objections": words.objections(day(dates.objectionsEnd), day(dates.clearing)),
    hold: isHeld ? words.held : words.undecided,
    "await-clearing": words.clearing(day(dates.clearing)),
    clear: words.clear,
    invoice: `${cleared ?? ""} ${waitingInvoices.length > 0 ? words.waiting : words.invoicing}`,
    done: cleared ?? words.published(day(dates.calculation)),
  };
  return outlooks[next];
}
