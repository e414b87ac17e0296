import { call, type InputOf, type Me, may, type OutputOf, type RunDetail } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { eur, label, moment } from "../format.ts";
import { addressOf } from "../place.ts";
import { processOf } from "../processes.ts";
import { card, empty, link, twoLines } from "./blocks.ts";
import { checkbox, form, labelled, submit } from "./controls.ts";
import { showWhenReady } from "./run-starter.ts";
import { column, pagedTable, table } from "./table.ts";

type Entry = OutputOf<"GET /api/log">["items"][number];
type Decision = InputOf<"POST /api/runs/{run}/decisions">;

const EFFECTS: Readonly<Record<Decision["action"], string>> = {
  recalculate: "Publishes a new version from today's data, with a new window for objections.",
  hold: "The run does not clear until it is released.",
  release: "The run clears on its date, or at once if that has passed.",
  abandon: "Ends the run without a version. It can be started anew.",
};

export function logTable({ timeZone }: Me, subject?: string): Promise<Child> {
  return pagedTable<Entry>(
    [
      column("What", (entry) => twoLines(`${label(entry.action)} ${entry.subject}`, entry.detail)),
      column("Why", ({ reason }) => reason),
      column("Who and when", ({ by, at }) => twoLines(by, moment(at, timeZone))),
    ],
    (after) => call("GET /api/log", { subject, after }),
    "No decision is recorded.",
  );
}

/** The operator's ways to stop or redo a run, for as long as it has not cleared. */
export function decisionsCard(run: RunDetail, me: Me): Child {
  const isOver = run.clearedOn !== undefined || (run.next === "done" && run.status !== "published");
  if (isOver || !may(me, "POST /api/runs/{run}/decisions")) return undefined;
  const holding = processOf(run)?.billing ? ([run.isHeld ? "release" : "hold"] as const) : [];
  const actions = [run.version > 0 ? "recalculate" : "abandon", ...holding] as const;
  const previewing = form(submit("Preview with today's data", { isPrimary: false }), async (_, watcher) =>
    showWhenReady(await call("POST /api/previews", { process: run.process, period: run.period }), watcher),
  );
  return card("Decisions", [previewing, actions.map((action) => decisionForm(run, action))]);
}

export function reopenChoices(process: string): Child {
  return processOf({ process })?.freezes.map((what) => checkbox(`Let in changed ${what}`, "reopens", what));
}

function decisionForm({ run, process }: RunDetail, action: Decision["action"]): HTMLElement {
  const content = [
    h("p", { class: "note" }, EFFECTS[action]),
    labelled(`Why ${action}?`, h("textarea", { name: "reason", required: true, rows: "2" })),
    action === "recalculate" && reopenChoices(process),
    h("div", {}, submit(`${label(action)} now`)),
  ];
  const deciding = form(content, async (fields, watcher) => {
    const given = { reason: String(fields.get("reason")), reopens: fields.getAll("reopens") as Decision["reopens"] };
    await showWhenReady(await call("POST /api/runs/{run}/decisions", { run, action, ...given }), watcher);
  });
  return h("details", {}, h("summary", {}, label(action)), deciding);
}

/** What a preview would change of the published version. */
export function changeCard({ change }: RunDetail): Child {
  if (!change) return undefined;
  const changes = table<(typeof change.parties)[number]>(
    [
      column("Party", ({ party }) => party),
      column("Published EUR", ({ publishedEur }) => eur(publishedEur), "number"),
      column("Now EUR", ({ previewedEur }) => eur(previewedEur), "number"),
      column("Change EUR", ({ changeEur }) => h("strong", {}, eur(changeEur)), "number"),
    ],
    change.parties,
  );
  const aside = link(addressOf("run", { run: change.run }), "Back to the run");
  return card(`Against version ${change.version}`, change.parties.length > 0 ? changes : empty("No amount changes."), {
    aside,
  });
}
