import { listFailedMails } from "../../application/mail/failed-mails.ts";
import { detailOf } from "../../application/runs/run-view.ts";
import { readOverview } from "../../application/schedule/overview.ts";
import type { FlowGap } from "../../domain/intake/flow-gaps.ts";
import { listReceipts } from "../../storage/receipts.ts";
import { getRun } from "../../storage/runs.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { list, paragraphs, titledTable } from "../text/layout.ts";
import { failedMailsTable } from "../text/mails.ts";
import { describeRun, runsTable } from "../text/runs.ts";

export async function action(cli: Invocation, id: string | undefined, { limit }: { limit: number }): Promise<Outcome> {
  const market = await cli.market();
  const { platform } = market;
  await market.catchUp();
  if (id !== undefined) {
    const run = await detailOf(platform, await getRun(platform.table, id));
    return { json: run, text: describeRun(run) };
  }
  const [overview, deliveries] = await Promise.all([readOverview(platform), listReceipts(platform.table, { limit })]);
  const mails = await listFailedMails(platform, { limit });
  const text = paragraphs(
    runsTable("Runs:", overview.runs) || "No run yet.",
    list("Please note:", overview.warnings),
    titledTable(
      "Due:",
      ["date", "process", "period"],
      overview.due.map(({ date, process, period }) => [date, process, period]),
    ),
    titledTable(
      "Latest deliveries:",
      ["received", "sender", "file", "status", "warnings", "receipt"],
      deliveries.map((one) => [
        one.receivedAt.replace(/\.\d+Z/, "Z"),
        one.sender,
        one.file,
        one.withdrawn ? "withdrawn" : one.status,
        one.warningCount,
        one.id,
      ]),
    ) || "No delivery yet.",
    failedMailsTable(mails),
    list("R15 archives that have not come:", overview.flowGaps.map(describeGap)),
  );
  return { json: { ...overview, deliveries, failedMails: mails.items }, text };
}

function describeGap({ sender, receiver, contract, region, firstMissing, lastMissing }: FlowGap): string {
  const numbers = firstMissing === lastMissing ? `number ${firstMissing}` : `numbers ${firstMissing} to ${lastMissing}`;
  return `${numbers} from ${sender} to ${receiver}, contract ${contract}${region ? `, region ${region}` : ""}`;
}
