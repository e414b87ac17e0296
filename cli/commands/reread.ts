import { rereadFlows } from "../../application/ingest/reread.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { counted, list, paragraphs } from "../text/layout.ts";

export async function action(cli: Invocation, options: ActorOption): Promise<Outcome> {
  const all = await Array.fromAsync(rereadFlows((await cli.market()).platform, actorOf(options)));
  const { reread = [], current = [], failed = [] } = Object.groupBy(all, ({ status }) => status);
  return {
    json: { reread: reread.length, current: current.length, failed: failed.length, files: [...reread, ...failed] },
    text: paragraphs(
      `Read ${counted(reread.length, "R15 file")} again; ${current.length} needed nothing. No published version changes.`,
      list(
        "Still withdrawn:",
        reread.filter(({ isWithdrawn }) => isWithdrawn).map(({ file }) => file),
      ),
      list(
        "Not read; their totals still count:",
        failed.map(({ file, receipt, reason }) => `${file} (${receipt}): ${reason}`),
      ),
    ),
    isRefused: failed.length > 0,
  };
}
