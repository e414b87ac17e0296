import { objectToRun } from "../../application/runs/objections.ts";
import { viewOf } from "../../application/runs/run-view.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import type { Invocation, Outcome } from "../invocation.ts";

export async function action(
  cli: Invocation,
  id: string,
  options: ActorOption & { party: string; reason: string },
): Promise<Outcome> {
  const { party, reason } = options;
  const run = await objectToRun((await cli.market()).platform, id, { party, reason, by: actorOf(options) });
  const text = `${party} has objected to version ${run.versions.length} of ${id}. It will not clear until that is resolved.`;
  return { json: viewOf(run, cli.clock()), text };
}
