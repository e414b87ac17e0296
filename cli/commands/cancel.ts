import { warningOnCancelling } from "../../application/finance/document-states.ts";
import { cancelInvoice, reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import type { ActorOption } from "../actor.ts";
import { actorOf } from "../actor.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { invoicesTable } from "../text/invoices.ts";
import { paragraphs } from "../text/layout.ts";

interface CancelOptions extends ActorOption {
  readonly reason: string;
  readonly reissue?: boolean;
}

export async function action(cli: Invocation, number: string, options: CancelOptions): Promise<Outcome> {
  const { reason, reissue } = options;
  const by = actorOf(options);
  const { platform } = await cli.market();
  const cancellation = await cancelInvoice(platform, number, reason, { by, isToReplace: reissue });
  const warning = await warningOnCancelling(platform.table, cancellation);
  if (warning) cli.terminal.note(`warning: ${warning}.`);
  if (!reissue) {
    const next = cancellation.instalment
      ? "The periodic invoice will not set it off. If one has, bill its month again."
      : `Its amount is now unbilled: "gridsettle reissue ${number}" bills it anew, or else the period's next run does, unless the period is closed.`;
    return { json: { cancellation, warning }, text: paragraphs(invoicesTable([cancellation]), next) };
  }
  // Said now, since the new invoice may yet be refused.
  cli.terminal.note(`${number} is cancelled by ${cancellation.number}.`);
  const replacement = await reissueInvoice(platform, number, by);
  return { json: { cancellation, replacement, warning }, text: invoicesTable([cancellation, replacement]) };
}
