import { listMissing } from "../../application/completeness/missing-data.ts";
import { listFailedMails } from "../../application/mail/failed-mails.ts";
import { readWarnings, viewOf } from "../../application/runs/run-view.ts";
import { describeHeld, heldAggregates } from "../../application/schedule/due-aggregates.ts";
import { describeWaiting, waitingInstalments } from "../../application/schedule/due-instalments.ts";
import { readSchedule } from "../../application/schedule/schedule.ts";
import { listSentAggregates } from "../../storage/sent-aggregates.ts";
import { advanceAll } from "../advance.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { list, paragraphs } from "../text/layout.ts";
import { failedMailsTable } from "../text/mails.ts";
import { missingTable } from "../text/missing.ts";
import { runsTable } from "../text/runs.ts";

const LISTED_MAILS = 20;

export async function action(cli: Invocation): Promise<Outcome> {
  const market = await cli.market();
  const { report, forwardingFailure, ...ticked } = await advanceAll(market);
  const { date, waiting, overdue } = report;
  const runs = ticked.runs.map((run) => viewOf(run, cli.clock()));
  const warnings = (await Promise.all(ticked.runs.map((run) => readWarnings(market.platform, run)))).flat();
  const held = heldAggregates(await readSchedule(market.platform), await listSentAggregates(market.platform.table));
  warnings.push(...held.flatMap(describeHeld));
  warnings.push(...(await waitingInstalments(market.platform)).named.map(describeWaiting));
  const { missing } = await listMissing(market.platform);
  const mails = await listFailedMails(market.platform, { limit: LISTED_MAILS });
  return {
    json: { date, runs, waiting, overdue, warnings, missing, failedMails: mails.items, forwardingFailure },
    text: paragraphs(
      runsTable(`Started or continued on ${date}:`, runs) || `No run had anything due on ${date}.`,
      list(
        "Waiting:",
        waiting.map(({ reason }) => reason),
      ),
      list("Past their date:", overdue),
      list("Please note:", warnings),
      missingTable(missing),
      failedMailsTable(mails),
      forwardingFailure && `Sending on the new values failed: ${forwardingFailure}`,
    ),
    isRefused: forwardingFailure !== undefined || runs.some(({ failure }) => failure),
  };
}
