import { call, type Me, may, type OutputOf } from "../api.ts";
import { type Child, fill, h } from "../dom.ts";
import { counted, moment } from "../format.ts";
import { card, heading, later, link, twoLines } from "../parts/blocks.ts";
import { partyChoices, partyFilter } from "../parts/controls.ts";
import { receiptBadge } from "../parts/receipts.ts";
import { column, pagedTable } from "../parts/table.ts";
import { uploadCard } from "../parts/uploader.ts";
import { addressOf, type Query } from "../place.ts";

type Delivery = OutputOf<"GET /api/deliveries">["items"][number];

export async function deliveriesPage(me: Me, { party }: Query): Promise<Child> {
  const parties = await partyChoices(me);
  const list = h("div");
  const load = (): void =>
    void fill(
      list,
      later(() => deliveryTable(me, party)),
    );
  load();
  const senders = me.party === undefined ? [["operator", "The operator"] as const, ...parties] : [];
  return [
    heading("Deliveries"),
    may(me, "POST /api/uploads") && uploadCard(me, parties, load),
    card("Received", list, { note: `Times are in ${me.timeZone}.`, aside: partyFilter(senders, party, "Sender") }),
  ];
}

function deliveryTable(me: Me, party: string | undefined): Promise<Child> {
  const findings = ({ errorCount, warningCount }: Delivery): Child =>
    errorCount > 0 ? counted(errorCount, "error") : warningCount > 0 && counted(warningCount, "warning");
  return pagedTable<Delivery>(
    [
      column("File", ({ id, file, format }) => twoLines(link(addressOf("receipt", { id }), file), format)),
      me.party === undefined && column("Sender", ({ sender }) => sender, "wide"),
      column("Received", ({ receivedAt }) => moment(receivedAt, me.timeZone), "wide"),
      column("Status", (delivery) => twoLines(receiptBadge(delivery), findings(delivery))),
    ],
    (after) => call("GET /api/deliveries", { party, after, limit: 25 }),
    "No file has arrived yet.",
  );
}
