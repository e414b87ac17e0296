import { isVerifiableSize } from "../../domain/formats/invoice/signature.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { annexNotice, annexOf, needsAnnex, summed } from "../../domain/invoicing/collective-bill.ts";
import type { Draft } from "../../domain/invoicing/draft.ts";
import { type BillOrder, draftBill } from "../../domain/invoicing/draft-bill.ts";
import { localeOf } from "../../domain/invoicing/draft-document.ts";

/** The bill in full, unless its recipient could not check so large a file. Then its sums, and an annex with the lines. */
export function draftWithinLimits(order: BillOrder): Pick<Draft, "document" | "annex"> {
  const { bill, notices: { labels, infos } = { labels: [], infos: [] } } = order;
  const inFull = needsAnnex(bill) ? undefined : draftBill(order);
  if (inFull && isVerifiableSize(writeInvoice(inFull))) return { document: inFull };
  const notices = { labels, infos: [annexNotice(bill, localeOf(order)), ...infos] };
  return { document: draftBill({ ...order, bill: summed(bill), notices }), annex: annexOf(bill) };
}
