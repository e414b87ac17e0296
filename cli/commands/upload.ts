import { basename } from "node:path";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { listReceipts } from "../../storage/receipts.ts";
import { type HintOptions, hintsOf } from "../arguments.ts";
import { deliver, type OutgoingFile } from "../deliver.ts";
import { forwardPromptly, isUrgent } from "../forward-promptly.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { filesAt } from "../local-files.ts";
import { describeReceipt } from "../text/receipts.ts";
import { inUploadOrder } from "../upload-order.ts";

const WARNINGS_SHOWN = 5;

export async function action(
  cli: Invocation,
  given: string[],
  options: HintOptions & { partner?: string },
): Promise<Outcome> {
  const paths = (await Promise.all(given.map(filesAt))).flat();
  if (paths.length === 0) throw new WrongUsage(`There is no file in ${given.join(", ")}.`);
  const sender = options.partner ?? OPERATOR;
  const hints = hintsOf(options);
  const fileAt = (path: string): OutgoingFile & { path: string } => ({
    path,
    sender,
    hints,
    name: basename(path),
    open: () => ({ localFile: path }),
  });
  const market = await cli.market();
  const [latest] = await listReceipts(market.platform.table, { limit: 1 });
  const files = paths.map(fileAt);
  const sent = await inUploadOrder(files);
  const byFile = new Map((await deliver(market, sent)).map((receipt, index) => [sent[index], receipt]));
  const receipts = files.flatMap((file) => byFile.get(file) ?? []);
  if (latest && receipts.some(({ receivedAt }) => receivedAt < latest.receivedAt))
    cli.terminal.note(
      `warning: the clock is behind ${latest.file}, received at ${latest.receivedAt}. Where they overlap, the file with the later time wins.`,
    );
  const accepted = receipts.filter(({ status }) => status === "accepted");
  if (cli.options.stack === undefined && accepted.length > 0 && (await isUrgent(market, accepted))) {
    const failure = await forwardPromptly(market);
    if (failure)
      cli.terminal.note(`warning: sending on the new values failed, and the next tick tries again: ${failure}`);
  }
  const located = receipts.map((receipt, index) => ({ ...receipt, path: paths[index] as string }));
  // Folders often hold files of one name, which only their paths tell apart.
  const hasNamesakes = new Set(receipts.map(({ file }) => file)).size < receipts.length;
  const shown = hasNamesakes ? located.map((receipt) => ({ ...receipt, file: receipt.path })) : receipts;
  return {
    json: located,
    text: shown.map((receipt) => describeReceipt(receipt, WARNINGS_SHOWN)).join("\n"),
    isRefused: receipts.some(({ status }) => status === "rejected"),
  };
}
