import { call, type Me, type OutputOf } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { counted, day, fromToday, words } from "../format.ts";
import { badge, heading, twoLines } from "../parts/blocks.ts";
import { download, partyChoices, partyFilter } from "../parts/controls.ts";
import { runName } from "../parts/run-wording.ts";
import { column, pagedTable } from "../parts/table.ts";
import type { Query } from "../place.ts";

type Summary = OutputOf<"GET /api/completeness">["items"][number];

export async function completenessPage(me: Me, { party }: Query): Promise<Child> {
  const [parties, list] = await Promise.all([partyChoices(me), missingTable(me, party)]);
  const below = "What is still to be delivered. It is checked once a day, so today's files may not show yet.";
  return [heading("Completeness", { below, aside: partyFilter(parties, party) }), h("div", { class: "card" }, list)];
}

function missingTable({ today }: Me, party: string | undefined): Promise<Child> {
  return pagedTable<Summary>(
    [
      column("Owed by", (one) => twoLines(one.party, runName({ process: one.process, period: one.month }))),
      column("Missing", gapsOf),
      column("Due", (one) => twoLines(dueDate(one, today), fromToday(one.due, today))),
      column("Checked", ({ date }) => day(date), "wide"),
    ],
    (after) => call("GET /api/completeness", { party, after }),
    "The daily check lists nothing as missing. A month is checked once it has ended.",
  );
}

function dueDate({ due }: Summary, today: string): Child {
  return [day(due), " ", due < today && badge("Late", "warning")];
}

function gapsOf({ party, counts, file }: Summary): Child {
  const gaps = Object.entries(counts).map(([kind, count]) => `${words(kind)}: ${counted(count, "gap")}`);
  return [gaps.join(", "), download("Full list", () => call("GET /api/outbox/link", { party, name: file }))];
}
