import { approveRun, type GivenApproval, hasOutdatedDrafts } from "../../application/runs/approve.ts";
import { startPreview } from "../../application/runs/preview.ts";
import { Refusal } from "../../domain/refusal.ts";
import { recalculateCommand } from "../../domain/runs/warnings.ts";
import { getRun } from "../../storage/runs.ts";
import { type ActorOption, actorOf } from "../actor.ts";
import { awaitStarted } from "../advance.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import type { Market } from "../market.ts";
import { runOutcome } from "../run-outcome.ts";

export async function action(
  cli: Invocation,
  id: string,
  options: ActorOption & Omit<GivenApproval, "by">,
): Promise<Outcome> {
  const { issuer, version } = options;
  const market = await cli.market();
  if (version === undefined) await refuseOutdated(market, id, issuer);
  const { warning, ...started } = await approveRun(market.platform, id, { issuer, version, by: actorOf(options) });
  if (warning) cli.terminal.note(`warning: ${warning}`);
  const outcome = await runOutcome(market, await awaitStarted(market, started));
  return { ...outcome, json: { ...outcome.json, warning } };
}

/** Much new data alters no draft, as an address does not. A preview tells. */
async function refuseOutdated(market: Market, id: string, issuer: string | undefined): Promise<void> {
  const { platform } = market;
  const run = await getRun(platform.table, id);
  if (!(await hasOutdatedDrafts(platform, run, issuer))) return;
  await awaitStarted(market, await startPreview(platform, { process: run.process, period: run.period }));
  if (!(await hasOutdatedDrafts(platform, await getRun(platform.table, id), issuer))) return;
  const version = run.versions.length;
  throw new Refusal(
    `The data has changed since version ${version} of ${id}, and its drafts are out of date. ` +
      `${recalculateCommand(run)} renews them. To issue them as they are, add --version ${version}.`,
  );
}
