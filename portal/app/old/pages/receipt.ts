import { call, type Me } from "../api.ts";
import { type Child, fill, h } from "../dom.ts";
import { moment, periodName, plain } from "../format.ts";
import { bullets, card, facts, heading, link } from "../parts/blocks.ts";
import { outcomeOf, problemTable, type Receipt, receiptBadge } from "../parts/receipts.ts";
import { withdrawalCard } from "../parts/withdrawal.ts";
import { addressOf, type Query } from "../place.ts";

export async function receiptPage(me: Me, { id = "" }: Query): Promise<Child> {
  const page = h("div", { class: "contents" });
  // The answer to a decision is shown once, so the page is drawn from it rather than loaded again.
  const show = (receipt: Receipt, notices: readonly string[] = []): void =>
    void fill(
      page,
      receiptParts(receipt, me),
      withdrawalCard(receipt, me, show),
      notices.length > 0 && card("What follows", bullets(notices)),
    );
  show(await call("GET /api/deliveries/{id}", { id }));
  return page;
}

function receiptParts(receipt: Receipt, { timeZone }: Me): Child {
  const { errors, warnings, warningCount, sha256 } = receipt;
  const note = warningCount > warnings.length && `The first ${warnings.length} of ${plain(warningCount)}.`;
  const details = facts("facts", {
    Sender: receipt.sender,
    Received: moment(receipt.receivedAt, timeZone),
    Format: receipt.format,
    Months: receipt.months.map(periodName).join(", "),
  });
  return [
    heading(receipt.file, {
      above: [link(addressOf("deliveries"), "Deliveries"), ` / ${receipt.id}`],
      below: [receiptBadge(receipt), " ", outcomeOf(receipt, timeZone)],
    }),
    card("Receipt", [details, sha256 && facts("facts", { "SHA-256": h("code", {}, sha256) })]),
    errors.length > 0 && card("Errors", problemTable(errors, receipt)),
    warnings.length > 0 && card("Warnings", problemTable(warnings, receipt), { note }),
  ];
}
