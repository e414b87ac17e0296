import { reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import type { ActorOption } from "../actor.ts";
import { actorOf } from "../actor.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { invoicesTable } from "../text/invoices.ts";

export async function action(cli: Invocation, number: string, options: ActorOption): Promise<Outcome> {
  const replacement = await reissueInvoice((await cli.market()).platform, number, actorOf(options));
  return { json: { replacement }, text: invoicesTable([replacement]) };
}
