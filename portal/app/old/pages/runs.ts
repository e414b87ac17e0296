import { call, type InputOf, type Me, may, type Run } from "../api.ts";
import { type Child, fill, h } from "../dom.ts";
import { addMonths, quarterOf } from "../format.ts";
import { card, heading } from "../parts/blocks.ts";
import { type Choice, form, labelled, select, submit } from "../parts/controls.ts";
import { reopenChoices } from "../parts/decisions.ts";
import { advanceRun, showWhenReady } from "../parts/run-starter.ts";
import { outlookOf, runLink, statusBadge } from "../parts/run-wording.ts";
import { column, pagedTable } from "../parts/table.ts";
import { processes, processOf } from "../processes.ts";

export async function runsPage(me: Me): Promise<Child> {
  const list = await pagedTable<Run>(
    [
      column("Run", runLink),
      column("Status", statusBadge),
      column("Outlook", outlookOf, "wide"),
      column("Version", ({ version }) => (version > 0 ? String(version) : "–"), "number wide"),
    ],
    (after) => call("GET /api/runs", { after }),
    "No run has been started yet.",
  );
  return [heading("Runs"), h("div", { class: "card" }, list), may(me, "POST /api/runs") && startCard(me)];
}

function startCard({ today }: Me): Child {
  const lastMonth = addMonths(today, -1);
  const process = select(
    "process",
    processes().map(({ id, title }): Choice => [id, title]),
  );
  const period = h("input", { name: "period", required: true, value: lastMonth, size: "10" });
  process.addEventListener("change", () => {
    const takesQuarter = processOf({ process: process.value })?.period === "quarter";
    if (takesQuarter !== period.value.includes("Q"))
      period.value = takesQuarter ? quarterOf(addMonths(today, -3)) : lastMonth;
  });
  const buttons = [submit("Preview", { value: "preview", isPrimary: false }), submit("Start")];
  const reopening = h("details");
  const showReopening = (): void => {
    const { predecessor, freezes = [] } = processOf({ process: process.value }) ?? {};
    reopening.hidden = !predecessor || freezes.length === 0;
    const why = labelled("Why?", h("textarea", { name: "reason", rows: "2" }));
    fill(reopening, h("summary", {}, "Reopen what froze"), !reopening.hidden && [reopenChoices(process.value), why]);
  };
  process.addEventListener("change", showReopening);
  showReopening();
  const content = [
    h("div", { class: "row" }, labelled("Process", process), labelled("Period", period), buttons),
    reopening,
  ];
  const starter = form(content, async (fields, watcher) => {
    const reopens = fields.getAll("reopens") as InputOf<"POST /api/runs">["reopens"];
    const order = { process: process.value, period: period.value.trim(), reopens };
    if (fields.get("action") === "preview") return showWhenReady(await call("POST /api/previews", order), watcher);
    return advanceRun({ ...order, reason: fields.get("reason")?.toString() }, watcher);
  });
  const note =
    "The schedule starts all but corrections by itself. A run that you start is published to the partners at once.";
  return card("Start a run", starter, { note });
}
