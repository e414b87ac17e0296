import { reissueInvoice } from "../../application/invoices/amend-invoice.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { invoicesTable } from "../text/invoices.ts";

export async function action(cli: Invocation, number: string): Promise<Outcome> {
  const replacement = await reissueInvoice((await cli.market()).platform, number);
  return { json: { replacement }, text: invoicesTable([replacement]) };
}
