import { resolveObjections } from "../../application/runs/objections.ts";
import { viewOf } from "../../application/runs/run-view.ts";
import type { Frozen } from "../../domain/runs/run.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";

interface ResolveOptions extends ActorOption {
  readonly party: string;
  readonly uphold?: boolean;
  readonly reject?: boolean;
  readonly reopen?: Frozen[];
  readonly reason?: string;
}

export async function action(cli: Invocation, id: string, options: ResolveOptions): Promise<Outcome> {
  const { party, uphold, reject, reason, reopen: reopens = [] } = options;
  if (!uphold && !reject) throw new WrongUsage("Say --uphold or --reject.");
  const decision = uphold ? "upheld" : "rejected";
  const run = await resolveObjections((await cli.market()).platform, id, party, {
    decision,
    reason,
    reopens,
    by: actorOf(options),
  });
  const consequence = uphold
    ? "The next run or tick calculates a new version from the data it finds."
    : "It no longer holds the clearing.";
  return { json: viewOf(run, cli.clock()), text: `The objection of ${party} to ${id} is ${decision}. ${consequence}` };
}
