import { processNamed } from "../../application/processes/lookup.ts";
import type { PreviewedChange } from "../../application/runs/preview.ts";
import type { RunDetail, RunView } from "../../application/runs/run-view.ts";
import { formatKwh } from "../../domain/numbers/energy.ts";
import { formatEur } from "../../domain/numbers/money.ts";
import { totalsOf } from "../../domain/runs/amounts.ts";
import { energyLinesOf } from "../../domain/runs/process.ts";
import type { Objection } from "../../domain/runs/run.ts";
import { PREVIEW_PREFIX } from "../../storage/platform/resources.ts";
import { describeDataQuality } from "./data-quality.ts";
import { counted, list, paragraphs, table, titledTable } from "./layout.ts";

export function describeRun(run: RunDetail): string {
  const version = run.version > 0 && !run.run.startsWith(PREVIEW_PREFIX) ? `, version ${run.version}` : "";
  const waiting = run.waitingInvoices.map(
    ({ issuer, party, missing }) => `${issuer ? `${issuer} to ` : ""}${party}: ${missing.join("; ")}`,
  );
  const unnamed = (run.waitingInvoiceCount ?? 0) - waiting.length;
  if (unnamed > 0) waiting.push(`and ${unnamed} more, in invoices-waiting.csv`);
  return paragraphs(
    `${run.run}: ${run.status}${version}. ${outlookOf(run)}`,
    list(run.next === "done" ? "Why:" : "Missing:", run.reasons),
    run.failure && `The last execution failed with ${run.failure.error}: ${run.failure.cause}`,
    run.parties.length > 0 && run.next === "calculate" && `Until then, version ${run.version} stands:`,
    run.parties.length > 0 && describeAmounts(run),
    run.change && describeChange(run.change),
    describeDataQuality(run.dataQuality),
    list("Notices:", run.notices),
    list("Objections:", run.objections.map(describeObjection)),
    list("Invoices that wait:", waiting),
  );
}

export function runsTable(title: string, runs: readonly RunView[]): string {
  const rows = runs.map((run) => [run.run, run.status, run.version, run.reasons[0] ?? outlookOf(run)]);
  return titledTable(title, ["run", "status", "version", "next"], rows);
}

function outlookOf({
  next,
  dates,
  clearedOn,
  status,
  failure,
  objections,
  waitingInvoiceCount = 0,
  isHeld,
  version,
}: RunView): string {
  if (status === "previewed") return "Nothing has been published or sent.";
  if (next === "done" && version === 0) return "It has ended without a version.";
  if (failure) return "The next run or tick takes it up where it failed.";
  const open = counted(objections.filter(({ resolution }) => !resolution).length, "open objection");
  const invoices =
    waitingInvoiceCount > 0 ? counted(waitingInvoiceCount, "invoice waits", "invoices wait") : "invoices are next";
  const outlooks = {
    calculate: status === "blocked" ? "It goes on once nothing is missing." : "The next run or tick calculates it.",
    distribute: "Its series are being sent to the partners.",
    "await-objections": `Objections until ${dates?.objectionsEnd}, clearing on ${dates?.clearing}.`,
    hold: `Held by ${isHeld ? "the operator" : open}.`,
    "await-clearing": `Clearing on ${dates?.clearing}.`,
    clear: "The next run or tick clears it.",
    invoice: clearedOn ? `Cleared on ${clearedOn}; ${invoices}.` : "The approved bills are issued next.",
    done: clearedOn ? `Cleared and invoiced on ${clearedOn}.` : `Published on ${dates?.calculation}.`,
  };
  return outlooks[next];
}

function describeChange({ run, version, parties }: PreviewedChange): string {
  const rows = parties.map(({ party, publishedEur, previewedEur, changeEur }) => [
    party,
    publishedEur,
    previewedEur,
    changeEur,
  ]);
  const title = `Against version ${version} of ${run}:`;
  return titledTable(title, ["party", "published EUR", "now EUR", "change EUR"], rows) || `${title} no amount changes.`;
}

function describeAmounts(run: RunDetail): string {
  return processNamed(run.process).billing?.byIssuers
    ? `${issuersTable(run)}\nAmounts are before VAT. An issuer's payers pay a positive one.`
    : `${amountsTable(run)}\nAmounts are before VAT. A party pays a positive one.`;
}

function issuersTable({ parties, approvals = [] }: RunDetail): string {
  const rows = parties.map(({ party, drafts, totalEur, billedEur }) => {
    const approval = approvals.find(({ issuer }) => issuer === party);
    const approved = approval && `version ${approval.version}, by ${approval.by}`;
    return [party, drafts?.contracts, drafts?.leftOut, drafts?.bills, totalEur, billedEur, approved];
  });
  return table(["issuer", "contracts", "left out", "bills", "total EUR", "billed EUR", "approved"], rows);
}

function amountsTable({ process: id, parties }: RunDetail): string {
  const process = processNamed(id);
  const { party = "", lines = {} } = process.billing ?? {};
  const energyLines = energyLinesOf(process);
  const kinds = energyLines.map(({ kind }) => kind);
  const hasFees = kinds.length < Object.keys(lines).length;
  const rows = parties.map((one) => {
    const energyCents = totalsOf(one, ...kinds).cents;
    const money = hasFees ? [energyCents, totalsOf(one).cents - energyCents].map(formatEur) : [one.totalEur];
    return [one.party, ...kinds.map((kind) => formatKwh(totalsOf(one, kind).milliWh)), ...money, one.billedEur];
  });
  const energies = energyLines.map(({ heading }) => `${heading.toLowerCase()} kWh`);
  const money = hasFees ? ["energy EUR", "fees EUR"] : ["total EUR"];
  return table([party.toLowerCase(), ...energies, ...money, "billed EUR"], rows);
}

function describeObjection({ party, version, reason, by, at, resolution }: Objection): string {
  const why = resolution?.reason ? `: ${JSON.stringify(resolution.reason)}` : "";
  const outcome = resolution ? `${resolution.decision} by ${resolution.by} at ${resolution.at}${why}` : "open";
  return `${party} to version ${version}, by ${by} at ${at}: ${JSON.stringify(reason)} (${outcome})`;
}
