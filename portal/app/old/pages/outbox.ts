import { call, type Me, type OutputOf } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { size } from "../format.ts";
import { empty, heading } from "../parts/blocks.ts";
import { download, filter, form, labelled, partyChoices, submit } from "../parts/controls.ts";
import { column, pagedTable } from "../parts/table.ts";
import { type Query, redraw } from "../place.ts";

type Sent = OutputOf<"GET /api/outbox">["items"][number];

export async function outboxPage(me: Me, { party: chosen, prefix }: Query): Promise<Child> {
  const parties = await partyChoices(me);
  const party = me.party ?? chosen ?? parties[0]?.[0];
  const start = labelled("Name starts with", h("input", { id: "prefix", name: "prefix", value: prefix }));
  const search = form(h("div", { class: "row" }, start, submit("Find", { isPrimary: false })), async (fields) =>
    redraw({ prefix: String(fields.get("prefix")) }),
  );
  return [
    heading("Outbox", {
      below: "The series, lists and invoices that have been sent.",
      aside: [parties.length > 0 && filter("Party", "party", parties, party), search],
    }),
    h(
      "div",
      { class: "card" },
      party === undefined ? empty("No party is registered yet.") : await sentTable(party, prefix),
    ),
  ];
}

function sentTable(party: string, prefix: string | undefined): Promise<Child> {
  return pagedTable<Sent>(
    [
      column("File", ({ name }) => download(name, () => call("GET /api/outbox/link", { party, name }))),
      column("Size", ({ bytes }) => size(bytes), "number"),
    ],
    (after) => call("GET /api/outbox", { party, prefix, after }),
    prefix ? `No file's name starts with "${prefix}".` : `Nothing has been sent to ${party} yet.`,
  );
}
