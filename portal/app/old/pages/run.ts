import { call, type Me, may, type RunDetail } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { counted, eur, kwh, signOf } from "../format.ts";
import { bullets, callout, card, columns, empty, facts, heading, later, link, twoLines } from "../parts/blocks.ts";
import { cellBar } from "../parts/chart.ts";
import { checkbox, filter, form, partyChoice, submit } from "../parts/controls.ts";
import { dataQualityCard } from "../parts/data-quality.ts";
import { changeCard, decisionsCard } from "../parts/decisions.ts";
import { objectionsCard } from "../parts/objections.ts";
import { dayCharts } from "../parts/party-charts.ts";
import { reportsCard } from "../parts/reports.ts";
import { advanceRun } from "../parts/run-starter.ts";
import { outlookOf, runName, statusBadge } from "../parts/run-wording.ts";
import { column, table } from "../parts/table.ts";
import { timeline } from "../parts/timeline.ts";
import { addressOf, type Query } from "../place.ts";
import { processOf } from "../processes.ts";
import { invoiceTable } from "./invoices.ts";

type Amounts = RunDetail["parties"][number];

export async function runPage(me: Me, query: Query): Promise<Child> {
  const run = await call("GET /api/runs/{run}", { run: query.run ?? "" });
  const isPreview = run.run.startsWith("preview-");
  const hasPart = run.version > 0 && (me.party === undefined || run.participants.length > 0);
  const objections = hasPart && !isPreview && objectionsCard(run, me);
  const aside = [run.clearedOn && objections, otherParticipants(run)].filter(Boolean);
  return [
    heading(runName(run), {
      above: [link(addressOf("runs"), "Runs"), ` / ${run.run}`],
      below: [statusBadge(run), " ", outlookOf(run)],
      aside: !isPreview && continuation(run, me),
    }),
    !isPreview && h("div", { class: "card" }, timeline(run, me)),
    hindrances(run, me),
    run.version > 0 && !hasPart && empty("You have no part in this run."),
    changeCard(run),
    run.parties.length > 0 && amountsCard(run, me),
    dataQualityCard(run, me),
    // While they can still change the result, objections come before the detail.
    !run.clearedOn && objections,
    !isPreview && decisionsCard(run, me),
    run.parties.length > 0 && chartsCard(run, query.party),
    run.clearedOn &&
      hasPart &&
      card(
        "Invoices",
        later(() => invoiceTable({ run: run.run }, me)),
      ),
    hasPart &&
      columns(reportsCard(run, undefined, query.version), aside.length > 0 && h("div", { class: "stack" }, aside)),
  ];
}

function continuation({ process, period, next, status }: RunDetail, me: Me): Child {
  const hasWork = ["calculate", "distribute", "clear", "invoice"].includes(next);
  const { recurrence } = processOf({ process }) ?? {};
  if (!may(me, "POST /api/runs") || !(hasWork || recurrence === "revised")) return undefined;
  // Asking for a correction that has cleared would start the next one.
  if (recurrence === "repeated" && status === "cleared") return undefined;
  const content = [
    submit(hasWork ? "Continue now" : "Take in new data", { isPrimary: hasWork }),
    status === "blocked" && checkbox("Waive grid operators that have delivered nothing", "waive"),
  ];
  return form(content, (fields, watcher) =>
    advanceRun({ process, period, allowMissing: fields.has("waive") }, watcher),
  );
}

function hindrances({ status, reasons, failure, notices, waitingInvoices }: RunDetail, me: Me): Child {
  const waiting = waitingInvoices.map(({ party, missing }) => `${party}: ${missing.join("; ")}`);
  const ownPart = me.party && h("p", {}, link(addressOf("completeness"), "Completeness"), " shows what you still owe.");
  return [
    status === "abandoned" && callout("info", "Abandoned", bullets(reasons)),
    status === "blocked" && callout("bad", "Blocked", [bullets(reasons), ownPart]),
    failure && callout("bad", `The last execution failed with ${failure.error}`, h("p", {}, failure.cause)),
    waiting.length > 0 && callout("warning", "Invoices that wait", bullets(waiting)),
    notices.length > 0 && callout("info", "Notices", bullets(notices)),
  ];
}

function amountsCard(run: RunDetail, me: Me): Child {
  const names = new Map(run.participants.map(({ party, name }) => [party, name]));
  const largest = Math.max(...run.parties.map(({ billedEur }) => Math.abs(Number(billedEur))));
  const { predecessor, billing } = processOf(run) ?? {};
  const isLater = predecessor !== undefined;
  const energy = (title: string, kind: string) =>
    column<Amounts>(
      `${title} kWh`,
      ({ lines }) => kwh(lines.find((line) => line.kind === kind)?.kwh ?? 0),
      "number wide",
    );
  const named = ({ party }: Amounts): Child =>
    twoLines(
      link(addressOf("run-party", { run: run.run, party }), names.get(party) ?? party),
      names.get(party) && party,
    );
  const amounts = table<Amounts>(
    [
      column(billing?.party ?? "Party", named),
      ...(billing?.energyLines ?? []).map(({ heading, kind }) => energy(heading, kind)),
      isLater && column("Total EUR", ({ totalEur }) => eur(totalEur), "number wide"),
      isLater && column("Billed before EUR", ({ previousEur }) => eur(previousEur), "number wide"),
      column("This run EUR", ({ billedEur }) => h("strong", {}, eur(billedEur)), "number"),
      run.parties.length > 1 &&
        column("Receives · Pays", ({ billedEur }) => cellBar(side * Number(billedEur), largest), "wide"),
    ],
    run.parties,
  );
  // An issuer receives what its payers pay.
  const side = run.parties.some(({ drafts }) => drafts) ? -1 : 1;
  const count = (sign: number): string =>
    counted(run.parties.filter(({ billedEur }) => signOf(billedEur) === side * sign).length, "party", "parties");
  const totals = facts("figures", {
    [`To be paid by ${count(1)}`]: `${eur(run.payableEur)} EUR`,
    [`To be received by ${count(-1)}`]: `${eur(run.receivableEur)} EUR`,
  });
  const shown = run.status === "previewed" ? "A preview" : `Version ${run.version}`;
  const note = `${shown}, before VAT. ${side < 0 ? "An issuer receives" : "A party pays"} a positive amount. Open a party to trace its amount.`;
  return card("Amounts", amounts, { note, aside: me.party === undefined && totals });
}

function chartsCard(run: RunDetail, chosen: string | undefined): Child {
  if (!processOf(run)?.legend) return undefined;
  const weight = ({ totalEur }: Amounts): number => Math.abs(Number(totalEur));
  const party = chosen ?? run.parties.reduce((most, one) => (weight(one) > weight(most) ? one : most)).party;
  const billed = new Set(run.parties.map((one) => one.party));
  const choices = run.participants.filter((one) => billed.has(one.party)).map(partyChoice);
  const open = (date: string): void => location.assign(addressOf("run-party", { run: run.run, party, date }));
  const charts = later(() => dayCharts(run, party, undefined, open));
  return card("Day by day", charts, {
    note: "The period's totals, without fees. Choose a day to see its quarter-hours.",
    aside: choices.length > 1 && filter("Party", "party", choices, party),
  });
}

function otherParticipants({ run, participants, parties }: RunDetail): Child {
  const billed = new Set(parties.map(({ party }) => party));
  const others = participants.filter(({ party }) => !billed.has(party));
  const links = others.map((one) => link(addressOf("run-party", { run, party: one.party }), partyChoice(one)[1]));
  const note = "Not billed in this run. Open one for its energy and its own reports.";
  return others.length > 0 && card("Participants", h("div", { class: "roll" }, bullets(links)), { note });
}
