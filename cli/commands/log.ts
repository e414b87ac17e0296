import { readDecisionLog } from "../../application/runs/log.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { titledTable } from "../text/layout.ts";

export async function action(
  cli: Invocation,
  subject: string | undefined,
  { party, limit }: { party?: string; limit: number },
): Promise<Outcome> {
  const all = await readDecisionLog((await cli.market()).platform.table, { party, subject });
  const entries = all.slice(-limit);
  const rows = entries.map(({ at, by, action, subject, detail, reason }) => [
    at.replace(/\.\d+Z/, "Z"),
    by,
    action,
    [subject, detail].filter(Boolean).join(", "),
    reason && JSON.stringify(reason),
  ]);
  const title = all.length > limit ? `The last ${limit} of ${all.length} decisions:` : "Decisions:";
  return {
    json: entries,
    text: titledTable(title, ["when", "who", "did", "what", "why"], rows) || "No decision is recorded.",
  };
}
