import { decideOnRun } from "../../application/runs/decide.ts";
import type { RunDecision } from "../../domain/runs/run.ts";
import type { ActorOption } from "../actor.ts";
import { actorOf } from "../actor.ts";
import { awaitStarted } from "../advance.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import type { ReopenOptions } from "../run-outcome.ts";
import { runOutcome } from "../run-outcome.ts";

interface DecisionOptions extends ActorOption, ReopenOptions {
  readonly reason: string;
}

/** `recalculate`, `hold`, `release` and `abandon` differ only in what they record. */
export function deciding(
  action: RunDecision["action"],
): (cli: Invocation, id: string, options: DecisionOptions) => Promise<Outcome> {
  return async (cli, id, options) => {
    const { reason, reopen: reopens, party } = options;
    const market = await cli.market();
    await market.catchUp();
    const started = await decideOnRun(market.platform, id, { action, reason, reopens, party, by: actorOf(options) });
    const outcome = await runOutcome(market, await awaitStarted(market, started));
    return { ...outcome, isRefused: action === "recalculate" && outcome.isRefused };
  };
}
