import { call, type Me, may, type OutputOf } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { day, eur, fromToday, moment, weekday } from "../format.ts";
import { badge, bullets, callout, card, columns, empty, heading, link, twoLines } from "../parts/blocks.ts";
import { outlookOf, runLink, runName, statusBadge } from "../parts/run-wording.ts";
import { column, table } from "../parts/table.ts";
import { addressOf } from "../place.ts";
import { processOf } from "../processes.ts";

type Overview = OutputOf<"GET /api/overview">;

interface Deadline {
  readonly date: string;
  readonly event: string;
  readonly subject: Child;
}

const REASONS_SHOWN = 3;

export async function overviewPage(me: Me): Promise<Child> {
  const overview = await call("GET /api/overview", {});
  const isNew = [overview.due, overview.open, overview.latest].every((list) => list.length === 0);
  const start = [link(addressOf("deliveries"), "Deliver"), " parties, metering points, energy and prices to begin."];
  return [
    heading("Overview", { below: `${weekday(overview.today)}, ${day(overview.today)}` }),
    isNew &&
      me.party === undefined &&
      may(me, "POST /api/uploads") &&
      callout("info", "Nothing to settle yet", h("p", {}, start)),
    overview.warnings.length > 0 && callout("warning", "Please note", bullets(overview.warnings)),
    columns(dueCard(overview), h("div", { class: "stack" }, blockedCard(overview), objectionsCard(overview, me))),
    resultsCard(overview, me),
  ];
}

function dueCard({ due, open, today }: Overview): Child {
  const planned = due.flatMap((run): Deadline[] => [
    ...(run.dataDue && run.dataDue >= today ? [{ date: run.dataDue, event: "Data due", subject: runName(run) }] : []),
    { date: run.date, event: "Calculation", subject: runName(run) },
  ]);
  const running = open.flatMap((run): Deadline[] => {
    if (!run.dates || run.clearedOn || run.next === "calculate" || !processOf(run)?.billing) return [];
    const lastDay = { date: run.dates.objectionsEnd, event: "Last day to object", subject: runLink(run) };
    const clearing = { date: run.dates.clearing, event: "Clearing", subject: runLink(run) };
    return run.next === "await-objections" ? [lastDay, clearing] : [clearing];
  });
  const deadlines = [...planned, ...running].sort((left, right) => left.date.localeCompare(right.date));
  const list = table<Deadline>(
    [
      column("What", ({ event, subject }) => twoLines(event, subject)),
      column(
        "When",
        ({ date }) => twoLines([date < today && badge("Late", "warning"), " ", day(date)], fromToday(date, today)),
        "number",
      ),
    ],
    deadlines,
  );
  return card("Due", deadlines.length > 0 ? list : empty("Nothing is due in the next 45 days."));
}

function blockedCard({ open, flowGaps }: Overview): Child {
  const stuck = open.filter(
    (run) => ["blocked", "failed"].includes(run.status) || run.failure || run.waitingInvoices.length > 0,
  );
  const entries = stuck.map((run) => {
    const waiting = run.waitingInvoices.map(
      ({ party, missing }) => `The invoice of ${party} waits: ${missing.join("; ")}`,
    );
    const reasons = [...(run.failure ? [run.failure.cause] : []), ...run.reasons, ...waiting];
    return h(
      "article",
      { class: "entry" },
      h("p", {}, runLink(run), " ", statusBadge(run)),
      bullets(reasons.slice(0, REASONS_SHOWN)) || h("small", {}, outlookOf(run)),
      reasons.length > REASONS_SHOWN && h("small", {}, `and ${reasons.length - REASONS_SHOWN} more`),
    );
  });
  const gaps = flowGaps.map(({ sender, contract, firstMissing, lastMissing }) => {
    const numbers = firstMissing === lastMissing ? firstMissing : `${firstMissing} to ${lastMissing}`;
    return `${numbers} from ${sender}, contract ${contract}`;
  });
  return card("Blocked", [
    entries.length > 0 ? entries : empty("No run is blocked."),
    gaps.length > 0 && callout("warning", "R15 archives that have not come", bullets(gaps)),
  ]);
}

function objectionsCard({ open }: Overview, me: Me): Child {
  const entries = open.flatMap((run) =>
    run.objections
      .filter(({ resolution }) => !resolution)
      .map(({ party, reason, at }) =>
        h(
          "article",
          { class: "entry" },
          h("p", {}, runLink(run)),
          h("blockquote", {}, reason),
          h("small", {}, `${party}, ${moment(at, me.timeZone)}`),
        ),
      ),
  );
  return card("Open objections", entries.length > 0 ? entries : empty("No objection awaits a decision."));
}

function resultsCard({ latest }: Overview, me: Me): Child {
  type Result = Overview["latest"][number];
  const amount = (title: string, field: "payableEur" | "receivableEur") =>
    column<Result>(title, (run) => (run.partyCount > 0 ? eur(run[field]) : "–"), "number");
  const list = table<Result>(
    [
      column("Run", (run) => twoLines(runLink(run), outlookOf(run))),
      column("Status", statusBadge, "wide"),
      amount(me.party ? "You pay EUR" : "Parties pay EUR", "payableEur"),
      amount(me.party ? "You receive EUR" : "Parties receive EUR", "receivableEur"),
    ],
    latest,
  );
  const content = latest.length > 0 ? list : empty("No run has been published yet.");
  return card("Latest results", content, { note: "Before VAT.", aside: link(addressOf("runs"), "All runs") });
}
