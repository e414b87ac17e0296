import { describeWaiting, waitingInstalments } from "../../application/schedule/due-instalments.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { issueDueInstalments } from "../issue-due-instalments.ts";
import { list, paragraphs } from "../text/layout.ts";

export async function action(cli: Invocation): Promise<Outcome> {
  const market = await cli.market();
  const issued = await issueDueInstalments(market);
  const { count, named } = await waitingInstalments(market.platform);
  return {
    json: { issued, waitingCount: count, waiting: named },
    text: paragraphs(
      issued > 0 ? `Instalment invoices issued: ${issued}. "gridsettle invoices" lists them.` : "Nothing was issued.",
      list(`Waiting (${count}):`, named.map(describeWaiting)),
    ),
    isRefused: count > 0,
  };
}
