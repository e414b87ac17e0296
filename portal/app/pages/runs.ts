import { call, type Me, may, type Run } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { addMonths, quarterOf } from "../format.ts";
import { card, heading } from "../parts/blocks.ts";
import { type Choice, form, labelled, select, submit } from "../parts/controls.ts";
import { advanceRun } from "../parts/run-starter.ts";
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
  const content = h("div", { class: "row" }, labelled("Process", process), labelled("Period", period), submit("Start"));
  const starter = form(content, (_, watcher) =>
    advanceRun({ process: process.value, period: period.value.trim() }, watcher),
  );
  const note =
    "The schedule starts all but corrections by itself. A run that you start is published to the partners at once.";
  return card("Start a run", starter, { note });
}
