import type { Run } from "../api.ts";
import { day, label, periodName } from "../format.ts";
import { addressOf } from "../place.ts";
import { processOf } from "../processes.ts";
import { badge, link, type Tone } from "./blocks.ts";

export function runName(named: { run?: string; process: string; period: string }): string {
  const { title = label(named.process), recurrence } = processOf(named) ?? {};
  if (named.run?.startsWith("preview-")) return `Preview: ${title}, ${periodName(named.period)}`;
  const number = recurrence === "repeated" && named.run ? ` ${named.run.split("-").at(-1)}` : "";
  return `${title}${number}, ${periodName(named.period)}`;
}

export function runLink(run: Run): HTMLElement {
  return link(addressOf("run", { run: run.run }), runName(run));
}

export function statusBadge({ status, next, failure, isHeld, provisionalUntil }: Run): HTMLElement {
  if (failure) return badge("Failed", "bad");
  if (next === "hold" || isHeld) return badge("Held", "warning");
  if (next === "await-objections" && provisionalUntil) return badge("Provisional", "info");
  if (next === "await-objections") return badge("Open for objections", "info");
  const tones: Record<Run["status"], Tone> = {
    calculating: "plain",
    blocked: "bad",
    failed: "bad",
    communicated: "info",
    cleared: "good",
    published: "good",
    previewed: "plain",
    abandoned: "plain",
  };
  return badge(status === "calculating" ? "To be calculated" : label(status), tones[status]);
}

export function outlookOf({ next, status, dates, clearedOn, failure, waitingInvoices, isHeld, version }: Run): string {
  if (status === "previewed") return "Nothing has been published or sent.";
  if (next === "done" && version === 0) return "It has ended without a version.";
  if (failure || status === "failed") return "It is taken up again where it failed.";
  if (next === "calculate" || !dates) {
    return status === "blocked" ? "It goes on once the data is there." : "Its next version is not ready yet.";
  }
  const cleared = clearedOn && `Cleared on ${day(clearedOn)}`;
  const outlooks = {
    distribute: "Its series are being sent to the partners.",
    "await-objections": `Objections until ${day(dates.objectionsEnd)}, clearing on ${day(dates.clearing)}.`,
    hold: isHeld ? "It clears once the operator releases it." : "It clears once its objections are decided.",
    "await-clearing": `Clearing on ${day(dates.clearing)}.`,
    clear: "It is due to clear.",
    invoice: `${cleared}; ${waitingInvoices.length > 0 ? "invoices wait for party data" : "invoicing is under way"}.`,
    done: cleared ? `${cleared}.` : `Published on ${day(dates.calculation)}.`,
  };
  return outlooks[next];
}
