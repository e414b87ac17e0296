import { getReceipt } from "../../storage/receipts.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { describeReceipt } from "../text/receipts.ts";

export async function action(cli: Invocation, id: string): Promise<Outcome> {
  const receipt = await getReceipt((await cli.market()).platform.table, id);
  const origin = `From ${receipt.sender} at ${receipt.receivedAt}. The original is kept as ${receipt.key}.`;
  return { json: receipt, text: `${describeReceipt(receipt)}\n${origin}` };
}
