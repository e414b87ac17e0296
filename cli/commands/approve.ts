import { approveRun, type GivenApproval } from "../../application/runs/approve.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import { awaitStarted } from "../advance.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { runOutcome } from "../run-outcome.ts";

export async function action(
  cli: Invocation,
  id: string,
  options: ActorOption & Omit<GivenApproval, "by">,
): Promise<Outcome> {
  const { issuer, version } = options;
  const market = await cli.market();
  const started = await approveRun(market.platform, id, { issuer, version, by: actorOf(options) });
  return runOutcome(market, await awaitStarted(market, started));
}
