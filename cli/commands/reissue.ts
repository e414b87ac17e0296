import { reissueInvoice, warningOnReissuing } from "../../application/invoices/amend-invoice.ts";
import type { ActorOption } from "../actor.ts";
import { actorOf } from "../actor.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { invoicesTable } from "../text/invoices.ts";

export async function action(cli: Invocation, number: string, options: ActorOption): Promise<Outcome> {
  const { platform } = await cli.market();
  const replacement = await reissueInvoice(platform, number, actorOf(options));
  const warning = await warningOnReissuing(platform, number);
  if (warning) cli.terminal.note(`warning: ${warning}`);
  return { json: { replacement, warning }, text: invoicesTable([replacement]) };
}
