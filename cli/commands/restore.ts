import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import { listInvoices } from "../../application/invoices/list-invoices.ts";
import { recordDecision } from "../../storage/decisions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { actorOf } from "../actor.ts";
import { checkBackup } from "../backup/backup-file.ts";
import { restoreFolder } from "../backup/restore-folder.ts";
import { openEmbedded } from "../embedded/market.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { list, paragraphs } from "../text/layout.ts";
import type { BackupOptions } from "./backup.ts";

export async function action(cli: Invocation, file: string, options: BackupOptions): Promise<Outcome> {
  if (cli.options.stack !== undefined)
    throw new WrongUsage("restore is for an embedded market. The runbook says how to recover a deployed one.");
  const summary = await checkBackup(file);
  const replaced = await restoreFolder(file, cli.folder, options.replace ?? false);
  const { platform } = await cli.market();
  const lost = replaced === undefined ? undefined : await invoicesOnlyIn(replaced, cli, platform);
  await recordDecision(platform.table, {
    id: randomUUID(),
    at: platform.clock().toISOString(),
    by: actorOf(options),
    action: "restore",
    subject: basename(file),
    reason: options.reason,
    detail: `to the state of ${summary.takenAt}${replaced ? `; the market before it is in ${basename(replaced)}` : ""}`,
  });
  const warnings = [
    `Files, decisions and runs since ${summary.takenAt} are not in it. Upload those files again; partners may be sent values a second time.`,
    ...invoiceWarnings(lost),
  ];
  const text = paragraphs(
    `${cli.folder} holds the market as of ${summary.takenAt}.`,
    replaced && `The market that was there is kept, and opens with --data ${replaced}.`,
    list("Warnings:", warnings),
  );
  return { json: { folder: cli.folder, ...summary, replaced, invoicesIssuedSince: lost, warnings }, text };
}

/** Undefined if the market there is too damaged to tell. */
async function invoicesOnlyIn(
  folder: string,
  { clock, log }: Invocation,
  restored: Platform,
): Promise<string[] | undefined> {
  const known = new Set((await listInvoices(restored)).map(({ number }) => number));
  try {
    await using former = await openEmbedded({ folder, clock, log });
    return (await listInvoices(former.platform))
      .map(({ number }) => number)
      .filter((number) => !known.has(number))
      .sort();
  } catch {
    return undefined;
  }
}

function invoiceWarnings(lost: readonly string[] | undefined): string[] {
  if (lost?.length === 0) return [];
  const which = lost
    ? `The invoice numbers ${lost[0]} to ${lost.at(-1)} were issued after the backup, and`
    : "Any invoice numbers that were issued after the backup";
  return [
    `${which} would be drawn again. Before the next run, tick or serve, ` +
      "upload a market.json with another invoicing.numberPrefix, give other issuers another invoice_prefix, " +
      "and settle those invoices in the books: their runs will bill again.",
  ];
}
