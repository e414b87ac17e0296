import { call, type InputOf, type Me, type OutputOf } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { day, eur, label, periodName } from "../format.ts";
import { badge, heading, link, twoLines } from "../parts/blocks.ts";
import { download, partyChoices, partyFilter } from "../parts/controls.ts";
import { column, pagedTable } from "../parts/table.ts";
import { addressOf, type Query } from "../place.ts";

type Invoice = OutputOf<"GET /api/invoices">["items"][number];

export async function invoicesPage(me: Me, { party }: Query): Promise<Child> {
  const [parties, list] = await Promise.all([partyChoices(me), invoiceTable({ party }, me)]);
  return [
    heading("Invoices", { below: "The party pays a positive amount.", aside: partyFilter(parties, party) }),
    h("div", { class: "card" }, list),
  ];
}

export function invoiceTable(chosen: InputOf<"GET /api/invoices">, me: Me): Promise<Child> {
  const settled = ({ run, period }: Invoice): Child =>
    twoLines(periodName(period), link(addressOf("run", { run }), run));
  return pagedTable<Invoice>(
    [
      column("Number", documentOf),
      me.party === undefined && column("Party", ({ name, party }) => twoLines(name, party)),
      chosen.run === undefined && column("Period", settled, "wide"),
      column("Due", ({ dueOn, issuedOn }) => twoLines(day(dueOn), `issued\u00a0${day(issuedOn)}`), "wide"),
      column("Net EUR", ({ netEur }) => eur(netEur), "number wide"),
      column("VAT EUR", ({ vatEur }) => eur(vatEur), "number wide"),
      column("Gross EUR", ({ grossEur }) => h("strong", {}, eur(grossEur)), "number"),
      column(
        "Files",
        ({ number }) => h("div", { class: "formats" }, fileOf(number, "pdf"), fileOf(number, "xml")),
        "number",
      ),
    ],
    (after) => call("GET /api/invoices", { ...chosen, after }),
    "No invoice has been issued. Invoices are issued when a run clears.",
  );
}

function documentOf({ number, type, cancels, cancelledBy }: Invoice): Child {
  const kind = cancels ? `Cancels ${cancels}` : label(type);
  return twoLines(
    h("span", { class: "id" }, number),
    cancelledBy ? [badge("Cancelled", "plain"), ` by ${cancelledBy}`] : kind,
  );
}

function fileOf(number: string, format: "pdf" | "xml"): Child {
  const text = format.toUpperCase();
  return download(text, () => call("GET /api/invoices/link", { number, format }), `${text} of ${number}`);
}
