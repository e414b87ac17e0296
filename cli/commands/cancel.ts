import { cancelInvoice, reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { invoicesTable } from "../text/invoices.ts";

interface CancelOptions {
  readonly reason: string;
  readonly reissue?: boolean;
}

export async function action(cli: Invocation, number: string, { reason, reissue }: CancelOptions): Promise<Outcome> {
  const { platform } = await cli.market();
  const cancellation = await cancelInvoice(platform, number, reason);
  if (!reissue) return { json: { cancellation }, text: invoicesTable([cancellation]) };
  // Said now, since the new invoice may yet be refused.
  cli.terminal.note(`${number} is cancelled by ${cancellation.number}.`);
  const replacement = await reissueInvoice(platform, number);
  return { json: { cancellation, replacement }, text: invoicesTable([cancellation, replacement]) };
}
